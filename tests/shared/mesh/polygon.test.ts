import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { boundaryLoops, halfedgeMesh, validateHalfedges } from '../../../shared/mesh/halfedges';
import { meshArea, triangleCount, triangleNormal } from '../../../shared/mesh/mesh';
import { triangulatePolygon } from '../../../shared/mesh/polygon';

/** Checks that the triangles make a disc whose boundary is the outline, corner by corner. */
function disc(outline) {
  const positions = Float64Array.from(outline.flatMap(([x, y]) => [x, y, 0]));
  const mesh = halfedgeMesh({ positions, triangles: Uint32Array.from(triangulatePolygon(positions)) });
  expect(triangleCount(mesh)).toBe(outline.length - 2);
  expect(validateHalfedges(mesh)).toEqual([]);
  const [loop, ...others] = boundaryLoops(mesh);
  expect([others, [...loop]]).toEqual([[], outline.map((_, i) => (loop[0] + i) % outline.length)]);
  return mesh;
}

describe('triangulating a polygon', () => {
  it('fills a concave outline with many corners in line, either way round, and with no flat triangle', () => {
    fc.assert(
      fc.property(
        fc.array(fc.integer({ min: 1, max: 4 }), { minLength: 2, maxLength: 60 }),
        fc.boolean(),
        (heights, reversed) => {
          const floor = heights.map((_, x) => [x, 0]);
          const outline = [...floor, ...heights.map((y, x) => [x, y]).toReversed()];
          const mesh = disc(reversed ? outline.toReversed() : outline);
          const area = heights.reduce((sum, y) => sum + y, 0) - (heights[0] + heights.at(-1)) / 2;
          expect(meshArea(mesh)).toBe(area);
          for (let t = 0; t < triangleCount(mesh); t++)
            expect(triangleNormal(mesh, t)[2]).toBe(reversed ? -1 : 1);
        },
      ),
      { seed: 3, numRuns: 60 },
    );
  });

  it('opens no crack where corners repeat, cross, lie on one line or are no numbers', () => {
    const coordinate = fc.oneof(
      { weight: 30, arbitrary: fc.nat(3) },
      { weight: 1, arbitrary: fc.constant(NaN) },
    );
    fc.assert(
      fc.property(
        fc.array(fc.tuple(coordinate, coordinate), { minLength: 3, maxLength: 100, size: 'max' }),
        (outline) => void disc(outline),
      ),
      {
        seed: 3,
        numRuns: 200,
        examples: [
          [
            [
              [0, 0],
              [1, 0],
              [2, 0],
              [3, 0],
            ],
          ],
        ],
      },
    );
  });
});
