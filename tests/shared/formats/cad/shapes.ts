// Faces of every topology that the CAD writers meet, with the number of solids and of faces that each should give.
import { trackOf } from '../../../../shared/document/shape';
import { evenBreaks } from '../../../../shared/spline/knots';
import { seededRandom } from '../../../../shared/core/random';
import { DEFAULT_REVOLUTION, revolveFaces } from '../../../../shared/construct/revolution';
import { sweepFaces } from '../../../../shared/construct/skin';
import { DEFAULT_SWEEP } from '../../../../shared/construct/sweep';
import {
  backwards,
  bandTrim,
  flowerTrim,
  hills,
  netSurface,
  pebble,
  plate,
  ring,
  tube,
} from '../../../support/faces';
import { exactCone, exactSphere, exactTorus } from '../../../support/quadrics';

const drawn = (type, points, closed = false, more = {}) =>
  trackOf({ type, points: points.map(([x, y, z = 0]) => [x, y, z]), closed, ...more }, 8);
const circle = (radius) => trackOf({ type: 'circle', centre: [0, 0, 0], normal: [0, 0, 1], radius }, 32);
const revolved = (profile, options = {}) => revolveFaces(profile, { ...DEFAULT_REVOLUTION, ...options });
const swept = (profile, path, options = {}) =>
  sweepFaces(profile, path, { ...DEFAULT_SWEEP, ...options }).faces;
const polygon = (...numbers) => Float64Array.from(numbers);
const pairs = (...numbers) => numbers.flatMap((x, k) => (k % 2 ? [] : [[x, numbers[k + 1]]]));

const square = () => drawn('polyline', pairs(-1, -1, 1, -1, 1, 1, -1, 1), true);
const bend = () =>
  drawn('bezier', [
    [0, 0, 0],
    [10, 0, 2],
    [12, 8, 6],
    [10, 16, 0],
  ]);
const can = () => drawn('polyline', pairs(0, 0, 2, 0, 2, 5, 0, 5));

/** A rim with teeth about as large as the tolerance of a trim edge, and holes smaller than that just inside it. */
function roughTrim(seed = 7) {
  const random = seededRandom(seed);
  const specks = [0, 1, 2, 3, 4, 5, 6, 7].map((k) => (k * Math.PI) / 4);
  const rim = ring(
    0.5,
    0.5,
    (a) => 0.4 + (specks.some((s) => Math.abs(a - s) < 1e-9) ? 0.0012 : 0.0012 * random()),
    1200,
  );
  const holes = specks.map((a) => ring(0.5 + 0.401 * Math.cos(a), 0.5 + 0.401 * Math.sin(a), () => 4e-5, 3));
  return [rim, ...holes.map(backwards)];
}

/** Two pads joined by a neck, with a slit, each far narrower than the tolerance of a trim edge. */
function pinchedTrim() {
  const waist = (u) => 5e-5 + 0.6 * Math.abs(u - 0.5) * (1 + 0.2 * Math.sin(90 * u)) ** 2 * Math.abs(u - 0.5);
  const us = [...evenBreaks(200)].map((t) => 0.1 + 0.8 * t);
  return [
    polygon(
      ...us.flatMap((u) => [u, 0.5 + 0.1 * Math.sin(9 * u) - waist(u)]),
      ...us.toReversed().flatMap((u) => [u, 0.5 + 0.1 * Math.sin(9 * u) + waist(u)]),
    ),
  ];
}

const notch = (u, side) => [
  u,
  0.5 - 0.1 * side,
  u - 0.08 * side,
  0.5 - 0.05 * side,
  u - 0.08 * side,
  0.5 + 0.05 * side,
  u,
  0.5 + 0.1 * side,
];
const sheet = (faces, count = 1) => ({ faces, solids: 0, count });
const solid = (faces, count = 1) => ({ faces, solids: 1, count });

export const SHAPES = {
  patch: () => sheet([{ surface: hills() }]),
  'patch with a hole': () => sheet([{ surface: hills(), trim: flowerTrim() }]),
  'reversed patch': () => sheet([{ surface: hills(), trim: flowerTrim(), reversed: true }]),
  'patch with a rough rim': () => sheet([{ surface: hills(), trim: roughTrim() }]),
  'pinched patch': () => sheet([{ surface: hills(), trim: pinchedTrim() }]),
  'island in a hole': () =>
    sheet([{ surface: hills(), trim: [...flowerTrim(), ring(0.45, 0.55, () => 0.05, 40)] }], 2),
  'plate with a corner cut off': () =>
    sheet([{ surface: plate(), trim: [polygon(0, 0, 0.5, 0, 1, 0, 1, 0.5, 0.8, 1, 0, 1)] }]),
  tube: () => sheet([{ surface: tube() }]),
  'trimmed tube': () => sheet([{ surface: tube(), trim: bandTrim() }]),
  'tube with a hole across its seam': () =>
    sheet([{ surface: tube(), trim: [polygon(0, 0, 1, 0, ...notch(1, 1), 1, 1, 0, 1, ...notch(0, -1))] }]),
  pebble: () => solid([{ surface: pebble() }]),
  'pebble inside out': () => solid([{ surface: pebble(), reversed: true }]),
  'pebble with a hole': () =>
    sheet([
      {
        surface: pebble(),
        trim: [polygon(0, 0, 1, 0, 1, 1, 0, 1), backwards(ring(0.4, 0.5, () => 0.1, 50))],
      },
    ]),
  'pebble without one pole': () =>
    sheet([{ surface: pebble(), trim: [polygon(...bandTrim()[0].subarray(0, 242), 1, 1, 0, 1)] }]),
  'faceted ring': () =>
    sheet(
      [
        {
          surface: netSurface(
            (u, v) => [Math.cos(2 * Math.PI * u), Math.sin(2 * Math.PI * u), v],
            [evenBreaks(5), evenBreaks(2)],
            [true, false],
            [1, 1],
          ),
        },
      ],
      5,
    ),
  sphere: () => solid([{ surface: exactSphere(3) }]),
  'hollow sphere': () => solid([{ surface: exactSphere(3) }, { surface: exactSphere(2), reversed: true }], 2),
  torus: () => solid([{ surface: exactTorus(2, 0.5) }]),
  cone: () => sheet([{ surface: exactCone() }]),
  can: () => solid(revolved(can()), 3),
  'can with a doubled corner': () =>
    solid(revolved(drawn('polyline', pairs(0, 0, 2, 0, 2, 0, 2, 5, 0, 5))), 3),
  'half a can': () => sheet(revolved(can(), { angle: 180 }), 3),
  washer: () => solid(revolved(drawn('polyline', pairs(1, 0, 3, 0, 3, 1, 1, 1), true)), 4),
  'capped pipe': () => solid(swept(circle(1), bend()), 3),
  'open pipe': () => sheet(swept(circle(1), bend(), { caps: false })),
  'flipped pipe': () => solid(swept(circle(1), bend(), { flip: true }), 3),
  horn: () => solid(swept(circle(1), bend(), { scale: [1, 0] }), 2),
  'twisted bar': () => solid(swept(square(), bend(), { twist: 90 }), 6),
  'mitred frame': () => solid(swept(square(), drawn('polyline', pairs(0, 0, 10, 0, 10, 8, 0, 8), true)), 16),
};
