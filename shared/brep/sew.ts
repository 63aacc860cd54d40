// The topology of loose faces, as the library, the spline file and old documents give them. This is the one place
// where it is read off the geometry.
import { distanceToSegment } from '../core/polygon';
import { distance, dot, subtract, type Pair, type Vec3 } from '../core/vector';
import { bezierPieces } from '../spline/bezier';
import { onDomain, reverseCurve } from '../spline/insertion';
import { endsMeet, surfaceRounding } from '../spline/joints';
import { domainOf } from '../spline/knots';
import { surfaceDomain, type Face } from '../spline/surface';
import type { BodyFace, Coedge, Draft, Loop } from './body';
import { borderCurve } from './curves';
import {
  flatFace,
  liftedPoints,
  loopPolygon,
  parallelogramOf,
  unusedEdge,
  usesOf,
  type FlatCoedge,
} from './loops';
import { draftRounding, splitFaces } from './split';
import { loopsOf } from './trim';

/** Where two curves are compared, as shares of their domains. The list is its own mirror image. */
const SHARES = [0, 0.17, 0.38, 0.5, 0.62, 0.83, 1];
/** A direction along which symmetric shapes do not line up. */
const SKEW: Vec3 = [0.48, 0.6, 0.64];
/** A cap's polygon follows the rim that it closes to this share of its domain. */
const CAP_SLACK = 5e-3;

/** Faces that lie apart, each with its own seams. `slack` is how far an edge may stray from a trim, in space. */
export function draftOf(faces: readonly Face[], slack: number): Draft {
  let next = 0;
  return {
    faces: faces.map(({ surface, trim, reversed = false }, source) => ({
      surface,
      reversed,
      loops: loopsOf({ surface, trim }, slack, () => next++),
      source,
    })),
  };
}

/** Faces that may meet: along whole borders of their surfaces, or as flat caps that close such borders. */
export function sew(loose: readonly Face[], slack: number): Draft {
  const closedAsFound = (face: Face): Face => {
    const { surface } = face;
    const [inU, inV] = [0, 1].map((d) => surface.closed[d] || endsMeet(surface, d, surfaceRounding(surface)));
    return { ...face, surface: { ...surface, closed: [inU, inV] } };
  };
  const draft = splitFaces(draftOf(loose.map(closedAsFound), slack));
  const rounding = draftRounding(draft);
  const isCap = ({ source, surface }: BodyFace): boolean =>
    loose.length > 1 && loose[source].trim?.length === 1 && parallelogramOf(surface) !== undefined;
  const walls = pairRims(draft.faces, rounding, (face) => !isCap(face));
  if (!walls.some(isCap)) return { faces: walls };
  return { faces: pairRims(closeWithCaps(walls, isCap, rounding), rounding) };
}

/** An edge that only one face has, with points along it in the direction that keeps that face's front on the left. */
interface Rim {
  face: BodyFace;
  coedge: Coedge;
  /** That direction is against the edge's own. */
  against: boolean;
  points: Vec3[];
}

function rimsOf(faces: readonly BodyFace[]): Rim[] {
  return [...usesOf(faces).values()]
    .filter(({ length }) => length === 1)
    .map(([{ face: k, coedge }]) => {
      const [face, against] = [faces[k], coedge.backward !== faces[k].reversed];
      const points = liftedPoints(face.surface, coedge.pcurve, SHARES);
      return { face, coedge, against, points: against ? points.reverse() : points };
    });
}

/** Makes one edge of each two rims that run back along each other. */
function pairRims(faces: BodyFace[], rounding: number, among?: (face: BodyFace) => boolean): BodyFace[] {
  const sorted = rimsOf(faces)
    .filter(({ face }) => among?.(face) ?? true)
    .map((rim) => ({ ...rim, key: dot(rim.points[SHARES.indexOf(0.5)], SKEW) }))
    .sort((a, b) => a.key - b.key);
  const sewn = new Map<Coedge, Coedge>();
  sorted.forEach((a, i) => {
    for (let j = i + 1; j < sorted.length && sorted[j].key - a.key <= rounding; j++) {
      const b = sorted[j];
      if (sewn.has(a.coedge) || sewn.has(b.coedge)) continue;
      if (!a.points.every((point, k) => distance(point, b.points.at(-1 - k)!) <= rounding)) continue;
      const { edge, pcurve } = a.coedge;
      const turned = a.against === b.against;
      sewn.set(a.coedge, a.coedge).set(b.coedge, {
        edge,
        backward: b.coedge.backward !== turned,
        pcurve: onDomain(
          turned ? reverseCurve(b.coedge.pcurve) : b.coedge.pcurve,
          domainOf(pcurve.knots, pcurve.degree),
        ),
      });
    }
  });
  const mend = (loop: Loop): Loop => loop.map((coedge) => sewn.get(coedge) ?? coedge);
  return faces.map((face) => ({ ...face, loops: face.loops.map(mend) }));
}

/** A cap's trim is only a polygon near the rims that it closes. For a solid, it must have their own edges. */
function closeWithCaps(faces: BodyFace[], isCap: (face: BodyFace) => boolean, rounding: number): BodyFace[] {
  const rims = new Set(rimsOf(faces).filter(({ face }) => !isCap(face)));
  let next = unusedEdge(faces);
  return faces.map((face) => {
    if (!isCap(face)) return face;
    return (
      capOver(face, rims, rounding, () => next++) ?? {
        ...face,
        primitive: parallelogramOf(face.surface)!.plane,
      }
    );
  });
}

/** The flat face bounded by the rims that run along its polygon, which it takes, and by straight sides between them. */
function capOver(
  face: BodyFace,
  rims: Set<Rim>,
  rounding: number,
  newEdge: () => number,
): BodyFace | undefined {
  const { surface, reversed } = face;
  const { plane, parametersOf } = parallelogramOf(surface)!;
  const polygon = loopPolygon(face.loops[0], 256);
  const [[u0, u1], [v0, v1]] = surfaceDomain(surface);
  const slack = CAP_SLACK * Math.hypot(u1 - u0, v1 - v0);
  /** How far round the polygon a point lies, in sides; NaN if it is not on it. */
  const placeOf = (point: Vec3): number => {
    if (Math.abs(dot(subtract(point, plane.origin), plane.axis)) > rounding) return NaN;
    const uv = parametersOf(point);
    const gaps = polygon.map((corner, i) => distanceToSegment(uv, polygon.at(i - 1)!, corner));
    const side = gaps.reduce((best, gap, i) => (gap < gaps[best] ? i : best), 0);
    const [before, after] = [polygon.at(side - 1)!, polygon[side]].map((end) =>
      distanceToSegment(uv, end, end),
    );
    return gaps[side] <= slack ? side + before / (before + after) : NaN;
  };

  const along = [...rims].flatMap((rim) => {
    const curve = borderCurve(rim.face.surface, rim.coedge.pcurve);
    if (!curve || rim.points.some((point) => Number.isNaN(placeOf(point)))) return [];
    const points = reversed ? rim.points : rim.points.toReversed();
    const [first, middle, last] = [1, 3, 5].map((k) => placeOf(points[k]));
    // Of three places met in order around a ring, only one is less than the one before it.
    if (Number(middle < first) + Number(last < middle) + Number(first < last) !== 1) return [];
    const coedge = { edge: rim.coedge.edge, backward: rim.against === reversed, curve };
    return [{ rim, coedge, from: points[0], to: points.at(-1)!, place: middle }];
  });
  along.sort((a, b) => a.place - b.place);

  const outline = along.flatMap(({ coedge, to }, k): FlatCoedge[] => {
    const { from } = along[(k + 1) % along.length];
    if (distance(to, from) <= rounding) return [coedge];
    return [coedge, { edge: newEdge(), backward: false, curve: bezierPieces([to, from], 1, false) }];
  });
  if (outline.length === 0) return undefined;
  const cap = { ...flatFace(surface, [outline], face.source), reversed };
  const covered = loopPolygon(cap.loops[0], 256);
  const isCovered = (corner: Pair): boolean =>
    covered.some((to, i) => distanceToSegment(corner, covered.at(i - 1)!, to) <= slack);
  if (!polygon.every(isCovered)) return undefined;
  for (const { rim } of along) rims.delete(rim);
  return cap;
}
