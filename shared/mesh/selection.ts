// Choosing part of a scan. An element is a triangle or, in a cloud, a point; a region lists elements in rising order.
import { dot } from '../core/vector';
import { buildBvh, elementCount, type Bvh } from './bvh';
import { findTwins, triangleOf } from './halfedges';
import { triangleNormal, type Mesh } from './mesh';
import { elementsInBall } from './nearest';
import type { Hit } from './raycast';
import { heightsAbove, type CuttingPlane } from './section';

/** What picking needs to know of a mesh, worked out once. */
export interface MeshIndex {
  bvh: Bvh;
  twins: Int32Array;
}

export function indexMesh(mesh: Mesh): MeshIndex {
  return { bvh: buildBvh(mesh), twins: findTwins(mesh) };
}

export function elementsWhere(mesh: Mesh, holds: (element: number) => boolean): Uint32Array {
  const found = new Uint32Array(elementCount(mesh));
  let count = 0;
  for (let element = 0; element < found.length; element++) if (holds(element)) found[count++] = element;
  return found.slice(0, count);
}

export type Combination = 'add' | 'subtract' | 'intersect';

export function combine(
  mesh: Mesh,
  region: Iterable<number>,
  how: Combination,
  other: Iterable<number>,
): Uint32Array {
  const member = new Uint8Array(elementCount(mesh));
  for (const element of region) member[element] = 1;
  for (const element of other) member[element] |= 2;
  if (how === 'add') return elementsWhere(mesh, (element) => member[element] > 0);
  return elementsWhere(mesh, (element) => member[element] === (how === 'subtract' ? 1 : 3));
}

/** The mean, over an element's corners, of a value given at the vertices. */
export function meanOver({ triangles }: Mesh, element: number, values: ArrayLike<number>): number {
  if (triangles.length === 0) return values[element];
  return (
    (values[triangles[3 * element]] +
      values[triangles[3 * element + 1]] +
      values[triangles[3 * element + 2]]) /
    3
  );
}

/** The elements whose centres lie behind a plane. */
export function behindPlane(mesh: Mesh, plane: CuttingPlane): Uint32Array {
  const heights = heightsAbove(mesh, plane);
  return elementsWhere(mesh, (element) => meanOver(mesh, element, heights) <= 0);
}

/** The seeds, and every triangle that can be reached from them by steps across edges that `mayStep` allows. */
function flood(
  twins: Int32Array,
  seeds: Iterable<number>,
  mayStep: (from: number, to: number) => boolean,
): number[] {
  const reached = new Uint8Array(twins.length / 3);
  const queue = [...seeds];
  for (const seed of queue) reached[seed] = 1;
  for (const from of queue) {
    for (let h = 3 * from; h < 3 * from + 3; h++) {
      const to = triangleOf(twins[h]);
      if (twins[h] < 0 || reached[to] || !mayStep(from, to)) continue;
      reached[to] = 1;
      queue.push(to);
    }
  }
  return queue;
}

/** Whether the mesh bends by no more than `degrees` from one triangle to another. */
function bendsWithin(mesh: Mesh, degrees: number): (from: number, to: number) => boolean {
  const least = Math.cos((degrees * Math.PI) / 180);
  return (from, to) => dot(triangleNormal(mesh, from), triangleNormal(mesh, to)) >= least;
}

/**
 * What a round brush touches. It spreads over the mesh from the hit, so that it misses the far side of a thin wall,
 * and with `degrees` it stops at edges that bend by more.
 */
export function brushAt(
  mesh: Mesh,
  { bvh, twins }: MeshIndex,
  hit: Hit,
  radius: number,
  degrees?: number,
): number[] {
  const near = elementsInBall(bvh, mesh, hit.point, radius);
  if (mesh.triangles.length === 0) return near;
  const inBall = new Set(near);
  const mayCross = degrees === undefined ? () => true : bendsWithin(mesh, degrees);
  return flood(twins, [hit.element], (from, to) => inBall.has(to) && mayCross(from, to));
}

/** Spreads a region until it meets edges at which the mesh bends by more than `degrees`. */
export function growToSharpEdges(
  mesh: Mesh,
  { twins }: MeshIndex,
  region: Iterable<number>,
  degrees: number,
): number[] {
  return flood(twins, region, bendsWithin(mesh, degrees));
}

/** A notch is not filled across a bend whose cosine is less than this, which keeps the faces of a box apart. */
const GENTLE = 0.8;

/** The region and the triangles that touch it on two sides, which turns a saw-toothed rim into a plain one. */
export function withoutNotches(mesh: Mesh, { twins }: MeshIndex, region: Iterable<number>): number[] {
  const filled = [...region];
  if (mesh.triangles.length === 0) return filled;
  const member = new Uint8Array(elementCount(mesh));
  const touches = new Uint8Array(member.length);
  for (const triangle of filled) member[triangle] = 1;
  for (const from of filled.slice()) {
    for (let h = 3 * from; h < 3 * from + 3; h++) {
      const to = triangleOf(twins[h]);
      if (twins[h] < 0 || member[to] || dot(triangleNormal(mesh, from), triangleNormal(mesh, to)) < GENTLE)
        continue;
      if (++touches[to] === 2) filled.push(to);
    }
  }
  return filled;
}
