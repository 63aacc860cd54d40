import { describe, expect, it } from 'vitest';
import { usesOf } from '../../../shared/brep/loops';
import { add, angleBetween, distance, pointAt } from '../../../shared/core/vector';
import { fitScan } from '../../../shared/fit/fit';
import { networkMover } from '../../../shared/fit/network/edit';
import { curveEvaluator } from '../../../shared/spline/curve';
import { normalEvaluator } from '../../../shared/spline/differential';
import { surfaceEvaluator } from '../../../shared/spline/surface';
import { valid } from '../../support/bodies';
import { forkScan, handledScan } from '../../support/implicit';
import { sizeOf } from '../../support/scans';

/** The widest gap along any seam, and the greatest angle in radians along any smooth one. */
function seamsOf({ faces, body }) {
  const sides = body.edges.map(() => []);
  for (const { source, loops } of body.faces) {
    const [at, facing] = [surfaceEvaluator(faces[source].surface), normalEvaluator(faces[source].surface)];
    for (const { edge, pcurve } of loops.flat()) {
      const places = [0, 0.01, 0.07, 0.2, 0.41, 0.5, 0.77, 0.9, 0.98, 1].map((t) =>
        pointAt(curveEvaluator(pcurve)(t), 0),
      );
      sides[edge].push(places.map(([u, v]) => ({ point: pointAt(at(u, v), 0), normal: facing(u, v) })));
    }
  }
  let [gap, angle] = [0, 0];
  sides.forEach(([one, other], edge) =>
    other?.forEach(({ point, normal }, i) => {
      gap = Math.max(gap, distance(point, one[i].point));
      if (!body.edges[edge].sharp) angle = Math.max(angle, angleBetween(normal, one[i].normal));
    }),
  );
  return { gap, angle };
}

const rimEdges = (body) =>
  [...usesOf(body.faces)].filter(([, uses]) => uses.length === 1).map(([edge]) => body.edges[edge]);

function countRims(body) {
  let rims = [];
  for (const { start, end } of rimEdges(body)) {
    const [met, others] = [true, false].map((wanted) =>
      rims.filter((rim) => (rim.includes(start) || rim.includes(end)) === wanted),
    );
    rims = [...others, [start, end, ...met.flat()]];
  }
  return rims.length;
}

const eulerOf = ({ vertices, edges, faces }) => vertices.length / 3 - edges.length + faces.length;

/** The network of a scan, once it has shown what every one must. */
function soundNetwork(scan, options = {}) {
  const fit = fitScan(scan, { shape: 'network', ...options });
  expect(valid(fit.body).shells).toHaveLength(1);
  expect(fit.faults).toEqual([]);
  expect(fit.toleranceMet).toBe(true);
  expect(fit.faces.every(({ shape }) => shape === 'network')).toBe(true);
  const { gap, angle } = seamsOf(fit);
  expect(gap / sizeOf(scan)).toBeLessThan(1e-12);
  expect(angle).toBeLessThan(1e-8);
  return fit;
}

describe('a network', { timeout: 120_000 }, () => {
  it.each([
    { genus: 0, openings: 0, thin: true },
    { genus: 1, openings: 2, thin: false },
    { genus: 2, openings: 0, thin: false },
    { genus: 3, openings: 1, thin: true },
    { genus: 4, openings: 3, thin: false },
    { genus: 5, openings: 0, thin: true },
  ])('keeps $genus handles and $openings openings, thin: $thin', (shape) => {
    const { body } = soundNetwork(handledScan({ ...shape, seed: 7 + shape.genus }));
    expect(countRims(body)).toBe(shape.openings);
    expect(eulerOf(body)).toBe(2 - 2 * shape.genus - shape.openings);
    expect(body.edges.filter(({ sharp }) => sharp)).toEqual([]);
  });
});

describe('moving a control point of a network', { timeout: 120_000 }, () => {
  it.each([['a fork', () => forkScan(2.5)]])('keeps the seams of %s closed and tangent', (_, scanOf) => {
    const scan = scanOf();
    const fit = soundNetwork(scan);
    let { faces } = fit;
    for (let k = 0; k < 40; k++) {
      const face = (7 * k) % faces.length;
      const index = [0, 1, 2, 3, 8, 9, 10, 11, 20, 30][k % 10];
      const to = add(pointAt(faces[face].surface.points, index), [0.02, -0.03, 0.05]);
      const moved = networkMover({ faces, body: fit.body }, face, index)(to);
      expect(distance(pointAt(moved[face].surface.points, index), to)).toBeLessThan(1e-12);
      expect(moved.filter((each, i) => each !== faces[i]).length).toBeLessThan(16);
      faces = moved;
    }
    const { gap, angle } = seamsOf({ faces, body: fit.body });
    expect(gap / sizeOf(scan)).toBeLessThan(1e-12);
    expect(angle).toBeLessThan(1e-8);
  });
});
