import fc from 'fast-check';
import { expect, test } from 'vitest';
import { add, cross, distance, length } from '../../../shared/core/vector';
import { gripsOf, moveGrips, withSmoothness } from '../../../shared/document/grips';
import {
  appendPoint,
  insertPoint,
  removePoints,
  restyle,
  reverseShape,
  setClosed,
  shapeOn,
} from '../../../shared/document/reshape';
import { curveOf } from '../../../shared/document/shape';
import { evaluateCurve } from '../../../shared/spline/curve';
import { areKnots } from '../../../shared/formats/knot/geometry';
import { expectClose } from '../../support/close';

const POINTS = [
  [0, 0, 0],
  [2, 3, 1],
  [5, 3, -1],
  [6, 0, 0],
  [4, -2, 2],
  [1, -3, 0],
  [-2, -2, 1],
];
const SHARES = Array.from({ length: 21 }, (_, i) => i / 20);
const trace = (shape, shares = SHARES) => shares.map((t) => evaluateCurve(curveOf(shape), t)[0]);
const place = fc.double({ min: 0, max: 7, noNaN: true });

/** With uneven knots, from earlier insertions. */
const bsplines = fc
  .tuple(
    fc.integer({ min: 2, max: 7 }),
    fc.integer({ min: 1, max: 6 }),
    fc.boolean(),
    fc.boolean(),
    fc.array(place, { maxLength: 3 }),
  )
  .map(([count, degree, closed, clamped, places]) =>
    places.reduce((shape, at) => insertPoint(shape, at).shape, {
      type: 'bspline',
      points: POINTS.slice(0, count),
      degree,
      closed,
      clamped,
    }),
  );

test('inserting a point leaves any B-spline as it was', () => {
  fc.assert(
    fc.property(bsplines, place, (shape, at) => {
      const finer = insertPoint(shape, at);
      expect(finer.shape.points).toHaveLength(shape.points.length + 1);
      expect(finer.shape.points[finer.index]).toBeDefined();
      expectClose(trace(finer.shape), trace(shape), 1e-10);
    }),
    { numRuns: 200 },
  );
});

test('a B-spline runs backward when reversed, and keeps sound knots when points go', () => {
  fc.assert(
    fc.property(bsplines, fc.nat(6), (shape, index) => {
      expectClose(trace(reverseShape(shape)), trace(shape).reverse(), 1e-10);
      const { knots, degree, points } = curveOf(removePoints(shape, [index % shape.points.length]));
      expect([areKnots(knots, degree), knots.length]).toEqual([true, points.length / 3 + degree + 1]);
    }),
    { numRuns: 200 },
  );
});

test.each([false, true])('the other kinds keep their shape too (closed: %s)', (closed) => {
  const [bezier, cubics, polyline, through] = ['bezier', 'cubics', 'polyline', 'through'].map((type) =>
    shapeOn(type, POINTS, closed),
  );
  expectClose(trace(insertPoint(bezier, 0.4).shape), trace(bezier), 1e-12);
  const pieces = closed ? 7 : 6;
  for (const shape of [cubics, polyline]) {
    const finer = insertPoint(shape, pieces - 0.75).shape;
    const last = SHARES.map((t) => (pieces + t) / (pieces + 1));
    expectClose(
      trace(finer, last),
      trace(
        shape,
        SHARES.map((t) => (pieces - 0.75 + 0.75 * t) / pieces),
      ),
      1e-12,
    );
  }
  const { shape, index } = insertPoint(through, 1.5);
  expect(shape.points.toSpliced(index, 1)).toEqual(POINTS);
  expect(distance(shape.points[index], POINTS[index])).toBeLessThan(
    distance(POINTS[index - 1], POINTS[index]),
  );
  for (const each of [bezier, cubics, polyline, through])
    expectClose(trace(reverseShape(each)), trace(each).reverse(), 1e-10);
});

test('a smooth joint keeps its handles in line, and a corner does not', () => {
  const pull = (shape) =>
    moveGrips(shape, [{ index: 2, part: 'after' }], (at) => add(at, [0, 2, 0])).handles[2];
  const smooth = shapeOn('cubics', POINTS);
  const corner = { ...smooth, handles: smooth.handles.map((handles) => withSmoothness(handles, false)) };
  expect(length(cross(pull(smooth).before, pull(smooth).after))).toBeLessThan(1e-12);
  expect(length(pull(smooth).before)).toBeCloseTo(length(smooth.handles[2].before), 12);
  expect(pull(corner).before).toEqual(corner.handles[2].before);
  const { before, after } = withSmoothness(pull(corner), true);
  expect(length(cross(before, after))).toBeLessThan(1e-12);
});

test('a curve through points leaves its start towards the handle that was dragged there', () => {
  const shape = moveGrips(shapeOn('through', POINTS), [{ index: 0, part: 'after' }], () => [-1, 0, 0]);
  expectClose(gripsOf(shape)[1].position, [-1, 0, 0], 1e-12);
  const [, [x, y, z]] = evaluateCurve(curveOf(shape), 0, 1);
  expectClose([Math.sign(x), y, z], [-1, 0, 0], 1e-9);
});

test('cubic pieces that are only clicked are straight, the closing one too', () => {
  const corners = [
    [0, 0, 0],
    [3, 0, 0],
    [3, 3, 0],
  ];
  const drawn = corners.slice(1).reduce(appendPoint, shapeOn('cubics', [corners[0]]));
  expectClose(trace(setClosed(drawn, true)), trace(shapeOn('polyline', corners, true)), 1e-12);
});

test.each([true, false])('drawing on keeps inserted knots, with clamped ends or not (%s)', (clamped) => {
  const plain = { ...shapeOn('bspline', POINTS), clamped };
  const finer = insertPoint(insertPoint(plain, 0.3).shape, 1.7).shape;
  const [plainer, longer] = [plain, finer].map((shape) => appendPoint(shape, [-5, 4, 0]));
  expect(longer.points.slice(0, -1)).toEqual(finer.points);
  expectClose(trace(longer).flat(), trace(plainer).flat(), 1e-12);
  expectClose(trace(removePoints(longer, [longer.points.length - 1])).flat(), trace(finer).flat(), 1e-12);
  expectClose(trace(setClosed(setClosed(finer, true), false)).flat(), trace(finer).flat(), 1e-12);
  expect(restyle(finer, { clamped: !clamped }).knots.slice(3, -3)).toEqual(finer.knots.slice(3, -3));
});

test('a B-spline that is taken back to its first point keeps no knots, and can be drawn on', () => {
  const line = insertPoint(shapeOn('bspline', POINTS.slice(0, 2)), 0.5).shape;
  const dot = removePoints(line, [1, 2]);
  expect(dot.knots).toBeUndefined();
  expectClose(trace(appendPoint(dot, POINTS[1]), [0, 1]).flat(), POINTS.slice(0, 2).flat(), 1e-12);
});
