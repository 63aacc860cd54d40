import { describe, expect, it } from 'vitest';
import { seededRandom } from '../../../shared/core/random';
import { distance, pointAt } from '../../../shared/core/vector';
import { contractClusters } from '../../../shared/mesh/contraction';
import { halfedgeMesh, validateHalfedges } from '../../../shared/mesh/halfedges';
import { meshArea, submesh, triangleCount, vertexCount } from '../../../shared/mesh/mesh';
import { repairMesh } from '../../../shared/mesh/repair';
import { topologyOf } from '../../../shared/mesh/topology';
import { gridScan, hillScan, noisy, pipeScan, potatoScan, torusScan } from '../../support/scans';

const pieceOf = (mesh) => repairMesh(mesh, 0).pieces[0];

/** With its triangles in any order, and a share of them gone. */
function scrambled(mesh, lost) {
  const random = seededRandom(1);
  const keys = Array.from({ length: triangleCount(mesh) }, random);
  const kept = [...keys.keys()].filter((t) => keys[t] >= lost).sort((a, b) => keys[a] - keys[b]);
  return submesh(mesh, Uint32Array.from(kept));
}

/** A torus whose tube has that radius. */
const ring = (around, across, radius) =>
  gridScan(around, across, (u, v) => {
    const [a, b] = [u, v].map((t) => 2 * Math.PI * (t % 1));
    const reach = 1 + radius * Math.cos(b);
    return [reach * Math.cos(a), reach * Math.sin(a), radius * Math.sin(b)];
  });

describe('contracting clusters', () => {
  it.each([
    ['a sheet in rows', hillScan(80)],
    ['a rough sheet', noisy(hillScan(80), 0.01)],
    ['a sheet in no order, with holes', scrambled(hillScan(80), 0.002)],
    ['a pipe', pipeScan()],
    ['a ball in no order', scrambled(potatoScan(), 0)],
    ['a torus', torusScan()],
    ['a ring thinner than the clusters', ring(600, 8, 0.01)],
  ])('keeps the topology and the rims of %s', (_, scan) => {
    const piece = pieceOf(scan);
    const radius = 4 * Math.sqrt(meshArea(piece) / vertexCount(piece));
    const coarse = contractClusters(piece, radius);
    expect(validateHalfedges(coarse)).toEqual([]);
    const [before, after] = [piece, coarse].map(topologyOf);
    const lengthsOf = ({ loops }) => loops.map((loop) => loop.length).sort((a, b) => a - b);
    expect([after.genus, lengthsOf(after)]).toEqual([before.genus, lengthsOf(before)]);
    expect(vertexCount(coarse)).toBeLessThan(0.4 * vertexCount(piece));
    const drifts = Array.from(coarse.representatives, (to, from) =>
      distance(pointAt(coarse.positions, to), pointAt(piece.positions, from)),
    );
    expect(Math.max(...drifts)).toBeLessThanOrEqual(2 * radius);
  });

  it('gives up on a handle that the clusters are too large for', () => {
    expect(contractClusters(halfedgeMesh(pieceOf(ring(40, 20, 0.4))), 10)).toBeUndefined();
  });

  it('gives up on a ball that one cluster would swallow', () => {
    expect(contractClusters(pieceOf(potatoScan()), 100)).toBeUndefined();
  });
});
