import { describe, expect, it } from 'vitest';
import { rotated, tightestTurn } from '../../../shared/fit/surface/rectangle';

const raster = (columns, rows, step) =>
  new Float64Array(2 * columns * rows).map(
    (_, at) => step * (at % 2 ? (at >> 1) % rows : Math.floor(at / 2 / rows)),
  );

describe('the least rectangle', () => {
  it.each([0, 0.3, -1.2, 2.5])('turns back a raster that was turned by %d, at any scale', (angle) => {
    for (const [rows, step] of [
      [5, 1e-20],
      [5, 1e9],
      [1, 1],
    ]) {
      const turn = tightestTurn(rotated(raster(12, rows, step), angle));
      expect(Math.sin(turn + angle)).toBeCloseTo(0, 9);
      expect(Math.abs(turn)).toBeLessThanOrEqual(Math.PI / 2);
    }
  });
});
