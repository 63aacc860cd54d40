import { boundsOf, diagonalOf } from '../core/bounds';
import { KnotworkError } from '../core/errors';
import { sum } from '../core/statistics';
import type { ParameterRule } from './options';

/** Points nearer than this share of the diagonal differ by little more than the rounding of their file. */
export const SAME_POINT = 1e-9;

/** The diagonal of the points' box. Refuses coordinates from which no distance can be computed. */
export function sizeOf(points: Float64Array): number {
  const size = points.length > 0 ? diagonalOf(boundsOf(points)) : 0;
  // A box ignores NaN, but a sum does not.
  if (points.length % 3 === 0 && Number.isFinite(size + sum(points))) return size;
  throw new KnotworkError('geometry', 'Every point needs three finite coordinates, of a size below 1e150.');
}

/** The distance between two of the flat points. */
export function gap(points: Float64Array, i: number, j: number): number {
  const x = points[3 * i] - points[3 * j];
  const y = points[3 * i + 1] - points[3 * j + 1];
  const z = points[3 * i + 2] - points[3 * j + 2];
  return Math.sqrt(x * x + y * y + z * z);
}

/** The distance from each point to the next; if closed, from the last to the first too. */
export function chordsOf(points: Float64Array, closed: boolean): Float64Array {
  const count = points.length / 3;
  const chords = new Float64Array(closed ? count : count - 1);
  if (closed) chords[count - 1] = gap(points, count - 1, 0);
  for (let i = 1; i < count; i++) chords[i - 1] = gap(points, i - 1, i);
  return chords;
}

/**
 * Parameters from 0 to 1, one more than there are chords (Piegl and Tiller, equations 9.3 to 9.6; Lee 1989). On a
 * closed curve the final 1 is the first point again.
 */
export function parametersOf(chords: Float64Array, rule: ParameterRule): Float64Array {
  const parameters = new Float64Array(chords.length + 1);
  const steps = rule === 'chordal' ? chords : chords.map(rule === 'centripetal' ? Math.sqrt : () => 1);
  const total = sum(steps);
  let reached = 0;
  for (let i = 0; i < steps.length; i++) parameters[i + 1] = (reached += steps[i]) / total;
  return parameters;
}

/**
 * The places to keep along lines of equally many points. A place goes if on every line it is within `tolerance` of the
 * one kept before it, or at the end of a ring, of the first.
 */
export function distinctPlaces(lines: Float64Array[], closed: boolean, tolerance: number): Int32Array {
  const kept = new Int32Array(lines[0].length / 3);
  let size = keepDistinct(lines, tolerance, kept);
  while (closed && size > 1 && coincide(lines, kept[size - 1], 0, tolerance)) size--;
  return kept.subarray(0, size);
}

function keepDistinct(lines: Float64Array[], tolerance: number, kept: Int32Array): number {
  let size = Math.min(kept.length, 1);
  for (let i = 1; i < kept.length; i++) if (!coincide(lines, kept[size - 1], i, tolerance)) kept[size++] = i;
  return size;
}

function coincide(lines: Float64Array[], i: number, j: number, tolerance: number): boolean {
  for (let k = 0; k < lines.length; k++) {
    const line = lines[k];
    // One coordinate nearly always settles it.
    if (Math.abs(line[3 * i] - line[3 * j]) > tolerance || gap(line, i, j) > tolerance) return false;
  }
  return true;
}

/** The places that `distinctPlaces` left out, save for a last one that only closes the ring. */
export function mergedPlaces(kept: Int32Array, count: number, closed: boolean): number[] {
  const merged: number[] = [];
  if (kept.length === count) return merged;
  for (let i = 0, next = 0; i < (closed ? count - 1 : count); i++) {
    if (next < kept.length && kept[next] === i) next++;
    else merged.push(i);
  }
  return merged;
}
