import { boundsOf, diagonalOf } from '../core/bounds';
import { checkLimit } from '../core/limits';
import { length, pointAt } from '../core/vector';
import { curveEvaluator, curvePoints, type Curve } from '../spline/curve';
import { breakpoints, domainOf, evenBreaks, subdivideBreaks } from '../spline/knots';
import { checkChord, SAMPLING_MARGIN } from './steps';

/** The default chord tolerance, as a share of the diagonal. */
const RELATIVE_CHORD = 2e-4;

/** A stretch that needs more steps is halved, since a large weight crowds all the bending into one end. */
const MOST_EVEN_STEPS = 256;
const MOST_HALVINGS = 40;
/** The steps in which a curve is measured. A prime, so that they do not fall in step with its pieces. */
const SIZE_STEPS = 257;

/** A polyline within `chord` of the curve, as flat xyz. For a closed curve, the last point repeats the first. */
export function tessellateCurve(curve: Curve, chord = defaultCurveChord(curve)): Float64Array {
  const points = curvePoints(curve, chordParameters(curve, chord));
  return curve.closed ? points.copyWithin(points.length - 3, 0, 3) : points;
}

/** The parameters of the corners of that polyline. */
export function chordParameters(curve: Curve, chord: number): Float64Array {
  checkChord(chord);
  const knots = breakpoints(curve.knots, curve.degree);
  const evaluate = curveEvaluator(curve, 2);
  const samples = curve.degree <= 3 && !curve.weights ? 2 : 2 * curve.degree + 5;
  const least = curve.closed ? Math.ceil(3 / (knots.length - 1)) : 1;
  const breaks = [knots[0]];
  const counts: number[] = [];
  let total = 1;
  const cut = (start: number, end: number, halvings: number): void => {
    let bend = 0;
    for (let k = 0; k < samples; k++) {
      const t = start + ((end - start) * (1 - 1e-6) * k) / (samples - 1);
      bend = Math.max(bend, length(pointAt(evaluate(t), 2)));
    }
    // A chord over a step h strays by at most h² |C''| / 8.
    const count = Math.max(
      least,
      Math.ceil((end - start) * Math.sqrt((SAMPLING_MARGIN * bend) / (8 * chord))),
    );
    if (count > MOST_EVEN_STEPS && halvings < MOST_HALVINGS) {
      cut(start, (start + end) / 2, halvings + 1);
      cut((start + end) / 2, end, halvings + 1);
      return;
    }
    checkLimit('samples', (total += count));
    breaks.push(end);
    counts.push(count);
  };
  for (let i = 1; i < knots.length; i++) cut(knots[i - 1], knots[i], 0);
  return subdivideBreaks(breaks, counts);
}

/** From the curve's own size: the outer control points of an unclamped curve can lie far away. */
function defaultCurveChord(curve: Curve): number {
  const [start, end] = domainOf(curve.knots, curve.degree);
  const parameters = evenBreaks(SIZE_STEPS).map((share) => start + share * (end - start));
  return RELATIVE_CHORD * diagonalOf(boundsOf(curvePoints(curve, parameters))) || RELATIVE_CHORD;
}
