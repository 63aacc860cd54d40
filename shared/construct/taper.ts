import { clamp } from '../core/vector';

/**
 * A smooth function on [0, 1] through evenly spaced values, which never overshoots them: a cubic Hermite spline
 * whose slopes are harmonic means (Fritsch and Butland 1984). A cyclic one returns to its first value.
 */
export function taper(values: readonly number[], cyclic: boolean): (share: number) => number {
  const nodes = cyclic || values.length === 1 ? [...values, values[0]] : values;
  const rises = nodes.slice(1).map((value, i) => value - nodes[i]);
  const slopes = nodes.map((_, i) => {
    const before = rises[i - 1] ?? rises.at(cyclic ? -1 : 0);
    const after = rises[i] ?? rises.at(cyclic ? 0 : -1);
    return before * after > 0 ? (2 * before * after) / (before + after) : 0;
  });
  return (share) => {
    const i = clamp(Math.floor(share * rises.length), 0, rises.length - 1);
    const t = share * rises.length - i;
    const bulge = (1 - t) * (slopes[i] - rises[i]) - t * (slopes[i + 1] - rises[i]);
    return nodes[i] + t * (rises[i] + (1 - t) * bulge);
  };
}
