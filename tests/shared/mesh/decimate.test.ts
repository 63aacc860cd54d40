import { describe, expect, it } from 'vitest';
import { distance, pointAt } from '../../../shared/core/vector';
import { decimate } from '../../../shared/mesh/decimate';
import { findTwins, halfedgeMesh, validateHalfedges } from '../../../shared/mesh/halfedges';
import { meshArea, triangleCount, vertexCount } from '../../../shared/mesh/mesh';
import { hillScan, pipeScan, potatoScan, sizeOf, torusScan } from '../../support/scans';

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
});
