import { KnotworkError, type Warn } from '../core/errors';
import { trimmed, withRoom } from '../core/growth';
import { checkLimit, isUsablePoint } from '../core/limits';
import { formatCount, plural } from '../core/words';
import { areaVector, gather, normalizeAll, triangleCount, vertexCount, type Mesh } from '../mesh/mesh';
import { weld } from '../mesh/weld';
import type { Scan } from './format';
import { triangulatePolygon } from '../mesh/polygon';

/** Collects the vertices and faces of an indexed file. It grows with what is there, whatever a header claims. */
export class MeshBuilder {
  vertexCount = 0;
  private positions = new Float64Array(3 * 1024);
  private triangles = new Uint32Array(3 * 1024);
  private normals?: Float64Array;
  private cornerCount = 0;
  private highestIndex = -1;
  private shortFaces = 0;
  /** For each face of over three corners: where its triangles start, and how many corners it has. */
  private readonly polygons: number[] = [];

  addVertex(x: number, y: number, z: number): void {
    const at = 3 * this.vertexCount++;
    checkLimit('points', this.vertexCount);
    const positions = (this.positions = withRoom(this.positions, at + 3));
    positions[at] = x;
    positions[at + 1] = y;
    positions[at + 2] = z;
  }

  /** Kept only if the file turns out to be a cloud. */
  setNormal(vertex: number, x: number, y: number, z: number): void {
    const normals = (this.normals = withRoom(this.normals ?? new Float64Array(0), this.positions.length));
    normals[3 * vertex] = x;
    normals[3 * vertex + 1] = y;
    normals[3 * vertex + 2] = z;
  }

  /** Adds the face of the first `count` indices. Its vertices may still be to come. */
  addFace(indices: ArrayLike<number>, count: number): void {
    if (count < 3) {
      this.shortFaces++;
      return;
    }
    for (let k = 0; k < count; k++) {
      if (!Number.isInteger(indices[k]) || indices[k] < 0) {
        throw new KnotworkError('format', `A face refers to vertex ${indices[k]}. The file is damaged.`);
      }
      this.highestIndex = Math.max(this.highestIndex, indices[k]);
    }
    if (count > 3) this.polygons.push(this.cornerCount, count);
    checkLimit('triangles', this.cornerCount / 3 + count - 2);
    const triangles = (this.triangles = withRoom(this.triangles, this.cornerCount + 3 * (count - 2)));
    for (let k = 2; k < count; k++) {
      triangles[this.cornerCount++] = indices[0];
      triangles[this.cornerCount++] = indices[k - 1];
      triangles[this.cornerCount++] = indices[k];
    }
  }

  /** In a strip every other triangle is turned over, and a repeated vertex only turns a corner. */
  addStrip(indices: ArrayLike<number>): void {
    for (let k = 2; k < indices.length; k++) {
      const [a, b, c] = [indices[k - 2], indices[k - 1], indices[k]];
      if (a !== b && b !== c && c !== a) this.addFace(k % 2 ? [b, a, c] : [a, b, c], 3);
    }
  }

  /** The welded mesh, without the vertices that are not numbers. Of those in `spare`, it keeps what faces use. */
  finish(warn: Warn, spare: Iterable<number> = []): Scan {
    if (this.highestIndex >= this.vertexCount) {
      throw new KnotworkError(
        'format',
        `A face needs ${plural(this.highestIndex + 1, 'vertex', 'vertices')}, but there are only ${formatCount(this.vertexCount)}. The file is damaged.`,
      );
    }
    const length = 3 * this.vertexCount;
    const given = this.cornerCount === 0 ? this.normals : undefined;
    const whole = {
      positions: this.positions.subarray(0, length),
      triangles: trimmed(this.triangles, this.cornerCount),
      normals: given && normalizeAll(withRoom(given, length).subarray(0, length)),
    };
    for (let p = 0; p < this.polygons.length; p += 2) refan(whole, this.polygons[p], this.polygons[p + 1]);
    if (this.shortFaces > 0)
      warn(`Left out ${plural(this.shortFaces, 'face')} with fewer than three corners.`);

    const dropped = new Uint8Array(this.vertexCount);
    for (const vertex of spare) dropped[vertex] = 1;
    for (const vertex of whole.triangles) dropped[vertex] = 0;
    const unusable = markUnusable(whole.positions, dropped);
    const mesh = weld(dropped.includes(1) ? without(whole, dropped) : whole);
    if (vertexCount(mesh) === 0) {
      const cause = unusable > 0 ? 'None of its points is a number' : 'It holds no points';
      throw new KnotworkError('format', `${cause}. Check what was selected, and export it again.`);
    }
    if (unusable > 0) {
      const lost = triangleCount(whole) - triangleCount(mesh);
      const others = lost > 0 ? `, and ${plural(lost, 'triangle')} there` : '';
      warn(`Left out ${plural(unusable, 'point')} with a coordinate that is not a number${others}.`);
    }
    return { kind: 'scan', mesh, triangles: triangleCount(whole) };
  }
}

/** Replaces the fan of a polygon, which is wrong if it is concave, by triangles that stay inside it. */
function refan(mesh: Mesh, start: number, count: number): void {
  if (count === 4 && faceTheSameWay(mesh, start / 3, start / 3 + 1)) return;
  const { positions, triangles } = mesh;
  const corners = [triangles[start], triangles[start + 1]];
  for (let k = 0; k < count - 2; k++) corners.push(triangles[start + 3 * k + 2]);
  triangulatePolygon(gather(positions, corners, 3)).forEach((k, i) => (triangles[start + i] = corners[k]));
}

const [first, second] = [new Float64Array(3), new Float64Array(3)];

function faceTheSameWay(mesh: Mesh, a: number, b: number): boolean {
  areaVector(mesh, a, first);
  areaVector(mesh, b, second);
  return first[0] * second[0] + first[1] * second[1] + first[2] * second[2] > 0;
}

function markUnusable(positions: Float64Array, marks: Uint8Array): number {
  let count = 0;
  for (let i = 0; i < marks.length; i++) {
    if (isUsablePoint(positions[3 * i], positions[3 * i + 1], positions[3 * i + 2])) continue;
    marks[i] = 1;
    count++;
  }
  return count;
}

function without({ positions, triangles, normals }: Mesh, dropped: Uint8Array): Mesh {
  let count = 0;
  const renumbered = Uint32Array.from(dropped, (isDropped) => (isDropped ? 0 : count++));
  const stays = (at: number): boolean =>
    !(dropped[triangles[at]] || dropped[triangles[at + 1]] || dropped[triangles[at + 2]]);
  const kept = (values: Float64Array): Float64Array => values.filter((_, at) => !dropped[Math.floor(at / 3)]);
  return {
    positions: kept(positions),
    normals: normals && kept(normals),
    triangles: triangles
      .filter((_, corner) => stays(corner - (corner % 3)))
      .map((vertex) => renumbered[vertex]),
  };
}
