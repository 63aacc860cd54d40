import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { listPoints } from '../../../shared/core/vector';
import { validateHalfedges } from '../../../shared/mesh/halfedges';
import { shortestHandleCycle, withoutNoiseHandles } from '../../../shared/mesh/handles';
import { meshArea } from '../../../shared/mesh/mesh';
import { repairMesh } from '../../../shared/mesh/repair';
import { topologyOf } from '../../../shared/mesh/topology';
import { distinctPoints } from '../../../shared/mesh/weld';
import { meshFrom, moved, pipeScan, potatoScan, torusScan } from '../../support/scans';

const pieceOf = (scan) => repairMesh(scan, 0).pieces[0];

/** The skin of the solid cells of a plate one cell thick, between the given grid lines. */
function plate(xs, ys, isSolid, thickness = 1) {
  const solid = (i, j) => i >= 0 && j >= 0 && i < xs.length - 1 && j < ys.length - 1 && isSolid(i, j);
  const corners = [];
  const quad = (a, b, c, d) => corners.push(a, b, c, a, c, d);
  for (let i = 0; i < xs.length; i++) {
    for (let j = 0; j < ys.length; j++) {
      if (!solid(i, j)) continue;
      const [low, high] = [0, thickness].map((z) =>
        [
          [0, 0],
          [1, 0],
          [1, 1],
          [0, 1],
        ].map(([a, b]) => [xs[i + a], ys[j + b], z]),
      );
      quad(...high);
      quad(...low.toReversed());
      [
        [0, -1],
        [1, 0],
        [0, 1],
        [-1, 0],
      ].forEach(([a, b], k) => {
        if (!solid(i + a, j + b)) quad(low[k], low[(k + 1) % 4], high[(k + 1) % 4], high[k]);
      });
    }
  }
  const { positions, numbers } = distinctPoints(Float64Array.from(corners.flat()));
  return { positions, triangles: numbers };
}
const upTo = (last) => Array.from({ length: last + 1 }, (_, i) => i);

describe('handles', () => {
  it('are counted, and found by their shortest cycle', () => {
    const pieces = [torusScan(), pipeScan(), potatoScan()].map(pieceOf);
    expect(pieces.map(topologyOf).map(({ genus, loops }) => [genus, loops.length])).toEqual([
      [1, 0],
      [0, 2],
      [0, 0],
    ]);
    const [cycle, ...others] = pieces.map(shortestHandleCycle);
    expect(cycle.vertices).toHaveLength(20);
    expect(cycle.length).toBeCloseTo(2 * 20 * 0.35 * Math.sin(Math.PI / 20), 9);
    expect(others).toEqual([undefined, undefined]);
  });

  it.each([
    ['a coarse torus', torusScan(1, 0.35, [8, 4])],
    ['a ring of thin wire', torusScan(1, 0.01, [600, 12])],
    ['a long thin bracket', plate(upTo(600), upTo(14), (i, j) => Math.hypot((i % 100) - 49.5, j - 6.5) > 2)],
    [
      'a drawn plate with a small square hole',
      plate([0, 50, 53, 100], [0, 50, 53, 100], (i, j) => i !== 1 || j !== 1, 3),
    ],
  ])('stay in %s', (_, scan) => {
    const piece = pieceOf(scan);
    expect(topologyOf(piece).genus).toBeGreaterThan(0);
    expect(withoutNoiseHandles(piece)).toEqual({ piece, notes: [] });
  });

  it.each([1e-6, 1e6])('of one cell go, and a bore beside them stays, at a scale of %d', (factor) => {
    const isSolid = (i, j) => Math.hypot(i - 30, j - 30) > 6 && !(i % 8 === 4 && j === 10);
    const scan = moved(plate(upTo(60), upTo(60), isSolid), (point) => point.map((x) => factor * x));
    const { piece, notes } = withoutNoiseHandles(pieceOf(scan));
    expect(notes).toEqual(['Closed 7 tiny handles for the fit.']);
    expect(topologyOf(piece)).toEqual({ genus: 1, loops: [] });
    expect(shortestHandleCycle(piece).length).toBeGreaterThan(30 * factor);
  });

  it('go however they crowd each other and the boundary', () => {
    const cells = fc.uniqueArray(fc.nat(35), { minLength: 1, maxLength: 20 });
    fc.assert(
      fc.property(cells, fc.uniqueArray(fc.nat(35), { maxLength: 4 }), (pinholes, torn) => {
        const cellOf = (i, j) => (i >= 10 && i < 22 && j >= 10 && j < 22 ? (6 * (i - 10) + j - 10) / 2 : -1);
        const scan = plate(
          upTo(32),
          upTo(32),
          (i, j) => (i % 2) + (j % 2) > 0 || !pinholes.includes(cellOf(i, j)),
          1.5,
        );
        const points = listPoints(scan.positions);
        const isTorn = (corners) =>
          torn.some((cell) =>
            corners.every((corner) => {
              const [x, y, z] = points[corner];
              const [i, j] = [x - 11 - 2 * Math.floor(cell / 6), y - 11 - 2 * (cell % 6)];
              return z > 0 && i >= 0 && i <= 1 && j >= 0 && j <= 1;
            }),
          );
        const scanned = pieceOf(
          meshFrom(
            points,
            listPoints(scan.triangles).filter((corners) => !isTorn(corners)),
          ),
        );
        const { piece } = withoutNoiseHandles(scanned);
        expect(validateHalfedges(piece)).toEqual([]);
        expect([scanned, piece].map((mesh) => topologyOf(mesh).genus)).toEqual([pinholes.length, 0]);
        expect(topologyOf(piece).loops.length).toBeLessThanOrEqual(torn.length);
        expect(Math.abs(meshArea(piece) / meshArea(scanned) - 1)).toBeLessThan(0.05);
      }),
      { seed: 5, numRuns: 20 },
    );
  });
});
