// Each WebAssembly kernel against plain, dense linear algebra on the plain basis functions.
import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { Matrix, solve as solveDense } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { SIGNATURES } from '../../../shared/core/signatures';
import { seededRandom } from '../../../shared/core/random';
import {
  cross,
  distance,
  dot,
  lerp,
  listPoints,
  normalize,
  pointAt,
  subtract,
} from '../../../shared/core/vector';
import { measureDeviation } from '../../../shared/fit/verify/deviation';
import { expand, makeNet, surfaceOf } from '../../../shared/fit/surface/net';
import { project } from '../../../shared/fit/project';
import { leastSquares } from '../../../shared/fit/surface/least-squares';
import { inRounds, systemOf } from '../../../shared/fit/surface/correct';
import { addToBanded, bandedMatrix, factorBanded, solveBanded } from '../../../shared/linalg/banded';
import { surfacePoints } from '../../../shared/spline/sampling';
import { evaluateSurface, surfaceEvaluator } from '../../../shared/spline/surface';
import { expectClose } from '../../support/close';
import { netSurface, unevenBreaks } from '../../support/faces';
import { cloudFrom, potato } from '../../support/scans';

it('passes each argument where the kernel has a parameter of that name', () => {
  const source = readdirSync('kernels', { recursive: true })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => readFileSync(`kernels/${name}`, 'utf8'))
    .join('');
  for (const [name, signature] of Object.entries(SIGNATURES)) {
    const [, parameters] = new RegExp(`export function ${name}\\(([^)]*)\\)`).exec(source);
    expect(parameters.match(/\w+(?=:)/g)).toEqual(Object.keys(signature));
  }
});

describe('the banded Cholesky solver', () => {
  it('agrees with a dense solve on any envelope', () => {
    fc.assert(
      fc.property(
        fc.integer({ min: 1, max: 90 }),
        fc.integer({ min: 0, max: 30 }),
        fc.nat(),
        (rows, width, seed) => {
          const random = seededRandom(seed);
          const first = new Int32Array(rows).map((_, i) =>
            Math.max(0, i - Math.floor(random() * (width + 1))),
          );
          const banded = bandedMatrix(first);
          const dense = Matrix.zeros(rows, rows);
          for (let i = 0; i < rows; i++) {
            for (let j = first[i]; j <= i; j++) {
              const value = i === j ? 2 * width + 1 : random() - 0.5;
              addToBanded(banded, i, j, value);
              dense.set(i, j, value).set(j, i, value);
            }
          }
          const right = new Float64Array(2 * rows).map(random);
          const expected = solveDense(dense, Matrix.from1DArray(rows, 2, [...right])).to1DArray();
          expect(factorBanded(banded)).toBeGreaterThan(0);
          solveBanded(banded, right);
          expectClose(right, expected, 1e-12);
        },
      ),
    );
  });

  it('reports a matrix that is not positive definite', () => {
    const matrix = bandedMatrix(Int32Array.of(0, 0));
    matrix.values.set([1, 2, 1]);
    expect(factorBanded(matrix)).toBe(0);
  });
});

/** Random samples of a lumpy ball, and the dense matrix from a net's unknowns to the surface at their parameters. */
function problemOn(shape, degree, count = 500) {
  const net = makeNet(
    shape,
    degree,
    [unevenBreaks(6, 1), unevenBreaks(4, 2)].map((each) => Float64Array.from(each)),
  );
  const random = seededRandom(3);
  const places = Array.from({ length: count }, () => [random(), random()]);
  const part = (u, v) => potato(shape === 'patch' ? u / 3 : u, shape === 'closed' ? v : 0.2 + 0.6 * v);
  const samples = {
    points: Float64Array.from(places.flatMap(([u, v]) => part(u, v))),
    uv: Float64Array.from(places.flat()),
    weights: Float64Array.from(places, () => (0.5 + random()) / count),
  };
  const columns = Array.from({ length: net.unknowns }, (_, k) => {
    const unit = new Float64Array(3 * net.unknowns).fill(1, 3 * k, 3 * k + 1);
    const evaluate = surfaceEvaluator(surfaceOf(net, expand(net, unit)));
    return places.map(([u, v]) => evaluate(u, v)[0]);
  });
  return { net, samples, design: new Matrix(columns).transpose() };
}

const NETS = [
  ['patch', [3, 3]],
  ['patch', [1, 5]],
  ['tube', [4, 2]],
  ['closed', [3, 3]],
];
const DESCENT = { evaluations: 30, reach: 1, noise: 1e-9 };

describe.each(NETS)('on a %s net of degree %j', (shape, degree) => {
  const { net, samples, design } = problemOn(shape, degree);
  const { weights } = samples;

  it('least squares agrees with a dense solve', () => {
    const roots = [...weights].map(Math.sqrt);
    const right = Matrix.from1DArray(roots.length, 3, [...samples.points]).mulColumnVector(roots);
    const expected = solveDense(design.clone().mulColumnVector(roots), right);
    expectClose(leastSquares(net, [samples], 0).unknowns, expected.to1DArray(), 1e-8);
  });

  it('projection finds feet that the plain evaluator confirms', () => {
    const control = expand(net, leastSquares(net, [samples], 1).unknowns);
    const uv = samples.uv.slice();
    const feet = project({ ...net, control }, samples.points, uv, DESCENT);
    expect(feet.settled.reduce((a, b) => a + b)).toBeGreaterThan(0.9 * weights.length);
    listPoints(samples.points).forEach((target, i) => {
      const { point, du, dv } = evaluateSurface(surfaceOf(net, control), uv[2 * i], uv[2 * i + 1]);
      const [gap, normal] = [subtract(target, point), normalize(cross(du, dv))];
      if (degree[0] > 1) expectClose(pointAt(feet.normals, i), normal, 0.02);
      expectClose(pointAt(feet.gaps, i), gap, 1e-4);
      expectClose(feet.distances[i], Math.sign(dot(gap, normal)) * distance(target, point), 1e-4);
    });
  });

  it('a tangent step takes nearly all the gain of the exact one', () => {
    const first = leastSquares(net, [samples], 0);
    const { unknowns } = first;
    const control = expand(net, unknowns);
    const feet = project({ ...net, control }, samples.points, samples.uv, {
      ...DESCENT,
      evaluations: 0,
    });
    // Each sample is three equations, weighted by √w (√slide I + (1 − √slide) n nᵀ).
    const slide = 0.1;
    const [rows, right] = [[], []];
    listPoints(feet.normals).forEach((n, i) => {
      for (let a = 0; a < 3; a++) {
        const row = n.map(
          (x, b) => Math.sqrt(weights[i]) * (slide ** 0.5 * Number(a === b) + (1 - slide ** 0.5) * n[a] * x),
        );
        rows.push(design.getRow(i).flatMap((basis) => row.map((x) => basis * x)));
        right.push([dot(row, pointAt(samples.points, i))]);
      }
    });
    const matrix = new Matrix(rows);
    const energyOf = (x) =>
      matrix
        .mmul(Matrix.columnVector([...x]))
        .sub(right)
        .norm() ** 2;
    const before = energyOf(unknowns);
    const least = energyOf(solveDense(matrix, right).to1DArray());
    const vertices = { ...samples, ...feet };
    const none = Object.fromEntries(
      Object.entries(vertices).map(([key, values]) => [key, values.slice(0, 0)]),
    );
    const solution = { net, unknowns, control, vertices, interior: none, rims: none, anchors: none };
    const stepped = inRounds(solution, systemOf(first, { smoothing: 0, size: 3 }), (_, correct) =>
      correct(slide, 0),
    );
    expect(least).toBeLessThan(0.99 * before);
    expect(energyOf(stepped.unknowns) - least).toBeLessThan(0.03 * (before - least));
  });
});

describe('deviation', () => {
  // A scroll, whose turns lie close to each other.
  const surface = netSurface(
    (u, v) => [(1 + 0.3 * u) * Math.cos(14 * u), (1 + 0.3 * u) * Math.sin(14 * u), v],
    [unevenBreaks(40, 1), unevenBreaks(2, 2)],
  );
  const evaluate = surfaceEvaluator(surface);

  /** The least distance over a fine scan of u, refined by thirds. The scroll is straight along z. */
  function bruteForce(target) {
    const at = (u) => distance(pointAt(evaluate(u, Math.min(1, Math.max(0, target[2]))), 0), target);
    let best = 0;
    for (let u = 0; u <= 1; u += 1 / 1024) if (at(u) < at(best)) best = u;
    for (let step = 1 / 2048; step > 1e-10; step /= 2) {
      best = [best - step, best, best + step]
        .filter((u) => u >= 0 && u <= 1)
        .reduce((a, b) => (at(b) < at(a) ? b : a));
    }
    return at(best);
  }

  it.each([300, 60_000])('is the distance to the nearest sheet, for %i points', (count) => {
    const random = seededRandom(4);
    const points = Array.from({ length: count }, () => {
      const spread = 0.3 * random() ** 4;
      return Array.from(evaluate(random(), random()), (x) => x + spread * (random() - 0.5));
    });
    const { distances, parameters } = measureDeviation(cloudFrom(points), [{ surface }]);
    for (let i = 0; i < count; i += count / 300) {
      const foot = pointAt(evaluate(parameters[2 * i], parameters[2 * i + 1]), 0);
      expectClose(Math.abs(distances[i]), bruteForce(points[i]), 1e-4);
      expectClose(Math.abs(distances[i]), distance(foot, points[i]), 1e-5);
    }
  });

  it('finds the nearer sheet from almost halfway between two', () => {
    const random = seededRandom(5);
    const points = Array.from({ length: 150 }, () => {
      const [u, share] = [0.02 + 0.5 * random(), 0.47 + 0.06 * random()];
      return lerp(pointAt(evaluate(u, 0.5), 0), pointAt(evaluate(u + (2 * Math.PI) / 14, 0.5), 0), share);
    });
    const { distances } = measureDeviation(cloudFrom(points), [{ surface }]);
    // The scan of u is too coarse to tell a tie, so it is only a bound.
    expect(points.filter((point, i) => Math.abs(distances[i]) > bruteForce(point) + 1e-5)).toEqual([]);
  });
});

it('the deviation finds the side of a knife edge that a point lies on', () => {
  const surface = netSurface(
    (u, v) => [Math.abs(u - 0.5), v, 0.04 * Math.sin(5 * (u - 0.5))],
    [unevenBreaks(30, 1), unevenBreaks(3, 2)],
  );
  const random = seededRandom(3);
  // So many that most are not searched for, and start from a leader, which may be on the other side.
  const uv = Float64Array.from({ length: 2 * 30_000 }, random);
  const scan = { positions: surfacePoints(surface, uv), triangles: new Uint32Array() };
  expect(measureDeviation(scan, [{ surface }]).summary.max).toBeLessThan(1e-4);
});

it('least squares gives back a surface of the highest degree from its own points', () => {
  const net = makeNet('patch', [9, 9], [Float64Array.of(0, 0.1, 1), Float64Array.of(0, 0.7, 1)]);
  const random = seededRandom(2);
  const count = 4000;
  const uv = Float64Array.from({ length: 2 * count }, random);
  const control = Float64Array.from({ length: 3 * net.unknowns }, random);
  const points = surfacePoints(surfaceOf(net, expand(net, control)), uv);
  const { unknowns } = leastSquares(
    net,
    [{ points, uv, weights: new Float64Array(count).fill(1 / count) }],
    0,
  );
  expectClose(surfacePoints(surfaceOf(net, expand(net, unknowns)), uv), points, 1e-3);
});

it('projection is the same whether or not it has room to keep every patch', () => {
  const { net, samples } = problemOn('patch', [3, 3], 200);
  const target = { ...net, control: expand(net, leastSquares(net, [samples], 1).unknowns) };
  const starts = samples.uv.map((t) => 0.5 + (t - 0.5) / 2);
  const alone = listPoints(samples.points).map(
    (point, i) =>
      project(target, Float64Array.from(point), starts.slice(2 * i, 2 * i + 2), DESCENT).distances[0],
  );
  expect([...project(target, samples.points, starts, DESCENT).distances]).toEqual(alone);
});
