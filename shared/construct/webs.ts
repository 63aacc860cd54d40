// Where a wall fills a part of an opening, its far rim stays behind, and no ruled strip could follow the near one. Such
// a web is cut off by a chord across each of its mouths, and closed by a film.
import type { BodyFace, Draft } from '../brep/body';
import { isoline } from '../brep/loops';
import { distance, flattenPoints, type Pair } from '../core/vector';
import type { Curve } from '../spline/curve';
import { facingRims, nearestOf, rimCutter, type RimLoop, type RimPolygon } from './band';
import { filmAcross } from './cap';

/** In widths from the far rim. A web begins a little beyond where a square corner lies, and a shallower lobe needs none. */
const WEB = { mouth: 1.6, depth: 2.2 };
/** A rim that nears the far one at a steeper slope than this runs along the rulings, which would fold. */
const GRAZING = 0.7;

/** Some corners of a rim's polygon in a row, along which one far rim runs. `to` may be past the end. */
interface Stretch {
  from: number;
  to: number;
  /** The number of that rim, and of its corner that faces the middle of the stretch. */
  far: number;
  facing: number;
}

/** The first set of faces, and after them the films, which leave it one rim for each of the second's that it faces. */
export function withWebs(
  sides: Pair<BodyFace[]>,
  given: Map<number, Curve>,
  { width, size, sources }: { width: number; size: number; sources: number },
): Required<Pick<Draft, 'faces' | 'curves'>> {
  const { curves, newEdge, cutAt, withParts } = rimCutter(sides.flat(), given);
  const webs = facingRims(sides, given, width).flatMap(([own, others]) => {
    const stretches = own.length === 1 && others.length > 0 ? stretchesOf(own[0], others, width) : [];
    if (stretches.length === 0) return [];
    const { points, starts } = own[0];
    const corner = (place: number): number => place % points.length;
    const ends = stretches.flatMap(({ from, to }) => [from, to]);
    const stops = [...new Set([...starts, ...ends].map(corner))].sort((a, b) => a - b);
    const parts = cutAt(own[0], stops);

    /** The web's side from the end of a stretch to the start of the next. */
    const sideAfter = (k: number): RimLoop => {
      const [first, last] = [stretches[k].to, stretches[(k + 1) % stretches.length].from].map((place) =>
        stops.indexOf(corner(place)),
      );
      return first < last ? parts.slice(first, last) : [...parts.slice(first), ...parts.slice(0, last)];
    };
    /** The stretch that comes before one along its far rim. */
    const before = (k: number): number => {
      const round = [...stretches.keys()]
        .filter((j) => stretches[j].far === stretches[k].far)
        .sort((a, b) => stretches[a].facing - stretches[b].facing);
      return round.at(round.indexOf(k) - 1)!;
    };
    const unused = new Set(stretches.keys());
    const loops: RimLoop[] = [];
    for (const first of unused) {
      const loop: RimLoop = [];
      for (let k = first; unused.delete(k);) {
        const next = (k + 1) % stretches.length;
        loop.push(...sideAfter(k));
        k = before(next);
        const chord = [stretches[next].from, stretches[k].to].map((place) => points[corner(place)]);
        const edge = newEdge();
        const curve = { ...isoline(0, 0, [0, 1]), points: flattenPoints(chord) };
        curves.set(edge, curve);
        loop.push({ edge, backward: false, curve });
      }
      loops.push(loop);
    }
    return loops;
  });
  const films = webs.map((web, k) => filmAcross([web], size, sources + k));
  return { faces: [...sides[0].map(withParts), ...films], curves };
}

/** The stretches between the webs of a rim, in its order. It has none if it has no web. */
function stretchesOf({ points }: RimPolygon, others: RimPolygon[], width: number): Stretch[] {
  const count = points.length;
  const feet = points.map((point) =>
    others
      .map((other, far) => {
        const facing = nearestOf(other.points, point);
        return { far, facing, gap: distance(point, other.points[facing]) };
      })
      .reduce((a, b) => (b.gap < a.gap ? b : a)),
  );
  const footAt = (i: number): (typeof feet)[number] => feet.at(i % count)!;
  // A web has a deep place, or lies between two far rims. It goes on from there while the gap is wide, or grazed.
  const inWeb = feet.map(
    ({ far, gap }, i) => gap > WEB.depth * width || footAt(i - 1).far !== far || footAt(i + 1).far !== far,
  );
  for (const step of [1, count - 1]) {
    const goesOnAt = (i: number): boolean => {
      const next = (i + step) % count;
      const { gap } = feet[i];
      return gap > WEB.mouth * width || gap - feet[next].gap > GRAZING * distance(points[i], points[next]);
    };
    for (let [n, i] = [0, step]; n < 2 * count; n++, i = (i + step) % count)
      if (inWeb.at(i - step)) inWeb[i] ||= goesOnAt(i);
  }
  return [...points.keys()]
    .filter((i) => !inWeb[i] && inWeb.at(i - 1))
    .flatMap((from) => {
      let to = from;
      while (!inWeb[(to + 1) % count]) to++;
      const { far, facing } = footAt((from + to) >> 1);
      return to > from ? { from, to, far, facing } : [];
    });
}
