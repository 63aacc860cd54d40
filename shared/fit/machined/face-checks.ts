// Whether a face that has been built can be kept. Each is looked at alone, so threads share them out.
import type { BodyFace, Coedge } from '../../brep/body';
import { loopPolygon } from '../../brep/loops';
import { splitFaces } from '../../brep/split';
import { KnotworkError } from '../../core/errors';
import { begin, routine } from '../../core/parallel';
import { clashingChords, distanceToSegment, signedArea, type Chord } from '../../core/polygon';
import type { Pair } from '../../core/vector';
import { curvePoints } from '../../spline/curve';
import { breakpoints, sampleParameters } from '../../spline/knots';
import { surfaceDomain } from '../../spline/surface';
import { tessellateAffordably } from '../../tessellate/body';

interface FaceCheck {
  isUsable: boolean;
  /** Its `crossedEdges`. */
  crossed: number[];
}

/** With fewer faces, another thread has hardly warmed up by the end. */
const WORTH_SHARING = 100;

/** `size` is the diagonal of the part. A face that could not be built is undefined. */
export const checkFaces = (faces: (BodyFace | undefined)[], size: number): FaceCheck[] =>
  begin(inspectFace, { faces, size }, faces.length, faces.length >= WORTH_SHARING)();

export const inspectFace = routine(
  'inspectFace',
  ({ faces, size }: { faces: (BodyFace | undefined)[]; size: number }) =>
    (k): FaceCheck => {
      const face = faces[k];
      return {
        crossed: face ? crossedEdges(face) : [],
        isUsable: face !== undefined && isWoundRight(face) && canBeMeshed(face, size),
      };
    },
);

/** As finely as the whole part will be, whose diagonal is `size`. */
function canBeMeshed(face: BodyFace, size: number): boolean {
  if (face.primitive && isRectangle(face)) return true;
  try {
    tessellateAffordably(splitFaces({ faces: [face] }), Infinity, size);
    return true;
  } catch (error) {
    if (error instanceof KnotworkError) return false;
    throw error;
  }
}

/** In (u, v), as most bores, rounds and chamfers are. Its sides cannot cross, however they are sampled. */
function isRectangle({ loops }: BodyFace): boolean {
  const isSide = ({ pcurve: { points } }: Coedge): boolean => {
    const [du, dv] = [0, 1].map((d) => Math.abs(points[3 + d] - points[d]));
    return points.length === 6 && Math.min(du, dv) < 1e-6 && Math.max(du, dv) > 0.5;
  };
  return loops.length === 1 && loops[0].length === 4 && loops[0].every(isSide);
}

/** One outline, or several where a seam parts them, with more inside it than its holes take away. */
function isWoundRight({ surface, loops }: BodyFace): boolean {
  const areas = loops.map((loop) => signedArea(loopPolygon(loop)));
  const outlines = areas.filter((area) => area > 0);
  const domain = surface.knots.reduce((product, knots) => product * (knots.at(-1)! - knots[0]), 1);

  return (
    (outlines.length === 1 || surface.closed.includes(true)) &&
    areas.every((area) => Math.abs(area) > 1e-13 * domain) &&
    areas.reduce((a, b) => a + b, 0) > 1e-9 * domain
  );
}

/** The edges that pass through others in (u, v), by more than their polygons can be blamed for. */
function crossedEdges({ surface, loops }: BodyFace): number[] {
  const slack = 2e-6 * Math.hypot(...surfaceDomain(surface).map(([low, high]) => high - low));
  type Step = Chord & { edge: number; bow: number };
  const rings = loops.map((loop) =>
    loop.flatMap(({ edge, backward, pcurve }): Step[] => {
      const { knots, degree } = pcurve;
      const steps = degree === 1 ? 1 : Math.ceil(48 / (breakpoints(knots, degree).length - 1));
      const flat = curvePoints(pcurve, sampleParameters(knots, degree, 2 * steps));
      const points = Array.from({ length: flat.length / 3 }, (_, i): Pair => [flat[3 * i], flat[3 * i + 1]]);
      if (backward) points.reverse();
      return Array.from({ length: points.length >> 1 }, (_, i) => {
        const from = points[2 * i];
        const to = points[2 * i + 2];
        return {
          from,
          to,
          sag: 0,
          edge,
          bow: distanceToSegment(points[2 * i + 1], from, to) + slack,
        };
      });
    }),
  );
  const suspects = clashingChords(rings).slice(0, 400);
  const depthOf = (a: Step, b: Step): number =>
    Math.min(distanceToSegment(a.from, b.from, b.to), distanceToSegment(a.to, b.from, b.to));
  const crosses = (a: Step, b: Step): boolean =>
    Math.min(depthOf(a, b), depthOf(b, a)) > 1.5 * (a.bow + b.bow) && clashingChords([[a], [b]]).length > 0;
  return [...new Set(suspects.filter((a) => suspects.some((b) => crosses(a, b))).map(({ edge }) => edge))];
}
