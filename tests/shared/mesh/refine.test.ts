import { describe, expect, it } from 'vitest';
import {
  boundaryLoops,
  findTwins,
  halfedgeMesh,
  ringOf,
  validateHalfedges,
} from '../../../shared/mesh/halfedges';
import { compact, meshArea } from '../../../shared/mesh/mesh';
import { shortestPaths } from '../../../shared/mesh/paths';
import { capHoles, fillHoles, puncture, subdivide } from '../../../shared/mesh/refine';
import { topologyOf } from '../../../shared/mesh/topology';
import { gridScan } from '../../support/scans';

const square = (keep?) => halfedgeMesh(compact(gridScan(10, 10, (u, v) => [u, v, 0], keep)));
const framed = () => square((u, v) => Math.max(Math.abs(u - 0.5), Math.abs(v - 0.5)) > 0.2);
const holeOf = (mesh) => boundaryLoops(mesh).find((loop) => loop.length === 16);

describe('adding triangles', () => {
  it.each([
    ['subdividing', (mesh) => subdivide(mesh), 2, 0.84],
    ['filling', (mesh) => fillHoles(mesh, [holeOf(mesh)]), 1, 1],
    ['capping', (mesh) => capHoles(mesh, [{ vertices: holeOf(mesh), centre: [0.5, 0.5, 0] }]), 1, 1],
    // The six triangles at a vertex have an area of 0.03.
    [
      'puncturing',
      (mesh) =>
        puncture(
          mesh,
          mesh.leaving.findIndex((_, v) => ringOf(mesh, v).length === 6),
          0.5,
        ),
      3,
      0.84 - 0.03 / 4,
    ],
  ])('keeps the connectivity true when %s', (_, change, loops, area) => {
    const mesh = change(framed());
    expect(validateHalfedges(mesh)).toEqual([]);
    expect(mesh.twins).toEqual(findTwins(mesh));
    expect(topologyOf(mesh)).toMatchObject({ genus: 0, loops: { length: loops } });
    expect(meshArea(mesh)).toBeCloseTo(area, 12);
  });
});

describe('shortest paths', () => {
  it('measure the way from one side of a square, nearest first', () => {
    const mesh = square();
    const xs = Array.from(mesh.leaving, (_, vertex) => mesh.positions[3 * vertex]);
    const { distances, order } = shortestPaths(
      mesh,
      [...xs.keys()].filter((vertex) => xs[vertex] === 0),
    );
    xs.forEach((x, vertex) => expect(distances[vertex]).toBeCloseTo(x, 12));
    expect(order.map((vertex) => xs[vertex])).toEqual(xs.toSorted((a, b) => a - b));
  });
});
