// Faces of every topology that the CAD writers meet, with the number of solids and of faces that each should give.
import { assemble } from '../../../../shared/construct/assemble';
import { trackOf } from '../../../../shared/document/shape';
import { splineTrack } from '../../../../shared/construct/track';
import { add, flattenPoints, rotateAbout } from '../../../../shared/core/vector';
import { unitArc } from '../../../../shared/spline/arc';
import { bezierPieces } from '../../../../shared/spline/bezier';
import { evenBreaks } from '../../../../shared/spline/knots';
import { seededRandom } from '../../../../shared/core/random';
import { DEFAULT_REVOLUTION, revolveTrack } from '../../../../shared/construct/revolution';
import { sweepTrack } from '../../../../shared/construct/skin';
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
const circle = (radius, centre = [0, 0, 0]) =>
  trackOf({ type: 'circle', centre, normal: [0, 0, 1], radius }, 32);
const revolved = (profile, options = {}) => revolveTrack(profile, { ...DEFAULT_REVOLUTION, ...options });
const swept = (profile, path, options = {}) => sweepTrack(profile, path, { ...DEFAULT_SWEEP, ...options });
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
const washer = () => drawn('polyline', pairs(1, 0, 3, 0, 3, 1, 1, 1), true);

/** An arc in the plane z = 0, between two fractions of a turn. */
function arc([x, y], radius, from, to) {
  const { knots, points, weights } = unitArc(to - from);
  const placed = points.map(([c, s]) =>
    add([x, y, 0], rotateAbout([0, 0, 1], 2 * Math.PI * from, [radius * c, radius * s, 0])),
  );
  return splineTrack({ degree: 2, knots, points: flattenPoints(placed), weights, closed: false }, 8);
}
/** Lines and right-angled arcs, as rational quadratics. Each piece is its end, after its corner if it is an arc. */
function outline(start, ...pieces) {
  const [points, weights] = [[start], [1]];
  for (const piece of pieces) {
    const [from, to] = [points.at(-1), piece.slice(-2)];
    points.push(piece.length > 2 ? piece.slice(0, 2) : from.map((x, c) => (x + to[c]) / 2), to);
    weights.push(piece.length > 2 ? Math.SQRT1_2 : 1, 1);
  }
  const curve = bezierPieces(
    points.map(([x, y]) => [x, y, 0]),
    2,
    String(start) === String(points.at(-1)),
  );
  return splineTrack({ ...curve, weights: Float64Array.from(weights) }, 8);
}
const hollowProfile = () =>
  outline([0, -3], [3, -3, 3, 0], [3, 3, 0, 3], [0, 2], [2, 2, 2, 0], [2, -2, 0, -2], [0, -3]);
const grooved = () => outline([1, 0], [6, 0], [6, 2], [5, 2, 5, 3], [5, 4, 6, 4], [6, 6], [1, 0]);
const cup = () => drawn('polyline', pairs(0, 0, 2, 0, 2, 5));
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

/** Loose faces, or what a maker gave, which then has a body of its own. */
const shape =
  (solids) =>
  (given, count = 1, kinds = {}) => ({
    ...(given.draft ? { faces: given.faces, body: assemble(given.draft) } : { faces: given }),
    solids,
    count,
    kinds,
  });
const [sheet, solid] = [shape(0), shape(1)];
const teardrop = (x) => drawn('bezier', pairs(x, 0, x + 4, 3, x + 4, -3), true);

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
  tube: () => sheet([{ surface: tube() }], 2),
  'trimmed tube': () => sheet([{ surface: tube(), trim: bandTrim() }], 2),
  'tube with a hole across its seam': () =>
    sheet([{ surface: tube(), trim: [polygon(0, 0, 1, 0, ...notch(1, 1), 1, 1, 0, 1, ...notch(0, -1))] }], 2),
  pebble: () => solid([{ surface: pebble() }], 2),
  'pebble inside out': () => solid([{ surface: pebble(), reversed: true }], 2),
  'pebble with a hole': () =>
    sheet(
      [
        {
          surface: pebble(),
          trim: [polygon(0, 0, 1, 0, 1, 1, 0, 1), backwards(ring(0.4, 0.5, () => 0.1, 50))],
        },
      ],
      2,
    ),
  'pebble without one pole': () =>
    sheet([{ surface: pebble(), trim: [polygon(...bandTrim()[0].subarray(0, 242), 1, 1, 0, 1)] }], 2),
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
  'trimmed faceted patch': () =>
    sheet(
      [
        {
          surface: netSurface(
            (u, v) => [9 * u, 9 * v, 5 * u * u - 4 * v * v * v],
            [evenBreaks(3), evenBreaks(3)],
            [false, false],
            [1, 1],
          ),
          trim: [ring(0.5, 0.5, () => 0.45, 60), backwards(ring(0.5, 0.5, () => 0.2, 60))],
        },
      ],
      12,
    ),
  sphere: () => solid([{ surface: exactSphere(3) }], 2),
  'hollow sphere': () => solid([{ surface: exactSphere(3) }, { surface: exactSphere(2), reversed: true }], 4),
  torus: () => solid([{ surface: exactTorus(2, 0.5) }], 4),
  cone: () => sheet([{ surface: exactCone() }], 2),
  can: () => solid(revolved(can()), 4, { plane: 2, cylinder: 2 }),
  'can of loose faces': () => solid(revolved(can()).faces, 6),
  'can with a doubled corner': () =>
    solid(revolved(drawn('polyline', pairs(0, 0, 2, 0, 2, 0, 2, 5, 0, 5))), 4, { plane: 2, cylinder: 2 }),
  'half a can': () => solid(revolved(can(), { angle: 180 }), 5, { plane: 4, cylinder: 1 }),
  'half a cup': () => sheet(revolved(cup(), { angle: 180 }), 2, { plane: 1, cylinder: 1 }),
  'wedge of a solid can': () =>
    solid(revolved(cup(), { angle: 100, wall: 'solid' }), 5, { plane: 4, cylinder: 1 }),
  'wedge of loose faces': () => solid(revolved(can(), { angle: 100, wall: 'solid' }).faces, 5, { plane: 2 }),
  washer: () => solid(revolved(washer()), 6, { plane: 2, cylinder: 4 }),
  'flipped part of a washer': () =>
    solid(revolved(washer(), { angle: 300, flip: true }), 6, { plane: 4, cylinder: 2 }),
  'spinning top': () =>
    solid(revolved(drawn('polyline', pairs(0, 0, 3, 2, 1, 3, 0, 3))), 5, { plane: 1, cone: 4 }),
  ball: () => solid(revolved(arc([0, 0, 0], 3, 0.75, 1.25)), 2, { sphere: 2 }),
  'hollow ball': () => solid(revolved(hollowProfile()), 4, { sphere: 4 }),
  'funnel with a groove': () => solid(revolved(grooved()), 9, { plane: 1, cone: 2, torus: 2, cylinder: 4 }),
  apple: () => sheet(revolved(arc([1, 0, 0], 3, 0.8, 1.2)), 2, { torus: 2 }),
  ring: () => solid(revolved(circle(1, [3, 1, 0])), 4, { torus: 4 }),
  elbow: () => solid(revolved(circle(1, [3, 1, 0]), { angle: 90 }), 4, { plane: 2, torus: 2 }),
  'revolved teardrop': () => solid(revolved(teardrop(2)), 4),
  'walled bowl, cut open': () =>
    solid(revolved(drawn('bezier', pairs(0, 0, 6, 0, 8, 2, 8, 8)), { angle: 270, wall: 1 }), 5, { plane: 3 }),
  'capped pipe': () => solid(swept(circle(1), bend()), 4, { plane: 2 }),
  'capped pipe of loose faces': () => solid(swept(circle(1), bend()).faces, 4, { plane: 2 }),
  'open pipe': () => sheet(swept(circle(1), bend(), { caps: false }), 2),
  'flipped pipe': () => solid(swept(circle(1), bend(), { flip: true }), 4, { plane: 2 }),
  'swept teardrop': () => solid(swept(teardrop(0), bend()), 4, { plane: 2 }),
  'swept ring': () => solid(swept(circle(1), circle(4)), 4, { torus: 4 }),
  horn: () => solid(swept(circle(1), bend(), { scale: [1, 0] }), 3, { plane: 1 }),
  'twisted bar': () => solid(swept(square(), bend(), { twist: 90 }), 6, { plane: 2 }),
  'twisted bar with a doubled corner': () =>
    solid(
      swept(drawn('polyline', pairs(-1, -1, 1, -1, 1, -1, 1, 1, -1, 1), true), bend(), { twist: 90 }),
      6,
      { plane: 2 },
    ),
  'mitred frame': () => solid(swept(square(), drawn('polyline', pairs(0, 0, 10, 0, 10, 8, 0, 8), true)), 16),
};
