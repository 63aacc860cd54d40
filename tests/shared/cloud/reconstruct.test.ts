import { describe, expect, it } from 'vitest';
import { delaunayTetrahedra } from '../../../shared/cloud/delaunay';
import { meshCloud } from '../../../shared/cloud/reconstruct';
import { seededRandom } from '../../../shared/core/random';
import { cross, dot, listPoints, pointAt, subtract } from '../../../shared/core/vector';
import { validateHalfedges } from '../../../shared/mesh/halfedges';
import { withoutNoiseHandles } from '../../../shared/mesh/handles';
import { gather, meshArea, meshVolume, triangleNormal, vertexCount } from '../../../shared/mesh/mesh';
import { topologyOf } from '../../../shared/mesh/topology';
import {
  areaOf,
  boxCloud,
  cylinder,
  egg,
  onLines,
  panel,
  ring,
  sampled,
  scattered,
} from '../../support/clouds';
import { cloudFrom, gridScan, joinedMeshes, moved } from '../../support/scans';

/** The only piece of a cloud's mesh, which has so many handles and rims. */
function onePiece(cloud, genus, rims) {
  const { pieces, strays } = meshCloud(cloud);
  expect(pieces.map(validateHalfedges)).toEqual([[]]);
  const topology = topologyOf(pieces[0]);
  expect([topology.genus, topology.loops.length]).toEqual([genus, rims]);
  expect(vertexCount(pieces[0]) + pieces[0].others.length / 3 + strays).toBeGreaterThanOrEqual(
    vertexCount(cloud),
  );
  return { ...pieces[0], strays };
}

/** Counter-clockwise as seen from the corner opposite. */
const FACETS = ['132', '023', '031', '012'].map((corners) => [...corners].map(Number));

it('makes tetrahedra whose spheres are empty', () => {
  const random = seededRandom(1);
  const points = Float64Array.from({ length: 900 }, random);
  const { positions, corners, mirrors } = delaunayTetrahedra(points);
  const at = (vertex) => pointAt(positions, vertex);
  expect(new Set(corners).size).toBe(304);
  mirrors.forEach((mirror, facet) => {
    if (mirror < 0) return;
    expect(mirrors[mirror]).toBe(facet);
    const [origin, ...others] = FACETS[facet % 4].map((k) => at(corners[facet - (facet % 4) + k]));
    const [a, b, c] = [...others, at(corners[facet])].map((point) => subtract(point, origin));
    const volume = dot(cross(a, b), c);
    expect(volume).toBeGreaterThan(0);
    const centre = [0, 1, 2].map(
      (k) =>
        (dot(a, a) * cross(b, c)[k] + dot(b, b) * cross(c, a)[k] + dot(c, c) * cross(a, b)[k]) / (2 * volume),
    );
    const behind = subtract(at(corners[mirror]), origin);
    expect(dot(behind, behind)).toBeGreaterThan(2 * dot(behind, centre));
  });
});

describe('a mesh from points', () => {
  it.each([
    ['an egg at random', egg(), scattered(3000), 0, 0, 0],
    ['an egg with noise of half the spacing', egg(), scattered(20_000), 0.35, 0, 0],
    ['a ring at random', ring, scattered(4000), 0.02, 1, 0],
    ['a ring on an exact grid', ring, onLines(25, 60).slice(60), 0, 1, 0],
    ['a ring of 12 by 30 points', ring, onLines(13, 30).slice(30), 0, 1, 0],
    ['a pipe at random', cylinder(20, 100), scattered(4000), 0.02, 0, 2],
    ['a pipe on an exact grid', cylinder(20, 100), onLines(40, 50), 0, 0, 2],
    ['a pipe in slices far apart', cylinder(20, 100), onLines(7, 400), 0.02, 0, 2],
    [
      'a pipe that lacks a slice',
      cylinder(20, 100),
      onLines([0, 0.1, 0.2, 0.3, 0.4, 0.6, 0.7, 0.8, 0.9, 1], 200),
      0.01,
      0,
      2,
    ],
    ['a pipe slit along its length', cylinder(20, 60, 320), scattered(5000), 0.02, 0, 1],
    ['a panel in noisy scan lines', panel, onLines(12, 2000), 0.08, 0, 1],
    ['an exactly flat sheet', (u, v) => [u, v, 0], onLines(30, 30), 0, 0, 1],
  ])('%s', (_, shape, places, noise, genus, rims) => {
    const piece = onePiece(sampled(shape, places, noise), genus, rims);
    expect(Math.abs(meshArea(piece) / areaOf(shape) - 1)).toBeLessThan(noise > 0.1 ? 0.15 : 0.07);
    if (rims === 0) expect(meshVolume(piece)).toBeGreaterThan(0);
  });

  it('has points of the cloud as its vertices, at any size and place', () => {
    for (const factor of [1e-6, 1e6]) {
      const cloud = moved(sampled(ring, scattered(2000)), (p) => p.map((x) => factor * (x + 4e5)));
      const piece = onePiece(cloud, 1, 0);
      expect(piece.positions).toEqual(gather(cloud.positions, piece.vertices, 3));
    }
  });

  it.each([
    [[40, 30, 20], 6000],
    [[60, 40, 2.5], 8000],
  ])('closes a box of %j over its sharp edges', (sides, count) => {
    const piece = onePiece(boxCloud(sides, count, 0.01), 0, 0);
    expect(meshVolume(piece) / (sides[0] * sides[1] * sides[2])).toBeCloseTo(1, 1);
  });

  it('keeps a hole open, and makes none beside a dense spot', () => {
    const spot = scattered(4000, 2).map(([u, v]) => [0.6 + 0.08 * u, 0.4 + 0.15 * v]);
    const cloud = sampled(egg(), [...scattered(2000), ...spot]);
    const holed = listPoints(cloud.positions).filter(([x, y, z]) => Math.hypot(x, y - 20, z) > 12);
    onePiece(cloud, 0, 0);
    onePiece(cloudFrom(holed), 0, 1);
  });

  it.each([0.6, 1.2, 2.2])('closes a dish whose wall thins to %s of the distance between points', (least) => {
    const dish = (u, v) => {
      const [out, turn] = [Math.sqrt(Math.abs(2 * v - 1)), 2 * Math.PI * u];
      const [x, y] = [30 * out * Math.cos(turn), 30 * out * Math.sin(turn)];
      const half = (0.6 * least + 2.5 * Math.sin(Math.PI * out) ** 2) * Math.sqrt(1 - out ** 8);
      return [x, y, (x * x) / 60 + Math.sign(v - 0.5) * half];
    };
    for (const seed of [1, 2]) {
      const { pieces } = meshCloud(sampled(dish, scattered(4000, seed), 0.06));
      expect(pieces.map((piece) => topologyOf(withoutNoiseHandles(piece).piece))).toEqual([
        { genus: 0, loops: [] },
      ]);
      const volume = meshVolume(gridScan(100, 400, dish));
      expect(Math.abs(meshVolume(pieces[0]) / volume)).toBeCloseTo(1, 1);
    }
  });

  it('takes a tightly corrugated sheet for no solid', () => {
    const sheet = (u, v) => [60 * u, 40 * v, 3 * Math.sin(12 * Math.PI * u)];
    onePiece(sampled(sheet, onLines(40, 110), 0.02), 0, 1);
  });

  it.each([10, 12])('leaves a pipe open that has rings of %i points', (around) => {
    for (const rings of [12, 24, 48]) {
      const piece = onePiece(sampled(cylinder(20, 300), onLines(rings, around), 0.02), 0, 2);
      expect(meshArea(piece) / areaOf(cylinder(20, 300))).toBeCloseTo(1, 1);
    }
  });

  it('leaves the ends of a sparse pipe open', () => {
    // With 115 points, 12 lie around it.
    for (const count of [115, 300])
      for (const seed of [1, 2, 3]) onePiece(sampled(cylinder(20, 100), scattered(count, seed)), 0, 2);
  });

  it('opens no egg that is as sparse', () => {
    for (const seed of [1, 2, 3]) onePiece(sampled(egg(), scattered(100, seed)), 0, 0);
  });

  it.each([
    ['most', 400, 8000, 0.1, 0.002],
    ['a third', 8000, 4000, 0.03, 0.05],
  ])('is whole though a spot holds %s of the points', (_, sparse, dense, side, noise) => {
    const spot = scattered(dense, 2).map(([u, v]) => [0.3 + side * u, 0.3 + side * v]);
    expect(onePiece(sampled(egg(), [...scattered(sparse), ...spot], noise), 0, 0).strays).toBe(0);
  });

  it('leaves strays out, and separate things apart', () => {
    const random = seededRandom(5);
    const haze = cloudFrom(Array.from({ length: 150 }, () => [0, 1, 2].map(() => 120 * random() - 60)));
    const whole = sampled(egg(), scattered(6000));
    const piece = onePiece(joinedMeshes(whole, haze), 0, 0);
    expect(piece.strays).toBeGreaterThan(120);
    expect(piece.strays).toBeLessThanOrEqual(150);
    const two = joinedMeshes(
      whole,
      moved(whole, ([x, y, z]) => [x + 66, y, z]),
    );
    expect(meshCloud(two).pieces.map((each) => topologyOf(each))).toEqual(
      [0, 1].map(() => ({ genus: 0, loops: [] })),
    );
  });

  it("faces as the file's normals do, unless they are nonsense", () => {
    const cloud = sampled(cylinder(20, 40, 200), scattered(2000));
    const facing = (normals) => {
      const piece = onePiece({ ...cloud, normals }, 0, 1);
      const [x, , z] = pointAt(piece.positions, piece.triangles[0]);
      return Math.sign(dot(triangleNormal(piece, 0), [x, 0, z]));
    };
    const inward = moved(cloud, ([x, , z]) => [-x / 20, 0, -z / 20]).positions;
    const random = seededRandom(1);
    expect(facing(undefined)).toBe(1);
    expect(facing(inward)).toBe(-1);
    expect(facing(inward.map((x, i) => (Math.floor(i / 3) % 2 ? x : -x)))).toBe(1);
    expect(facing(inward.map(random))).toBe(1);
  });

  it('has no piece where the points are few or on a line', () => {
    expect(meshCloud(sampled(egg(), scattered(8))).pieces).toEqual([]);
    expect(meshCloud(sampled((u) => [u, 2 * u, 0], scattered(500))).pieces).toEqual([]);
  });
});
