// What an engineer would measure on the faces of a machined part.
import { liftedPoints } from '../../brep/loops';
import { distanceField, type Primitive } from '../../brep/primitive';
import { summarizeDeviation, type DeviationSummary } from '../../core/statistics';
import { across, angleBetween, dot, length, pointAt, scale, subtract, type Vec3 } from '../../core/vector';
import type { Mesh } from '../../mesh/mesh';
import type { Fit, FittedModel } from '../result';

/** A length or a range of them, an angle in radians, or a unit vector. */
export type Dimension = { name: string } & ({ lengths: number[] } | { angle: number } | { direction: Vec3 });

/** Shares of each edge, at which the extent of a face is taken. */
const SHARES = Array.from({ length: 17 }, (_, k) => k / 16);

/** Of a face that lies on a primitive. A spline has none. */
export function dimensionsOf({ faces, body }: FittedModel, face: number): Dimension[] {
  const { primitive, reversed } = faces[face];
  if (!primitive) return [];
  const { origin, axis } = primitive;
  const rangeOf = (measure: (offset: Vec3) => number): number[] => {
    const values = body.faces
      .filter(({ source }) => source === face)
      .flatMap(({ surface, loops }) =>
        loops[0].flatMap(({ pcurve }) => liftedPoints(surface, pcurve, SHARES)),
      )
      .map((point) => measure(subtract(point, origin)));
    return [Math.min(...values), Math.max(...values)];
  };
  const tilt = { name: 'Angle to Z', angle: angleOfLines(axis, [0, 0, 1]) };
  const aimed = [{ name: 'Axis', direction: axis }, tilt];
  switch (primitive.kind) {
    case 'plane':
      return [{ name: 'Normal', direction: scale(axis, reversed ? -1 : 1) }, tilt];
    case 'cylinder': {
      const [low, high] = rangeOf((offset) => dot(offset, axis));
      return [
        { name: reversed ? 'Inside diameter' : 'Diameter', lengths: [2 * primitive.radius] },
        { name: 'Length', lengths: [high - low] },
        ...aimed,
      ];
    }
    case 'cone': {
      const [narrow, wide] = rangeOf((offset) => 2 * length(across(offset, axis)));
      return [
        { name: 'Diameter', lengths: [narrow < ROUNDING * wide ? 0 : narrow, wide] },
        { name: 'Included angle', angle: 2 * primitive.angle },
        ...aimed,
      ];
    }
    case 'sphere':
      return [{ name: 'Diameter', lengths: [2 * primitive.radius] }];
    case 'torus':
      return [
        { name: 'Tube radius', lengths: [primitive.minorRadius] },
        { name: 'Ring diameter', lengths: [2 * primitive.radius] },
        ...aimed,
      ];
  }
}

/** Relative. Axes that were found to be parallel are so to rounding. */
const ROUNDING = 1e-9;

function angleOfLines(a: Vec3, b: Vec3): number {
  const angle = angleBetween(a, b);
  return Math.min(angle, Math.PI - angle);
}

/** The angle between two planes or axes, and where they are parallel the distance. A sphere has neither. */
export function relationOf(a: Primitive, b: Primitive): Dimension[] {
  if (a.kind === 'sphere' || b.kind === 'sphere') return [];
  const planes = [a, b].filter(({ kind }) => kind === 'plane');
  const between = angleOfLines(a.axis, b.axis);
  const angle = planes.length === 1 ? Math.PI / 2 - between : between;
  if (angle > ROUNDING) return [{ name: 'Angle', angle }];
  const offset = subtract(b.origin, a.origin);
  const apart = planes.length > 0 ? Math.abs(dot(offset, planes[0].axis)) : length(across(offset, a.axis));
  const name = ['Between the axes', 'From axis to plane', 'Between the planes'][planes.length];
  const size = length(a.origin) + length(b.origin);
  return [
    { name: 'Angle', angle },
    { name, lengths: [apart < ROUNDING * size ? 0 : apart] },
  ];
}

/**
 * Of the corners of the faces' triangles. A primitive answers for its own, even for those that lie nearer to a
 * neighbour, so that a face of the wrong kind shows.
 */
export function deviationOfFaces(
  scan: Mesh,
  { faces, deviation }: Fit,
  chosen: readonly number[],
): DeviationSummary {
  const distances = chosen.flatMap((k) => {
    const { primitive, triangles = [] } = faces[k];
    const vertices = new Set<number>();
    for (const t of triangles) for (let c = 0; c < 3; c++) vertices.add(scan.triangles[3 * t + c]);
    const field = primitive && distanceField(primitive);
    return Array.from(
      vertices,
      (vertex) => field?.(...pointAt(scan.positions, vertex)) ?? deviation.distances[vertex],
    );
  });
  return summarizeDeviation(distances);
}
