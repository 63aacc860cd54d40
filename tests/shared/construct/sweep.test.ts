import { describe, expect, test } from 'vitest';
import {
  addScaled,
  cross,
  distance,
  dot,
  length,
  listPoints,
  normalize,
  scale,
  subtract,
} from '../../../shared/core/vector';
import { trackOf } from '../../../shared/document/shape';
import { measureFaces } from '../../../shared/spline/measure';
import { evaluateSurface } from '../../../shared/spline/surface';
import { doubleReflection, FRAME_MODES, frameAt, frameField } from '../../../shared/construct/frames';
import { intersectsItself } from '../../../shared/mesh/intersection';
import { SWEEP_TOLERANCE, sweepTrack } from '../../../shared/construct/skin';
import { DEFAULT_SWEEP, sweepMesh } from '../../../shared/construct/sweep';
import { withAgreeingNormals } from '../../../shared/tessellate/normals';
import { expectClose } from '../../support/close';
import { bspline, circle, expectSound, polyline, survey } from '../../support/solids';

const { PI, cos, sin } = Math;
const sweep = (profile, path, options = {}) => sweepMesh(profile, path, { ...DEFAULT_SWEEP, ...options });
const faces = (profile, path, options = {}) => sweepTrack(profile, path, { ...DEFAULT_SWEEP, ...options });
const CORNERS = [
  [1, 1],
  [-1, 1],
  [-1, -1],
  [1, -1],
];
const square = (half) =>
  polyline(
    CORNERS.map(([x, y]) => [half * x, half * y]),
    true,
  );
const through = (count, at, closed, steps = 4) => {
  const points = Array.from({ length: count }, (_, i) => at(i / (closed ? count : count - 1)));
  return trackOf({ type: 'through', points, tangents: points.map(() => null), closed }, steps);
};
const knotAt = (t) => [
  (0.6 + 0.3 * cos(7 * t)) * cos(2 * t),
  (0.6 + 0.3 * cos(7 * t)) * sin(2 * t),
  0.3 * sin(7 * t),
];
const trefoil = through(
  24,
  (s) => [sin(2 * PI * s) + 2 * sin(4 * PI * s), cos(2 * PI * s) - 2 * cos(4 * PI * s), -sin(6 * PI * s)],
  true,
  8,
);

describe('frames', () => {
  test('on a (2, 7) torus knot, the frame returns turned by 2.875712 rad and the end rings coincide', () => {
    const path = through(700, (s) => knotAt(2 * PI * s), true, 1);
    expect(Math.abs(frameField(path, DEFAULT_SWEEP).mismatch)).toBeCloseTo(2.875712, 5);
    const { rings, mesh } = sweep(square(0.02), path);
    expect(rings.at(-1)).toEqual(rings[0]);
    expect(survey(mesh)).toMatchObject({ open: 0, miswound: 0, euler: 0 });
  });

  test('double reflection in 256 steps is within 2.1e-5 of the exact frame', () => {
    const at = (t) => ({
      point: knotAt(t),
      tangent: normalize(subtract(knotAt(t + 1e-5), knotAt(t - 1e-5))),
    });
    const start = normalize(cross(at(0).tangent, [1, 0, 0]));
    let up = start;
    for (let i = 0; i < 256; i++)
      up = doubleReflection(up, at((2 * PI * i) / 256), at((2 * PI * (i + 1)) / 256));
    expect(Math.abs(Math.acos(dot(up, start)) - 2.875712)).toBeLessThan(2.1e-5);
  });

  test('the mismatch is spread evenly by length, and the switch leaves the step open', () => {
    const { rings, mismatch } = sweep(square(0.2), trefoil);
    const rates = rings
      .slice(1, -1)
      .map((ring, i) => (ring.roll - rings[i].roll) / distance(ring.origin, rings[i].origin));
    const whole = frameField(trefoil, DEFAULT_SWEEP).length;
    expect(Math.abs(mismatch)).toBeGreaterThan(10);
    expectClose(
      rates.map((rate) => (rate * whole * 180) / PI / mismatch),
      rates.map(() => 1),
      2e-3,
    );
    expect(survey(sweep(square(0.2), trefoil, { closeSeam: false }).mesh).open).toBe(8);
  });

  test.each([
    ['minimal', 35.91],
    ['frenet', 0],
    ['fixed', 0],
  ])('along a helix, %s frames roll by %f° a turn', (frames, roll) => {
    const helix = through(301, (s) => [6.35 * cos(6 * PI * s), 6.35 * sin(6 * PI * s), 12 * s], false);
    const field = frameField(helix, { frames, axis: [0, 0, 1] });
    const [a, b] = [100, 200].map((place) => frameAt(field.at(place)).normal);
    expect((Math.atan2(length(cross(a, b)), dot(a, b)) * 180) / PI).toBeCloseTo(roll, 1);
  });

  const awkward = {
    'a flat S with a straight stretch': bspline([
      [0, 2],
      [0, 0],
      [2, 0],
      [3, 0],
      [4, 0],
      [5, 0],
      [6, 0],
      [8, 0],
      [8, -2],
    ]),
    'a path that starts along z': bspline([
      [0, 0, 0],
      [0, 0, 2],
      [2, 0, 4],
      [4, 1, 4],
    ]),
    'a straight path': polyline(
      [
        [0, 0],
        [0, 5],
      ],
      false,
      4,
    ),
  };
  describe.each(FRAME_MODES)('%s', (frames) => {
    test.each(Object.keys(awkward))('never flips on %s', (name) => {
      const { rings, mesh } = sweep(square(0.1), awkward[name], { frames, axis: [0, 0, 1] });
      expect(
        Math.min(...rings.slice(1).map((ring, i) => dot(ring.binormal, rings[i].binormal))),
      ).toBeGreaterThan(0.9);
      expectSound(mesh);
      expect(survey(mesh)).toMatchObject({ open: 0, miswound: 0, euler: 2 });
    });
  });
});

describe('meshes', () => {
  test('a torus is closed, and its volume tends to 12.337', () => {
    const errors = [20, 40, 80].map((steps) => {
      const found = survey(sweep(circle(0.5, steps), circle(2.5, steps)).mesh);
      expect(found).toMatchObject({ open: 0, miswound: 0, euler: 0 });
      return 12.337 - found.volume;
    });
    expectClose([errors[0] / errors[1], errors[1] / errors[2]], [4, 4], 0.02);
  });

  test('a corner is mitred, keeps the radius on both legs, and stays sharp', () => {
    const legs = [
      [0, 1, 0],
      [0, 20, 0],
      [10, 25, 0],
    ];
    const { mesh } = sweep(circle(0.3, 16), polyline(legs), { caps: false });
    const off = (point, leg) => {
      const along = normalize(subtract(legs[leg + 1], legs[leg]));
      const arm = subtract(point, legs[leg]);
      return addScaled(arm, along, -dot(arm, along));
    };
    const normals = listPoints(mesh.normals);
    const points = listPoints(mesh.positions);
    const corner = points.filter((point) => distance(point, legs[1]) < 1);
    // Each leg has its own ring there, but for the two vertices on the hinge, where the normals agree.
    expect(corner).toHaveLength(30);
    for (const point of corner)
      expectClose([length(off(point, 0)), length(off(point, 1))], [0.3, 0.3], 1e-12);
    points.forEach((point, i) => expectClose(scale(normals[i], 0.3), off(point, i < 32 ? 0 : 1), 1e-12));
  });

  test('it faces outward whichever way its curves run, and inward when flipped', () => {
    const line = [
      [0, 0, 0],
      [1, 2, 2],
    ];
    for (const corners of [CORNERS, CORNERS.toReversed()]) {
      for (const ends of [line, line.toReversed()]) {
        for (const flip of [false, true]) {
          const { mesh } = sweep(polyline(corners, true), polyline(ends), { flip });
          expectSound(mesh);
          expect(survey(mesh)).toEqual({
            open: 0,
            miswound: 0,
            euler: 2,
            volume: expect.closeTo(flip ? -12 : 12, 9),
          });
        }
      }
    }
  });

  test('twist turns the far end, and a scale of zero closes it to a point', () => {
    const line = polyline([
      [0, 0, 0],
      [0, 0, 3],
    ]);
    const { rings } = sweep(square(1), line, { twist: 90 });
    expectClose(rings.at(-1).x, rings[0].y, 1e-12);
    expect(survey(sweep(square(1), line, { scale: [1, 0] }).mesh)).toEqual({
      open: 0,
      miswound: 0,
      euler: 2,
      volume: expect.closeTo(4, 9),
    });
  });

  test('cusps and halts give a finite mesh', () => {
    const cusp = trackOf(
      {
        type: 'bezier',
        points: [
          [0, 0, 0],
          [2, 2, 0],
          [0, 2, 0],
          [2, 0, 0],
        ],
        closed: false,
      },
      16,
    );
    const halt = bspline([
      [0, 0],
      [0, 0],
      [0, 0],
      [1, 1],
      [2, 0],
      [2, 0],
      [2, 0],
      [0, -3],
    ]);
    for (const path of [
      cusp,
      halt,
      polyline([
        [0, 0],
        [1, 0],
        [0, 0],
      ]),
    ]) {
      for (const frames of FRAME_MODES)
        expectSound(withAgreeingNormals(sweep(circle(0.1, 8), path, { frames }).mesh));
    }
  });

  test('a tube wider than its bends folds, and one that crosses itself is found', () => {
    const bend = bspline([
      [0, 0],
      [4, 0],
      [4, 0.5],
      [0, 0.5],
    ]);
    expect([0.4, 0.01].map((radius) => sweep(circle(radius, 12), bend).folds)).toEqual([true, false]);
    const loop = (lift) =>
      bspline([
        [-4, 0, 0],
        [6, 0, 0],
        [6, 6, lift],
        [0, 6, lift],
        [0, -4, lift],
      ]);
    expect([0, 3].map((lift) => intersectsItself(sweep(circle(0.3, 12), loop(lift)).mesh))).toEqual([
      true,
      false,
    ]);
  });

  test('a mesh over the limit is refused before it is made', () => {
    expect(() => sweep(circle(1, 100_000), circle(5, 100_000))).toThrow(/over the limit/);
  });
});

describe('spline faces', () => {
  test('a torus is exact', () => {
    const { area, volume } = measureFaces(faces(circle(0.5, 8), circle(2.5, 8)).faces);
    expectClose([area, volume], [5 * PI ** 2, 1.25 * PI ** 2], 1e-7);
  });

  test('a tube along a knot keeps its radius within the tolerance', () => {
    const [{ surface }] = faces(circle(0.3, 8), trefoil).faces;
    for (let i = 0; i < 200; i++) {
      const { point } = evaluateSurface(surface, i / 200, (i * 0.37) % 1);
      const stray = distance(point, trefoil.at((i / 200) * trefoil.pieces).point) - 0.3;
      expect(Math.abs(stray)).toBeLessThan(SWEEP_TOLERANCE * trefoil.size);
    }
  });

  test('capped faces enclose what the mesh does', () => {
    const recipe = [
      square(0.2),
      bspline(
        [
          [0, 0, 0],
          [0, 2, 0],
          [2, 3, 1],
          [4, 1, 1],
        ],
        {},
        800,
      ),
      { twist: 120, scale: [1, 2, 0.5] },
    ];
    const { mesh } = sweep(
      polyline(
        CORNERS.map(([x, y]) => [0.2 * x, 0.2 * y]),
        true,
        16,
      ),
      recipe[1],
      recipe[2],
    );
    expect(measureFaces(faces(...recipe).faces).volume / survey(mesh).volume).toBeCloseTo(1, 3);
  });
});
