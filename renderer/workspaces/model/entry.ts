// What may be typed while drawing: `40,25`, `@10,0`, `30<45`, `40x25`, `12`, `d8`, and after any place, `r5`.
import { KnotworkError } from '../../../shared/core/errors';
import type { Units } from '../../../shared/core/units';
import { add, addScaled, type Pair, type Vec3 } from '../../../shared/core/vector';
import { isUsablePoint } from '../../../shared/core/limits';
import { onUnitCircle } from '../../../shared/spline/arc';
import { parseQuantity, scalesOf } from '../../ui/quantity';

/** What typed numbers are measured from. */
export interface Bearings {
  units: Units;
  /** The unit vectors of the drawing plane, from the first of which angles count. */
  axes: Pair<Vec3>;
  /** The point of that plane whose two coordinates are zero. */
  origin: Vec3;
  /** The last point of the curve, if it has one. */
  last?: Vec3;
  /** The unit vector along which a length alone is laid off. */
  heading: Vec3;
}

export interface Entry {
  point: Vec3;
  /** The length, if nothing else was typed. */
  reach?: number;
  /** Of an arc to the point: counter-clockwise if it is positive. */
  radius?: number;
}

/** Throws a sentence for the user. */
export function readEntry(text: string, bearings: Bearings): Entry {
  const [place, radius, ...more] = text
    .trim()
    .toLowerCase()
    .split(/r(?!ad)/);
  if (more.length > 0) refuse('An arc has one radius.');
  const entry = readPlace(place.trim(), bearings);
  if (!isUsablePoint(...entry.point)) refuse('That is too far away.');
  return radius === undefined ? entry : { ...entry, radius: parseQuantity(radius, scalesOf(bearings.units)) };
}

function refuse(sentence: string): never {
  throw new KnotworkError('usage', sentence);
}

function readPlace(text: string, { units, axes: [x, y], origin, last, heading }: Bearings): Entry {
  const lengthOf = (part: string): number => parseQuantity(part, scalesOf(units));
  const inPlane = (from: Vec3, [a, b]: number[]): Vec3 => addScaled(addScaled(from, x, a), y, b);
  const from = (): Vec3 => last ?? refuse('Begin with a point, such as 0,0.');
  const body = text.replace(/^@/, '');
  const parts = body.split(/[,;x]/);

  if (parts.length > 3) refuse('A point has two coordinates, or three.');
  if (parts.length > 1) {
    const numbers = parts.map(lengthOf);
    const relative = body !== text || body.includes('x');
    const [a, b, c] = numbers;
    if (parts.length === 2) return { point: inPlane(relative ? from() : origin, numbers) };
    return { point: relative ? add(from(), [a, b, c]) : [a, b, c] };
  }
  const [size, angle, ...more] = body.split('<');
  if (more.length > 0) refuse('Type one length and one angle, such as 30<45.');
  if (angle !== undefined) {
    const turns = parseQuantity(angle, scalesOf('°')) / 360;
    const reach = lengthOf(size);
    return {
      point: inPlane(
        from(),
        onUnitCircle(turns).map((share) => reach * share),
      ),
    };
  }
  const reach = size.startsWith('d') ? lengthOf(size.slice(1)) / 2 : lengthOf(size);
  return { point: addScaled(from(), heading, reach), reach };
}
