import { describe, expect, it } from 'vitest';
import { sum } from '../../../shared/core/statistics';
import { fitScan } from '../../../shared/fit/fit';
import { DEFAULT_FIT_OPTIONS } from '../../../shared/fit/options';
import { repairScan } from '../../../shared/fit/parts';
import { flatten } from '../../../shared/fit/surface/flatten/flatten';
import { surfaceAttempt } from '../../../shared/fit/surface/fitter';
import { fitFixedNet } from '../../../shared/fit/surface/grow';
import { makeNet, surfaceOf } from '../../../shared/fit/surface/net';
import { meanSquare } from '../../../shared/fit/surface/correct';
import { sampler } from '../../../shared/fit/surface/samples';
import { solve } from '../../../shared/fit/surface/solve';
import { unfold } from '../../../shared/fit/surface/unfold';
import { foldTester } from '../../../shared/fit/verify/folds';
import { evenBreaks } from '../../../shared/spline/knots';
import { valid } from '../../support/bodies';
import { gridScan, hillScan, noisy, potato, sizeOf } from '../../support/scans';

const pieceOf = (scan) => repairScan(scan, sizeOf(scan), false).pieces[0];
const taskFor = (scan, share = 1e-3) => ({
  options: DEFAULT_FIT_OPTIONS,
  size: sizeOf(scan),
  tolerance: share * sizeOf(scan),
});

function fixedFit(scan, control, degree = [3, 3]) {
  const parameterization = flatten(pieceOf(scan), 'auto');
  const task = { ...taskFor(scan), parameterization, draw: sampler(parameterization), show: () => {} };
  return fitFixedNet({ ...task, options: { ...task.options, control, degree } }, control);
}

/** In how many cells of a grid over the whole surface the verdict's search finds a fold. */
function countFolds({ net, control }, scan) {
  const foldsIn = foldTester(surfaceOf(net, control), sizeOf(scan));
  const strips = Array.from({ length: 50 }, (_, k) => [k / 50, (k + 1) / 50]);
  return strips.flatMap((inU) => strips.filter((inV) => foldsIn(inU, inV))).length;
}

/** A sheet with a narrow slit, like a closed mouth. */
const slit = gridScan(90, 90, (u, v) => {
  const across = v - 0.5 - 0.15 * Math.sin(5 * u);
  const depth = 0.25 * Math.exp(-(((u - 0.5) / 0.25) ** 2));
  return [u, v - depth * 0.3 * Math.tanh(across / 0.09), -depth * Math.exp(-Math.hypot(across, 0.01) / 0.06)];
});
/** A closed shape with a deep groove on one side. */
const bean = gridScan(72, 96, (u, v) => {
  const across = v - 0.5 - 0.08 * Math.sin(4 * Math.PI * u);
  const depth = 0.6 * Math.sin(Math.PI * u) ** 4;
  const [x, y, z] = potato(u, v - 0.1 * depth * Math.tanh(across / 0.07) * Math.sin(Math.PI * v));
  const kept = 1 - depth * Math.exp(-Math.hypot(across, 0.008) / 0.04);
  return [kept * x, kept * y, z];
});

describe('small folds', () => {
  it.each([
    ['a slit', slit, [20, 20]],
    ['a bean', bean, [20, 24]],
  ])('are taken out of %s, within the tolerance', (_, scan, control) => {
    const folded = fixedFit(scan, control);
    const unfolded = unfold(folded, { smoothing: 1, size: sizeOf(scan) });
    expect(countFolds(folded, scan)).toBeGreaterThan(0);
    expect(countFolds(unfolded, scan)).toBe(0);
    expect(Math.sqrt(meanSquare(unfolded))).toBeLessThan(taskFor(scan).tolerance);
  });

  it.each([
    ['a slit', slit],
    ['a bean', bean],
  ])('are gone from the default fit of %s, which holds its tolerance', (_, scan) => {
    const { body, faults, toleranceMet } = fitScan(scan);
    valid(body);
    expect([faults, toleranceMet]).toEqual([[], true]);
  });

  it('are not sought along the creases of a net of degree 1', () => {
    const creased = fixedFit(slit, [12, 12], [1, 1]);
    expect(unfold(creased, { smoothing: 1, size: sizeOf(slit) })).toBe(creased);
  });

  it('leave a surface that has none untouched', () => {
    const smooth = fixedFit(hillScan(30), [10, 10]);
    expect(unfold(smooth, { smoothing: 1, size: 1.5 })).toBe(smooth);
  });
});

describe('an attempt at one surface', () => {
  it('is not made where the parameterization is badly stretched', () => {
    const fingers = (length) =>
      gridScan(100, 100, (u, v) => {
        const finger = Math.exp(-((Math.hypot((u % 0.5) - 0.25, (v % 0.5) - 0.25) / 0.05) ** 4));
        return [u, v, length * finger];
      });
    expect(surfaceAttempt(pieceOf(fingers(0.1)))).toBeDefined();
    expect(surfaceAttempt(pieceOf(fingers(2.5)))).toBeUndefined();
  });

  it('is given up long before the cap, where the cap is too low for the detail', () => {
    const rippled = gridScan(200, 200, (u, v) => [
      u,
      v,
      0.004 * Math.sin(300 * u * (1 + v)) * Math.sin(90 * v) + 0.02 * Math.sin(60 * u * v),
    ]);
    const nets = [];
    const stage = ([{ surface }]) => nets.push(surface.points.length / 3);
    expect(surfaceAttempt(pieceOf(rippled))(taskFor(rippled, 1e-5), { stage })).toBeUndefined();
    expect(Math.max(...nets)).toBeLessThan(2000);
  });

  it('is kept where only noise is left, which no other model would fit either', () => {
    const scan = noisy(hillScan(60), 0.002);
    expect(surfaceAttempt(pieceOf(scan))(taskFor(scan, 1e-5), {}).shortfall).toMatch(/scatter/);
  });
});

it.each([false, true])('rounds that have paused end as if they had not (robust: %s)', (robust) => {
  const scan = hillScan(30);
  const draw = sampler(flatten(pieceOf(scan), 'auto'));
  const samples = draw({ vertices: 900, interior: 300, controlPoints: 64, support: 1 });
  const net = makeNet('patch', [3, 3], [evenBreaks(5), evenBreaks(5)]);
  const options = { smoothing: 1, rounds: null, robust, size: sizeOf(scan), hopeless: Infinity };
  const [whole, paused] = [false, true].map((ample) =>
    solve(net, samples, { ...options, isAmple: () => ample }),
  );
  expect(paused.control).not.toEqual(whole.control);
  expect(paused.finish().control).toEqual(whole.control);
});

it('a dense rim keeps all its points and its whole weight, which one point to a step bears', () => {
  const rimOf = (along) => {
    const strip = gridScan(along, 6, (u, v) => [u, v, 0]);
    const draw = sampler(flatten(pieceOf(strip), 'auto'));
    return draw({ vertices: 100, interior: 100, controlPoints: 16, support: 1 }).rims;
  };
  const [sparse, dense] = [100, 1500].map(rimOf);
  expect(sparse.weights).not.toContain(0);
  expect(dense.weights.length).toBeGreaterThan(3000);
  expect(sum(dense.weights)).toBeCloseTo(sum(sparse.weights), 10);
  const bearers = [...dense.weights.keys()].filter((i) => dense.weights[i] > 0);
  expect(bearers.length).toBeLessThan(sparse.weights.length);
  const [u, v] = [0, 1].map((k) => bearers.map((i) => dense.uv[2 * i + k]));
  const steps = u.map((_, i) => Math.hypot(u[i] - u.at(i - 1), v[i] - v.at(i - 1)));
  expect(Math.max(...steps)).toBeLessThan(0.01);
});

it('a dense scan of a gentle wave gets as small a net as a sparse one', () => {
  const wave = (u, v) => [u, v, 0.1 * Math.sin(4 * u + v) * Math.cos(3 * v)];
  const [sparse, dense] = [60, 100].map((side) => fitScan(gridScan(side, side, wave)));
  valid(dense.body);
  expect(dense.faces[0].surface.points.length).toBeLessThanOrEqual(sparse.faces[0].surface.points.length);
});
