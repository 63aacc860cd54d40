import { describe, expect, it } from 'vitest';
import { cornerOfFacet, delaunayTetrahedra, NONE } from '../../../shared/cloud/delaunay';
import { meshCloud } from '../../../shared/cloud/reconstruct';
import { seededRandom } from '../../../shared/core/random';
import { cross, dot, listPoints, pointAt, subtract } from '../../../shared/core/vector';
import { validateHalfedges } from '../../../shared/mesh/halfedges';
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
import { cloudFrom, joinedMeshes, moved } from '../../support/scans';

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

it('makes tetrahedra whose spheres are empty', () => {
  const random = seededRandom(1);
  const points = Float64Array.from({ length: 900 }, random);
  const { positions, corners, mirrors } = delaunayTetrahedra(points);
  const at = (vertex) => pointAt(positions, vertex);
  expect(new Set(corners).size).toBe(304);
  mirrors.forEach((mirror, facet) => {
    if (mirror === NONE) return;
    expect(mirrors[mirror]).toBe(facet);
    const [origin, ...others] = [0, 1, 2].map((k) => at(cornerOfFacet(corners, facet, k)));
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

  it('leaves the ends of a sparse pipe open', () => {
    for (const seed of [1, 2, 3]) onePiece(sampled(cylinder(20, 100), scattered(300, seed)), 0, 2);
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
