import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { openPath } from '../../../electron/files/read';
import { usesOf } from '../../../shared/brep/loops';
import { seededRandom } from '../../../shared/core/random';
import { sum } from '../../../shared/core/statistics';
import {
  add,
  angleBetween,
  distance,
  listPoints,
  normalize,
  pointAt,
  rotateAbout,
  scale,
} from '../../../shared/core/vector';
import { fitScan } from '../../../shared/fit/fit';
import { networkMover } from '../../../shared/fit/network/edit';
import { networkFitter } from '../../../shared/fit/network/fitter';
import { DEFAULT_FIT_OPTIONS, isDefaultTolerance, statedTolerance } from '../../../shared/fit/options';
import { findFolds } from '../../../shared/fit/verify/folds';
import { voxelStepOf } from '../../../shared/fit/voxels';
import { scanOf } from '../../../shared/formats/contents';
import { halfedgeMesh } from '../../../shared/mesh/halfedges';
import { meshVolume } from '../../../shared/mesh/mesh';
import { weld } from '../../../shared/mesh/weld';
import { curveEvaluator } from '../../../shared/spline/curve';
import { normalEvaluator } from '../../../shared/spline/differential';
import { surfaceEvaluator } from '../../../shared/spline/surface';
import { tessellateBody } from '../../../shared/tessellate/body';
import { valid } from '../../support/bodies';
import { dataPath, hasData } from '../../support/data';
import { bentPlateScan, cutTubeScan, forkScan, handledScan, voxelScan } from '../../support/implicit';
import {
  gridScan,
  hillScan,
  joinedMeshes,
  meshFrom,
  moved,
  noisy,
  potatoScan,
  sizeOf,
  torusScan,
  trianglesOf,
} from '../../support/scans';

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

const countRims = (body) => countLoops(rimEdges(body));

function countLoops(edges) {
  let rims = [];
  for (const { start, end } of edges) {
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

const bulgeOf = (scan, { bulge }) => bulge.max / sizeOf(scan);
const sharpLength = ({ edges, vertices }) =>
  sum(
    edges.map(
      ({ start, end, sharp }) => Number(sharp) * distance(pointAt(vertices, start), pointAt(vertices, end)),
    ),
  );
const shared = (name) => () => scanOf(openPath(dataPath(`cases/${name}`)));

/** Turned, scaled by up to a thousand either way, and with its triangles and vertices in another order. */
function scrambled(scan, seed) {
  const random = seededRandom(seed);
  const axis = normalize([random() - 0.5, random() - 0.5, random() - 0.5]);
  const [angle, factor] = [2 * Math.PI * random(), 1000 ** (2 * random() - 1)];
  const points = listPoints(scan.positions).map((point) => scale(rotateAbout(axis, angle, point), factor));
  const corners = trianglesOf(scan)
    .map((triangle) => ({ triangle, place: random() }))
    .sort((a, b) => a.place - b.place)
    .flatMap(({ triangle }, t) => [0, 1, 2].map((k) => points[triangle[(t + k) % 3]]));
  return weld(meshFrom(corners, [...corners.keys()]));
}

/** A torus. */
function ring(u, v) {
  const [around, across] = [u, v].map((t) => 2 * Math.PI * (t % 1));
  const out = 1 + 0.35 * Math.cos(across);
  return [out * Math.cos(around), out * Math.sin(around), 0.35 * Math.sin(across)];
}

/** Runs a test on a generated likeness, and on the shared file where that is present. */
function onBoth(title, likeness, file, check) {
  it(`${title}, generated`, () => check(likeness()));
  it.skipIf(!hasData)(`${title}, ${file}`, () => check(shared(file)()));
}

/** Moves control points at corners, along seams, beside them and inside, one after another. */
function expectEditable(scan, fit) {
  let { faces } = fit;
  for (let k = 0; k < 30; k++) {
    const face = (7 * k) % faces.length;
    const index = [0, 1, 2, 3, 8, 9, 10, 11, 20, 30][k % 10];
    const to = add(pointAt(faces[face].surface.points, index), [0.02, -0.03, 0.05]);
    const after = networkMover({ faces, body: fit.body }, face, index)(to);
    expect(distance(pointAt(after[face].surface.points, index), to)).toBeLessThan(1e-12);
    expect(after.filter((each, i) => each !== faces[i]).length).toBeLessThan(16);
    faces = after;
  }
  const { gap, angle } = seamsOf({ faces, body: fit.body });
  expect(gap / sizeOf(scan)).toBeLessThan(1e-12);
  expect(angle).toBeLessThan(1e-8);
}

describe('a network', { timeout: 120_000 }, () => {
  it.each([0, 1, 2, 3, 4, 5])(
    'covers any shape with %i handles, however it is turned, scaled and shuffled',
    (genus) => {
      const shapes = fc.record({
        openings: fc.nat(3),
        thin: fc.boolean(),
        seed: fc.integer({ min: 1, max: 1e6 }),
      });
      fc.assert(
        fc.property(fc.noBias(shapes), (shape) => {
          const { body } = soundNetwork(scrambled(handledScan({ ...shape, genus }), shape.seed));
          expect(countRims(body)).toBe(shape.openings);
          expect(eulerOf(body)).toBe(2 - 2 * genus - shape.openings);
          expect(body.edges.filter(({ sharp }) => sharp)).toEqual([]);
        }),
        { seed: genus, numRuns: 1, endOnFailure: true },
      );
    },
  );

  it('runs its edge over the teeth of a ragged rim', () => {
    const scan = hillScan(100, (u, v) => Math.hypot(u - 0.5, v - 0.5) < 0.48);
    const fit = soundNetwork(scan);
    expect(countRims(fit.body)).toBe(1);
    expect(bulgeOf(scan, fit)).toBeLessThan(0.009);
  });

  it.skipIf(!hasData)('leaves no twist beside the rims of the Stanford bunny', () => {
    const { body } = fitScan(scanOf(openPath(dataPath('scans/stanford-bunny.stl'))));
    expect(findFolds(body.faces, tessellateBody(body), 2e-3)).toEqual([]);
  });

  it('keeps a few pinholes open, and covers many', () => {
    const pricked = (every) =>
      gridScan(120, 60, ring, (u, v) => Math.floor(120 * u) % every !== 3 || Math.floor(60 * v) !== 20);
    const few = soundNetwork(pricked(40));
    expect([countRims(few.body), few.warnings]).toEqual([3, []]);
    const many = soundNetwork(pricked(8));
    expect([countRims(many.body), many.warnings]).toEqual([0, ['Covered 15 small holes in the network.']]);
  });

  it.skipIf(!hasData)('is a sound solid of a real scan that has 33 handles of noise', () => {
    const { body, faults, warnings } = fitScan(scanOf(openPath(dataPath('parts/scan-oiler.glb'))), {
      shape: 'network',
    });
    expect([faults, countRims(valid(body)), eulerOf(body)]).toEqual([[], 0, 0]);
    expect(warnings.join()).toMatch(/33 tiny handles.*shreds.*21 small holes.*outliers/);
  });

  const tetrahedron = meshFrom(
    [
      [0, 0, 0],
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
    ],
    [
      [0, 2, 1],
      [0, 1, 3],
      [0, 3, 2],
      [1, 2, 3],
    ],
  );

  it('has few patches on a plain shape', () => {
    expect(soundNetwork(tetrahedron).faces.length).toBeLessThan(25);
  });

  it('keeps the sharp edges of a plain shape whose first layouts fold', () => {
    const turned = moved(tetrahedron, (point) => rotateAbout(normalize([1, 1, 2]), 1, point));
    expect(sharpLength(soundNetwork(turned).body)).toBeCloseTo(3 + 3 * Math.SQRT2, 1);
  });

  it('shares the patches that are asked for among the parts', () => {
    const scan = joinedMeshes(
      potatoScan(),
      moved(potatoScan(), ([x, y, z]) => [5 + 0.7 * x, 0.7 * y, 0.7 * z]),
    );
    const { faces, body } = fitScan(scan, { patches: 60 });
    expect(valid(body).shells).toHaveLength(2);
    expect(Math.abs(faces.length / 60 - 1)).toBeLessThan(0.15);
  });

  it('is taken for a handle with no options, outward, wherever the scan lies and however it faces', () => {
    const scan = moved(torusScan(), ([x, y, z]) => [
      4e5 - 1e3 * x * (1 + 0.2 * y),
      8e5 + 1e3 * y,
      1e3 * z * (1 + 0.3 * x),
    ]);
    const stages = [];
    const fit = fitScan(scan, {}, { stage: (faces) => stages.push(faces.length) });
    expect([fit.faces[0].shape, fit.sound, fit.toleranceMet]).toEqual(['network', true, true]);
    expect(fit.warnings).toEqual([expect.stringMatching(/faces inward/)]);
    expect(fit.bodies[0].volume / -meshVolume(scan)).toBeCloseTo(1, 2);
    expect(eulerOf(valid(fit.body))).toBe(0);
    expect(stages.length).toBeGreaterThan(1);
    expect(stages.at(-1)).toBe(fit.faces.length);
  });

  it.each([24, 120])('aims at %i patches', (patches) => {
    const { faces } = soundNetwork(potatoScan(), { shape: 'auto', patches });
    expect(Math.abs(faces.length / patches - 1)).toBeLessThan(0.15);
  });

  it('keeps the corners of a rim, and adds knots only where the error is', () => {
    const hill = gridScan(60, 60, (u, v) => [
      u,
      v,
      0.05 * Math.exp(-900 * ((u - 0.3) ** 2 + (v - 0.3) ** 2)),
    ]);
    const { faces, body } = soundNetwork(hill, { patches: 20, tolerance: { value: 0.02, percent: true } });
    for (const corner of [
      [0, 0, 0],
      [1, 0, 0],
      [1, 1, 0],
      [0, 1, 0],
    ]) {
      expect(Math.min(...listPoints(body.vertices).map((vertex) => distance(vertex, corner)))).toBeLessThan(
        1e-3,
      );
    }
    const sizes = faces.map(({ surface }) => surface.points.length / 3).sort((a, b) => a - b);
    expect(sizes[sizes.length >> 1]).toBeLessThanOrEqual(81);
    expect(sizes.at(-1)).toBeGreaterThan(120);
  });

  it('can be edited up to its rims', () => {
    const scan = forkScan(2.5);
    expectEditable(scan, soundNetwork(scan));
  });

  it('keeps the sharp edges of a thin plate, and can be edited along them', () => {
    const scan = bentPlateScan();
    const fit = soundNetwork(scan);
    expect(sharpLength(fit.body)).toBeGreaterThan(640);
    expectEditable(scan, fit);
  });

  it.each([
    [0, 2],
    [0.8, 4],
  ])('keeps the cut ends of a tube with a bore of %d sharp', (bore, loops) => {
    const { body } = soundNetwork(cutTubeScan(bore));
    const sharp = body.edges.filter((edge) => edge.sharp);
    expect(countLoops(sharp)).toBe(loops);
    expect(new Set(sharp.flatMap(({ start, end }) => [start, end])).size).toBe(sharp.length);
  });

  it('stops at noise, and says so', () => {
    const fit = fitScan(noisy(torusScan(1, 0.35, [150, 60]), 0.004), { shape: 'network', patches: 30 });
    expect([fit.sound, fit.toleranceMet]).toEqual([true, false]);
    expect(fit.warnings.join()).toMatch(/scatter/);
    expect(sum(fit.faces.map(({ surface }) => surface.points.length / 3))).toBeLessThan(4000);
  });

  it('calls a scan that passes through itself unsound, with the place', () => {
    const eight = moved(torusScan(1, 0.15, [72, 12]), ([x, y, z]) => {
      const [angle, out] = [Math.atan2(y, x), Math.hypot(x, y) - 1];
      const ahead = normalize([-Math.sin(angle), Math.cos(2 * angle), 0]);
      return [
        2 * Math.cos(angle) + out * ahead[1],
        Math.sin(2 * angle) - out * ahead[0],
        z + 0.05 * Math.sin(angle),
      ];
    });
    const { sound, faults, body } = fitScan(eight, { shape: 'network' });
    valid(body);
    expect(sound).toBe(false);
    expect(faults.every(({ kind, point }) => kind === 'crossing' && Math.hypot(...point) < 0.4)).toBe(true);
  });

  it('refuses too many patches', () => {
    expect(() => fitScan(potatoScan(), { patches: 2001 })).toThrow(/over the limit of 2,000 patches/);
    const isBar = (t) => Math.floor(96 * t) % 4 === 0 || t > 95 / 96;
    const sieve = gridScan(
      96,
      96,
      (u, v) => [u, v, 0],
      (u, v) => isBar(u) || isBar(v),
    );
    expect(() => fitScan(sieve, { shape: 'network' })).toThrow(/over the limit of 2,000 patches/);
    expect(() => fitScan(potatoScan(), { patches: 2.5 })).toThrow(/whole number/);
  });
});

it('a fitter whose patience is spent lays out no more, and says so if it folds', () => {
  // A ring as flat as a foil, whose edges no network rounds.
  const scan = halfedgeMesh(
    weld(
      gridScan(48, 24, (u, v) => {
        const [around, across] = [u, v].map((t) => 2 * Math.PI * (t % 1));
        const out = 1.0002 + Math.cos(across);
        return [out * Math.cos(around), out * Math.sin(around), 0.002 * Math.sin(across)];
      }),
    ),
  );
  const size = sizeOf(scan);
  const piece = { ...scan, vertices: Uint32Array.from(scan.leaving.keys()) };
  const steps = [];
  const { notes } = networkFitter(
    piece,
    { size, share: 1, stepped: true },
    0,
  )({ options: DEFAULT_FIT_OPTIONS, tolerance: size / 100, size }, { progress: (step) => steps.push(step) });
  expect(steps.filter((step) => step === 'Laying out the patches')).toHaveLength(1);
  expect(notes).toEqual([expect.stringContaining('given up')]);
});

describe('with no options', { timeout: 120_000 }, () => {
  onBoth(
    'N1: a fork keeps three rims, with no fold and no bulge',
    () => forkScan(2),
    'vessel.stl',
    (scan) => {
      for (const fit of [fitScan(scan), soundNetwork(scan)]) {
        expect([fit.faults, fit.toleranceMet, countRims(valid(fit.body))]).toEqual([[], true, 3]);
        expect(
          eulerOf(fit.body) - fit.body.faces.reduce((holes, { loops }) => holes + loops.length - 1, 0),
        ).toBe(-1);
        expect(bulgeOf(scan, fit)).toBeLessThan(0.005);
      }
    },
  );

  onBoth('N2: a thin plate keeps its sharp edges', bentPlateScan, 'thin-plate.stl', (scan) => {
    const fit = fitScan(scan);
    expect([fit.sound, fit.toleranceMet]).toEqual([true, true]);
    // Twice around a plate that is a little over 100 long and 60 wide.
    expect(sharpLength(valid(fit.body))).toBeGreaterThan(640);
    expect(bulgeOf(scan, fit)).toBeLessThan(0.004);
  });

  // The ellipsoid of the shared file has an area of 6,686, and so has this sphere, which is turned.
  const radius = Math.sqrt(6686 / 4 / Math.PI);
  const ball = () =>
    moved(
      voxelScan((point) => Math.hypot(...point) - radius, [-26, -26, -27], [26, 26, 27], [1.3, 1.3, 3]),
      (point) => rotateAbout(normalize([1, 2, 3]), 0.7, point),
    );
  onBoth('N3: the steps of voxels count as noise', ball, 'ct-stairs.stl', (scan) => {
    const { faces, bodies, warnings, sound, toleranceMet, body } = fitScan(scan);
    valid(body);
    expect([sound, toleranceMet]).toEqual([true, true]);
    expect(sum(faces.map(({ surface }) => surface.points.length / 3))).toBeLessThan(1000);
    expect(Math.abs(bodies[0].area / 6686 - 1)).toBeLessThan(0.03);
    expect(warnings).toEqual([expect.stringMatching(/steps of voxels.*noise/)]);
  });

  it('N3: a tolerance that is given holds over the steps, even if it is the default', () => {
    const scan = ball();
    const given = fitScan(scan, { tolerance: { value: 1.2, percent: false } });
    expect([given.tolerance, given.toleranceMet, given.warnings]).toEqual([1.2, true, []]);
    expect(isDefaultTolerance(DEFAULT_FIT_OPTIONS.tolerance)).toBe(true);
    expect(isDefaultTolerance(statedTolerance(DEFAULT_FIT_OPTIONS.tolerance))).toBe(false);
  });

  it.each([
    ['a smooth grid', potatoScan],
    [
      'a corrugated sheet',
      () => gridScan(100, 60, (u, v) => [100 * u, 60 * v, 2 * Math.sin(20 * Math.PI * u)]),
    ],
    ['a plate with flat sides', () => bentPlateScan([60, 40])],
    ['a mesh cut from a smooth field', forkScan],
  ])('sees no voxels in %s', (_, make) => {
    const scan = make();
    expect(voxelStepOf(halfedgeMesh(scan), sizeOf(scan))).toBe(0);
  });

  it('keeps one surface where an option asks for it, and says where none can', () => {
    const control = [12, 12];
    expect(fitScan(forkScan(2.5), { control }).faces).toHaveLength(1);
    const { faces, warnings } = fitScan(handledScan({ genus: 1 }), { control });
    expect([faces[0].shape, warnings]).toEqual(['network', [expect.stringMatching(/No one surface/)]]);
    expect(fitScan(forkScan(2.5), { shape: 'network', control }).warnings).toContainEqual(
      expect.stringMatching(/were not used/),
    );
  });
});
