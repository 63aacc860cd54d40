// The IGES entities for conics, primitives, B-splines and trimmed surfaces.
import { POLE, type Body, type BodyFace, type Loop } from '../../brep/body';
import { conicOf, type Ellipse } from '../../brep/curves';
import { reverseLoop } from '../../brep/loops';
import { meridianOf, placementOf } from '../../brep/placement';
import type { Primitive } from '../../brep/primitive';
import {
  add,
  cross,
  dot,
  flattenPoints,
  listPoints,
  pointAt,
  scale,
  subtract,
  type Vec3,
} from '../../core/vector';
import type { Curve } from '../../spline/curve';
import { reverseCurve, transposeSurface } from '../../spline/insertion';
import { controlCount, domainOf } from '../../spline/knots';
import { netSize, surfaceDomain, type Surface } from '../../spline/surface';
import { real } from '../text/reals';
import type { Entry, IgesFile } from './sections';

export type IgesEntity = Entry & { parameters: string[] };

const CIRCULAR_ARC = 100;
const COMPOSITE_CURVE = 102;
const CONIC_ARC = 104;
const LINE = 110;
const POINT = 116;
const SURFACE_OF_REVOLUTION = 120;
const DIRECTION = 123;
const MATRIX = 124;
const B_SPLINE_CURVE = 126;
const B_SPLINE_SURFACE = 128;
const CURVE_ON_SURFACE = 142;
const TRIMMED_SURFACE = 144;
const PRIMITIVES = { plane: 190, cylinder: 192, cone: 194, sphere: 196, torus: 198 };
const COLOR = 314;

/** The standard colour at each corner of the colour cube, where red counts 1, green 2 and blue 4. */
const STANDARD_COLORS = [1, 2, 3, 5, 4, 6, 7, 8];

const integers = (...values: (number | boolean)[]): string[] => values.map((value) => String(Number(value)));
const reals = (...lists: Iterable<number>[]): string[] => lists.flatMap((list) => Array.from(list, real));
const weightsOf = ({ points, weights }: Curve | Surface): Float64Array =>
  weights ?? new Float64Array(points.length / 3).fill(1);

/** Writes an entity that exists only as part of another. */
const addPart = (file: IgesFile, { parameters, ...entry }: IgesEntity): number =>
  file.add({ ...entry, dependent: true }, parameters);

/** A curve in (u, v) is declared planar, and then ends with the normal of its plane. */
function splineEntity(curve: Curve, use?: 'parametric'): IgesEntity {
  const { degree, knots, points, weights, closed } = curve;
  const planar = use === 'parametric';
  const parameters = [
    ...integers(controlCount(knots, degree) - 1, degree, planar, closed, !weights, false),
    ...reals(knots, weightsOf(curve), points, domainOf(knots, degree), [0, 0, Number(planar)]),
  ];
  return { type: B_SPLINE_CURVE, use, parameters };
}

/** A curve in space, as a line, a circle or an ellipse if it is one. */
export function curveEntity(file: IgesFile, curve: Curve): IgesEntity {
  const conic = conicOf(curve);
  if (!conic) return splineEntity(curve);
  return conic.kind === 'line'
    ? { type: LINE, parameters: reals(conic.from, conic.to) }
    : arcEntity(file, conic, curve);
}

/** An arc is given in a plane of its own, about the origin. It is whole if it ends where it starts. */
function arcEntity(file: IgesFile, ellipse: Ellipse, { points, closed }: Curve): IgesEntity {
  const { centre, axis, x, radius, minorRadius } = ellipse;
  const y = cross(axis, x);
  const rows = [0, 1, 2].map((c) => [x[c], y[c], axis[c], centre[c]]);
  const matrix = addPart(file, { type: MATRIX, parameters: reals(...rows) });
  const ends = [0, closed ? 0 : points.length / 3 - 1].flatMap((k) =>
    [x, y].map((direction) => dot(subtract(pointAt(points, k), centre), direction)),
  );
  if (ellipse.kind === 'circle') return { type: CIRCULAR_ARC, matrix, parameters: reals([0, 0, 0], ends) };
  const coefficients = [minorRadius / radius, 0, radius / minorRadius, 0, 0, -radius * minorRadius];
  return { type: CONIC_ARC, form: 1, matrix, parameters: reals(coefficients, [0], ends) };
}

function addSpline(file: IgesFile, surface: Surface): number {
  const { degree, knots, weights, closed } = surface;
  const [countU, countV] = netSize(surface);
  // IGES lists a net with u running fastest.
  const net = transposeSurface(surface);
  const parameters = [
    ...integers(countU - 1, countV - 1, ...degree, ...closed, !weights, false, false),
    ...reals(...knots, weightsOf(net), net.points, ...surfaceDomain(surface)),
  ];
  return addPart(file, { type: B_SPLINE_SURFACE, parameters });
}

/** In form 1, which has parameters, so that it can be trimmed. */
function addPrimitive(file: IgesFile, primitive: Primitive, x: Vec3): number {
  const [origin, axis, reference] = [
    addPart(file, { type: POINT, parameters: [...reals(primitive.origin), '0'] }),
    ...[primitive.axis, x].map((direction) =>
      addPart(file, { type: DIRECTION, parameters: reals(direction) }),
    ),
  ].map(String);
  const between = (): string[] => {
    switch (primitive.kind) {
      case 'plane':
        return [axis];
      case 'cylinder':
        return [axis, real(primitive.radius)];
      case 'cone':
        return [axis, ...reals([primitive.radius, (primitive.angle * 180) / Math.PI])];
      case 'sphere':
        return [real(primitive.radius), axis];
      case 'torus':
        return [axis, ...reals([primitive.radius, primitive.minorRadius])];
    }
  };
  return addPart(file, {
    type: PRIMITIVES[primitive.kind],
    form: 1,
    parameters: [origin, ...between(), reference],
  });
}

/** A primitive faces outward in IGES, so a hole is written as a line or an arc turned about its axis. */
function addAnalytic(file: IgesFile, face: BodyFace, primitive: Primitive): number {
  const { x, outward } = placementOf(face, primitive);
  const { origin, axis } = primitive;
  if (primitive.kind === 'plane')
    return addPrimitive(file, { ...primitive, axis: scale(axis, outward ? 1 : -1) }, x);
  // Nor is there a torus whose tube reaches its axis.
  if (outward && (primitive.kind !== 'torus' || primitive.radius > primitive.minorRadius))
    return addPrimitive(file, primitive, x);
  const line = addPart(file, {
    type: LINE,
    parameters: reals(origin, add(origin, scale(axis, primitive.radius || 1))),
  });
  const meridian = addPart(file, curveEntity(file, meridianOf(face, primitive, x)));
  return addPart(file, {
    type: SURFACE_OF_REVOLUTION,
    parameters: [...integers(line, meridian), ...reals([0, 2 * Math.PI])],
  });
}

/** A function that writes the surface and loops of a body's face, and returns the face, which faces as that surface does. */
export function trimmedSurfacesIn(file: IgesFile, { edges }: Body): (face: BodyFace) => IgesEntity {
  const addChain = (links: IgesEntity[]): number => {
    const pointers = links.map((link) => addPart(file, link));
    const parameters = integers(links.length, ...pointers);
    return links.length === 1
      ? pointers[0]
      : addPart(file, { type: COMPOSITE_CURVE, use: links[0].use, parameters });
  };
  const addLoop = (loop: Loop, surface: number, hasPcurves: boolean): number => {
    const along = (curve: Curve, backward: boolean): Curve => (backward ? reverseCurve(curve) : curve);
    const inDomain = hasPcurves
      ? addChain(loop.map(({ pcurve, backward }) => splineEntity(along(pcurve, backward), 'parametric')))
      : 0;
    const inSpace = addChain(
      loop
        .filter(({ edge }) => edge !== POLE)
        .map(({ edge, backward }) => curveEntity(file, along(edges[edge].curve, backward))),
    );
    // How it was made is unspecified (0). The form in (u, v) is preferred (1), or else that in space (2).
    return addPart(file, {
      type: CURVE_ON_SURFACE,
      parameters: integers(0, surface, inDomain, inSpace, hasPcurves ? 1 : 2),
    });
  };
  const trimmed = (surface: number, loops: Loop[], hasPcurves: boolean): IgesEntity => {
    const bounds = loops.map((loop) => addLoop(loop, surface, hasPcurves));
    return { type: TRIMMED_SURFACE, parameters: integers(surface, true, loops.length - 1, ...bounds) };
  };

  return (face) => {
    const { primitive, reversed } = face;
    if (primitive)
      return trimmed(
        addAnalytic(file, face, primitive),
        reversed ? face.loops.map(reverseLoop) : face.loops,
        false,
      );
    const surface = addSpline(file, reversed ? transposeSurface(face.surface) : face.surface);
    if (isWhole(face)) return { type: TRIMMED_SURFACE, parameters: integers(surface, false, 0, 0) };
    return trimmed(surface, reversed ? face.loops.map(transposeLoop) : face.loops, true);
  };
}

/** Whether a face's only loop keeps to the border of its surface. */
function isWhole({ surface, loops }: BodyFace): boolean {
  const isOnBorder = ({ pcurve: { points } }: Loop[number]): boolean =>
    surfaceDomain(surface).some((ends, d) =>
      ends.some((end) => points.every((x, k) => k % 3 !== d || x === end)),
    );
  return loops.length === 1 && loops[0].every(isOnBorder);
}

/** The loop on a surface whose u and v are exchanged, with the face still on its left. */
function transposeLoop(loop: Loop): Loop {
  return reverseLoop(loop).map(({ pcurve, ...use }) => ({
    ...use,
    pcurve: { ...pcurve, points: flattenPoints(listPoints(pcurve.points).map(([u, v]) => [v, u, 0])) },
  }));
}

/** A colour in percentages, with the nearest standard one for readers that know no others. */
export function addColorDefinition(file: IgesFile, rgb: Vec3): number {
  const corner = rgb.reduce((sum, channel, k) => sum + (Math.round(channel) << k), 0);
  const entry: Entry = { type: COLOR, use: 'definition', color: STANDARD_COLORS[corner] };
  return file.add(entry, [...reals(rgb.map((channel) => 100 * channel)), '']);
}
