import { describe, expect, it } from 'vitest';
import { distance, pointAt } from '../../../shared/core/vector';
import { decimate } from '../../../shared/mesh/decimate';
import { findTwins, halfedgeMesh, triangleOf, validateHalfedges } from '../../../shared/mesh/halfedges';
import { meshArea, triangleCount, triangleNormal, vertexCount } from '../../../shared/mesh/mesh';
import { repairMesh } from '../../../shared/mesh/repair';
import { gridScan, hillScan, moved, pipeScan, potatoScan, sizeOf, torusScan } from '../../support/scans';

/** V − E + F */
function euler(mesh) {
  const rim = findTwins(mesh).filter((twin) => twin < 0).length;
  return vertexCount(mesh) - (3 * triangleCount(mesh) + rim) / 2 + triangleCount(mesh);
}

describe('decimation', () => {
  it.each([
    ['a sheet in rows', hillScan(100), 1],
    ['a sheet that is first brought down roughly', hillScan(160), 1],
    ['a pipe', pipeScan(), 0],
    ['a ball', potatoScan(), 2],
    ['a torus', torusScan(), 0],
  ])('keeps the topology and the shape of %s', (_, mesh, characteristic) => {
    const coarse = decimate(halfedgeMesh(mesh), 300);
    expect(vertexCount(coarse)).toBeLessThanOrEqual(375);
    expect(validateHalfedges(coarse)).toEqual([]);
    expect(euler(coarse)).toBe(characteristic);
    expect(Math.abs(meshArea(coarse) / meshArea(mesh) - 1)).toBeLessThan(0.04);
    const drifts = Array.from(coarse.representatives, (to, from) =>
      distance(pointAt(coarse.positions, to), pointAt(mesh.positions, from)),
    );
    expect(Math.max(...drifts)).toBeLessThan(0.15 * sizeOf(mesh));
  });

  it('keeps the creases of a can in place when asked to', () => {
    const can = gridScan(120, 90, (u, v) => {
      const radius = Math.min(1, 3 * v, 3 - 3 * v);
      const angle = 2 * Math.PI * (u % 1);
      return [radius * Math.cos(angle), radius * Math.sin(angle), Math.min(1, Math.max(0, 3 * v - 1))];
    });
    const [piece] = repairMesh(can, 0).pieces;
    const isLid = (h) => Math.abs(triangleNormal(piece, triangleOf(h))[2]) > 0.5;
    const creases = [...piece.twins.keys()].filter((h) => isLid(h) && !isLid(piece.twins[h]));
    const coarse = decimate(piece, 600, { creases });
    expect(vertexCount(coarse)).toBeLessThanOrEqual(750);
    expect(validateHalfedges(coarse)).toEqual([]);
    // Every triangle lies in a lid or in the wall; one that cut off the crease would slant.
    const slants = Array.from({ length: triangleCount(coarse) }, (_, t) =>
      Math.abs(triangleNormal(coarse, t)[2]),
    );
    expect(slants.filter((slant) => slant > 0.3 && slant < 1 - 1e-9)).toEqual([]);
  });
});

it('comes to an end on a mesh without area, and merges nothing', () => {
  const line = halfedgeMesh(moved(hillScan(6), ([x]) => [x, 0, 0]));
  expect(decimate(line, 4).triangles).toHaveLength(line.triangles.length);
});
