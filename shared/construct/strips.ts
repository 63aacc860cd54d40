// The topology that extrusions and lofts share: surfaces side by side, with a flat cap across either end.
import { POLE, type BodyFace } from '../brep/body';
import { borderLoop, polygonalFace, reverseLoop } from '../brep/loops';
import type { Pair } from '../core/vector';
import { faceWithin, borderOfWall, type Made } from './revolve';

/** A clamped surface with u along a curve, and v from the first end of the shape to the last. */
export type Strip = Pick<BodyFace, 'surface' | 'primitive'>;

export interface StripOptions {
  /** The last strip of each row leads back to the first. */
  closed: boolean;
  /** Each end is left open, closed by a flat face, or all one point. */
  ends: Pair<'open' | 'cap' | 'pole'>;
  /** Turns every face over. */
  flip: boolean;
}

/** Joins each row of strips, whose neighbours must agree along their sides. The first row is the outline of a cap. */
export function joinStrips(rows: readonly Strip[][], { closed, ends, flip }: StripOptions): Made {
  let [source, edges] = [0, 0];
  const walls = rows.map((row) => {
    // Strip k of a row has the edges 3k where it begins, 3k + 1 at the first end, and 3k + 2 at the last.
    const first = edges;
    edges += 3 * row.length + 1;
    return row.map((strip, k): BodyFace => {
      const [own, next] = [k, closed ? (k + 1) % row.length : k + 1].map((each) => first + 3 * each);
      const rimAt = (end: number): number => (ends[end] === 'pole' ? POLE : own + 1 + end);
      const loop = borderLoop(strip.surface, [rimAt(0), next, rimAt(1), own]);
      return { ...strip, reversed: flip, loops: [loop], source: source++ };
    });
  });
  const caps = ends.flatMap((kind, end) => {
    if (kind !== 'cap') return [];
    const rims = walls.map((row) => row.map((wall) => ({ ...borderOfWall(wall)[2 * end], backward: false })));
    return [{ ...faceWithin(end === 0 ? rims.map(reverseLoop) : rims, source++), reversed: flip }];
  });
  return {
    faces: [
      ...walls.flat().map(({ surface }) => ({ surface, ...(flip && { reversed: true }) })),
      ...caps.map((cap) => polygonalFace(cap, 256)),
    ],
    draft: { faces: [...walls.flat(), ...caps] },
  };
}
