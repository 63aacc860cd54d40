import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { sew } from '../../../shared/brep/sew';
import { seededRandom } from '../../../shared/core/random';
import { distance, dot, length, listPoints, pointAt } from '../../../shared/core/vector';
import { findTwins, NON_MANIFOLD } from '../../../shared/mesh/halfedges';
import { areaVector, meshArea, meshVolume, triangleCount } from '../../../shared/mesh/mesh';
import { countBoundaryLoops } from '../../../shared/mesh/topology';
import { evenBreaks } from '../../../shared/spline/knots';
import { surfaceEvaluator } from '../../../shared/spline/surface';
import { tessellateCurve } from '../../../shared/tessellate/curve';
import { countTriangles, tessellateBody, tessellateFaces } from '../../../shared/tessellate/body';
import { expectClose } from '../../support/close';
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
} from '../../support/faces';
import { exactCone, exactSphere, exactTorus } from '../../support/quadrics';

const tessellateFace = (face, chord?) => tessellateFaces([face], chord);
const countOf = (face, chord?) => countTriangles(sew([face], 0), chord);

function welded({ positions, triangles }) {
  const first = new Map();
  const keys = listPoints(positions).map(String);
  keys.forEach((key, i) => first.has(key) || first.set(key, i));
  return { positions, triangles: triangles.map((i) => first.get(keys[i])) };
}

/** The largest distance between a triangle and the surface at equal parameters, and the worst facing. */
function measure({ surface }, mesh) {
  const evaluate = surfaceEvaluator(surface);
  const normal = new Float64Array(3);
  let [error, facing] = [0, 1];
  for (let t = 0; t < triangleCount(mesh); t++) {
    const corners = [...mesh.triangles.subarray(3 * t, 3 * t + 3)];
    const size = areaVector(mesh, t, normal);
    for (const i of corners) facing = Math.min(facing, dot(normal, pointAt(mesh.normals, i)) / size);
    for (const skipped of [0, 1, 2, 3]) {
      const used = corners.filter((_, k) => k !== skipped);
      const mean = (values, stride, c) =>
        used.reduce((sum, i) => sum + values[stride * i + c], 0) / used.length;
      const onMesh = [0, 1, 2].map((c) => mean(mesh.positions, 3, c));
      error = Math.max(error, distance(onMesh, evaluate(mean(mesh.uvs, 2, 0), mean(mesh.uvs, 2, 1))));
    }
  }
  return { error, facing };
}

const polygonArea = (loop) =>
  loop.reduce(
    (sum, x, k) => (k % 2 ? sum : sum + (x * (loop[(k + 3) % loop.length] - loop.at(k - 1))) / 2),
    0,
  );
const domainArea = ({ uvs, triangles }) =>
  meshArea({
    triangles,
    positions: Float64Array.from({ length: 1.5 * uvs.length }, (_, k) =>
      k % 3 === 2 ? 0 : uvs[k - Math.floor(k / 3)],
    ),
  });

describe.each([
  ['a sphere', { surface: exactSphere(10) }, 0],
  ['a torus', { surface: exactTorus(10, 3) }, 0],
  ['a cone', { surface: exactCone() }, 1],
  ['a closed fit', { surface: pebble() }, 0],
  [
    'a closed fit with a hole',
    { surface: pebble(), trim: [Float64Array.of(0, 0, 1, 0, 1, 1, 0, 1), flowerTrim()[1]] },
    1,
  ],
  ['a trimmed tube', { surface: tube(), trim: bandTrim() }, 2],
  ['a trimmed patch', { surface: hills(), trim: flowerTrim() }, 2],
  ['a reversed patch', { surface: hills(), trim: flowerTrim(), reversed: true }, 2],
])('the mesh of %s', (_, face, rims) => {
  it.each([0.05, 0.01])(
    'stays within %s, without wasting triangles, and faces as its normals do',
    (chord) => {
      const mesh = tessellateFace(face, chord);
      const { error, facing } = measure(face, mesh);
      expect(error).toBeLessThanOrEqual(chord);
      expect(error).toBeGreaterThan(chord / 5);
      expect(facing).toBeGreaterThan(0.5);
      expect(countOf(face, chord)).toBe(triangleCount(mesh));
    },
  );

  it('is a manifold with no rims but its own, once equal positions are welded', () => {
    const mesh = welded(tessellateFace(face));
    expect(findTwins(mesh)).not.toContain(NON_MANIFOLD);
    expect(countBoundaryLoops(mesh)).toBe(rims);
  });
});

describe('tessellateFace', () => {
  it('gives a sphere its area, its volume and radial normals, at the poles too', () => {
    const mesh = tessellateFace({ surface: exactSphere(1) }, 7e-4);
    expectClose([meshArea(mesh), meshVolume(mesh)], [4 * Math.PI, (4 * Math.PI) / 3], 1e-3);
    expectClose(mesh.normals, mesh.positions, 1e-9);
    expect(meshVolume(tessellateFace({ surface: exactSphere(1), reversed: true }))).toBeLessThan(0);
  });

  it('needs two triangles for a plate', () => {
    expect(triangleCount(tessellateFace({ surface: plate() }))).toBe(2);
  });

  it('gives the same triangles at any size', () => {
    const counts = [1e-6, 1, 1e6].map((radius) => countOf({ surface: exactSphere(radius) }));
    expect(new Set(counts).size).toBe(1);
  });

  it('keeps the sides of a box sharp, with or without a trim', () => {
    const square = [
      [1, 1],
      [-1, 1],
      [-1, -1],
      [1, -1],
    ];
    const breaks = [evenBreaks(4), evenBreaks(1)];
    const surface = netSurface((u, v) => [...square[4 * u], v], breaks, [true, false], [1, 1]);
    for (const face of [{ surface }, { surface, trim: bandTrim() }]) {
      const mesh = tessellateFace(face);
      expectClose(measure(face, mesh).facing, 1, 1e-9);
      expect(countBoundaryLoops(welded(mesh))).toBe(2);
    }
  });

  it('closes a seam whose two sides have different vertices', () => {
    const trim = [Float64Array.of(0, 0.1, 1, 0.1, 1, 0.333, 1, 0.9, 0, 0.9, 0, 0.777)];
    expect(countBoundaryLoops(welded(tessellateFace({ surface: tube(), trim })))).toBe(2);
  });

  it('covers exactly a ragged trim, also one that runs along grid lines and through their crossings', () => {
    fc.assert(
      fc.property(fc.nat(), fc.integer({ min: 5, max: 16 }), fc.boolean(), (seed, corners, aligned) => {
        const random = seededRandom(seed);
        const outline = ring(0.5, 0.5, () => 0.3 + 0.2 * random(), corners);
        const trim = [aligned ? outline.map((t) => Math.round(20 * t) / 20) : outline];
        trim.push(backwards(ring(0.5, 0.5, () => 0.05, 4)));
        const mesh = tessellateBody(sew([{ surface: plate(), trim }], 0), 1, () => [20, 10]);
        expectClose(domainArea(mesh), polygonArea(trim[0]) + polygonArea(trim[1]), 1e-9);
        expect(countBoundaryLoops(mesh)).toBe(2);
      }),
    );
  });

  it('covers a trim whose hole touches its outline', () => {
    const trim = [Float64Array.of(0, 0, 1, 0, 1, 1, 0, 1), Float64Array.of(0, 0.5, 0.3, 0.6, 0.3, 0.4)];
    expectClose(meshArea(tessellateFace({ surface: plate(), trim })), 2000 * (1 - 0.03), 1e-12);
  });

  it('joins several faces', () => {
    const faces = [{ surface: exactSphere(1) }, { surface: exactTorus(3, 1) }];
    expectClose(meshVolume(tessellateFaces(faces, 1e-3)), (4 * Math.PI) / 3 + 6 * Math.PI ** 2, 2e-3);
  });

  it('refuses a trim that crosses itself, a tolerance of zero, and one too fine to build', () => {
    const trim = [Float64Array.of(0.1, 0.1, 0.9, 0.8, 0.9, 0.1, 0.1, 0.9)];
    expect(() => tessellateFace({ surface: plate(), trim })).toThrow(/crosses itself/);
    expect(() => tessellateFace({ surface: plate() }, 0)).toThrow(/above 0/);
    expect(() => tessellateFace({ surface: hills() }, 1e-12)).toThrow(/over the limit/);
    expect(countOf({ surface: hills() }, 1e-12)).toBeGreaterThan(1e12);
  });
});

describe('tessellateCurve', () => {
  it('spends its points where a large weight puts the bend', () => {
    const line = listPoints(
      tessellateCurve({
        degree: 2,
        knots: Float64Array.of(0, 0, 0, 1, 1, 1),
        points: Float64Array.of(0, 0, 0, 1, 1, 0, 2, 0, 0),
        weights: Float64Array.of(1, 1, 2 ** 31),
        closed: false,
      }),
    );
    expect(line.length).toBeLessThan(2000);
    expect(line.filter(([x]) => x > 0.5 && x < 1.5).length).toBeGreaterThan(10);
  });

  it.each([1e-2, 1e-5])('follows a circle within %s and closes it', (chord) => {
    const { knots, points, weights } = exactCone();
    const base = (values, stride) => values.filter((_, k) => Math.floor(k / stride) % 2 === 0);
    const circle = {
      degree: 2,
      knots: knots[0],
      points: base(points, 3),
      weights: base(weights, 1),
      closed: true,
    };
    const line = listPoints(tessellateCurve(circle, chord));
    const sags = line.slice(1).map((point, k) => 1 - length(point.map((x, c) => (x + line[k][c]) / 2)));
    expect(Math.max(...sags)).toBeLessThanOrEqual(chord);
    expect(Math.max(...sags)).toBeGreaterThan(chord / 3);
    expect(line.at(-1)).toEqual(line[0]);
  });
});
