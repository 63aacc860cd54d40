// Circular arcs as rational quadratics.
import { clamp, type Pair } from '../core/vector';

/** The cosine and sine of a fraction of a turn. They are exact at the quarters, so that seams close exactly. */
export function onUnitCircle(turns: number): Pair {
  const [cos, sin] = [Math.cos(2 * Math.PI * turns), Math.sin(2 * Math.PI * turns)];
  return Number.isInteger(4 * turns) ? [Math.round(cos) + 0, Math.round(sin) + 0] : [cos, sin];
}

/** A measured right angle that is over by a hundredth of a degree is still one piece, as the arcs beside it are. */
const piecesIn = (turns: number): number => Math.max(1, Math.ceil(4 * turns - 1e-4));

/** An arc of the unit circle as a rational quadratic on [0, 1], in pieces of at most 90° (Piegl and Tiller, A7.1). */
export function unitArc(turns: number): { knots: Float64Array; points: Pair[]; weights: Float64Array } {
  const pieces = piecesIn(turns);
  const middleWeight = Math.cos((Math.PI * turns) / pieces);
  const weights = Float64Array.from({ length: 2 * pieces + 1 }, (_, i) => (i % 2 ? middleWeight : 1));
  const points = Array.from(weights, (weight, i): Pair => {
    const [cos, sin] = onUnitCircle((turns * i) / (2 * pieces));
    return [cos / weight, sin / weight];
  });
  const doubled = Array.from({ length: 2 * pieces + 2 }, (_, k) => (k >> 1) / pieces);
  return { knots: Float64Array.from([0, ...doubled, 1]), points, weights };
}

/** The parameter at which `unitArc(whole)` has gone through so many `turns`. */
export function arcParameter(turns: number, whole = 1): number {
  const pieces = piecesIn(whole);
  const gone = (pieces * turns) / whole;
  if (Number.isInteger(gone)) return gone / pieces;
  const piece = clamp(Math.floor(gone), 0, pieces - 1);
  const quarterPiece = (Math.PI * whole) / (2 * pieces);
  return (
    (piece + 0.5 + Math.tan((2 * (gone - piece) - 1) * quarterPiece) / (2 * Math.tan(quarterPiece))) / pieces
  );
}
