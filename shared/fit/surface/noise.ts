import { sum } from '../../core/statistics';
import { spanAt, spanCount } from './basis';
import type { Solution } from './solve';

/** With fewer vertices for each unknown, detail cannot be told from noise. */
export const FEWEST_PER_UNKNOWN = 2.5;
/** Deviations whose neighbours agree less than this have no pattern. */
const NO_PATTERN = 0.15;

/** The RMS deviation to expect at a vertex that was left out: generalised cross-validation (Craven and Wahba 1979). */
export function predictedError({ net, vertices: { uv, distances, weights } }: Solution): number {
  const [u, v] = net.bases;
  const occupied = new Uint8Array(spanCount(u) * spanCount(v));
  let squares = 0;
  let total = 0;
  for (let i = 0; i < weights.length; i++) {
    squares += weights[i] * distances[i] ** 2;
    total += weights[i];
    occupied[spanAt(u, uv[2 * i]) * spanCount(v) + spanAt(v, uv[2 * i + 1])] = 1;
  }
  // Control points over empty cells are no freedom to follow the vertices.
  const freedom = (net.unknowns * sum(occupied)) / occupied.length;
  return Math.sqrt(squares / total) / Math.max(0, 1 - freedom / weights.length);
}

/** Whether a finer net predicts the scan hardly better than a coarser one, and what it leaves has no pattern. */
export function isNoise(coarser: Solution, finer: Solution): boolean {
  if (finer.vertices.weights.length < 0.8 * FEWEST_PER_UNKNOWN * finer.net.unknowns) return false;
  const growth = finer.net.unknowns / coarser.net.unknowns;
  return predictedError(finer) > growth ** -0.1 * predictedError(coarser) && hasNoPattern(finer);
}

/** Goes by the correlation between the deviations of neighbouring vertices: near 1 for shape, and 0 for noise. */
export function hasNoPattern({ vertices: { uv, distances, weights } }: Solution): boolean {
  const side = Math.ceil(Math.sqrt(weights.length / 2));
  const previous = new Int32Array((side + 1) ** 2).fill(-1);
  let products = 0;
  let squares = 0;
  for (let i = 0; i < weights.length; i++) {
    if (weights[i] === 0) continue;
    const bin = Math.floor(side * uv[2 * i]) * (side + 1) + Math.floor(side * uv[2 * i + 1]);
    if (previous[bin] >= 0) {
      products += distances[i] * distances[previous[bin]];
      squares += (distances[i] ** 2 + distances[previous[bin]] ** 2) / 2;
    }
    previous[bin] = i;
  }
  return products < NO_PATTERN * squares;
}
