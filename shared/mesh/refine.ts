// Ways to add triangles to a half-edge mesh. Each returns a new mesh, and keeps the numbers of the vertices.
import { lerp, pointAt, type Vec3 } from '../core/vector';
import {
  BOUNDARY,
  fanOf,
  halfedgeMesh,
  headOf,
  nextHalfedge,
  previousHalfedge,
  ringOf,
  tipOf,
  type HalfedgeMesh,
  type Twinned,
} from './halfedges';
import { squaredBetween, vertexCount } from './mesh';

/** Cuts every triangle into four. */
export function subdivide(mesh: HalfedgeMesh): HalfedgeMesh {
  const positions = [...mesh.positions];
  const middles = new Uint32Array(mesh.triangles.length);
  mesh.twins.forEach((twin, h) => {
    const middle = lerp(pointAt(positions, mesh.triangles[h]), pointAt(positions, headOf(mesh, h)), 0.5);
    middles[h] = twin >= 0 && twin < h ? middles[twin] : positions.push(...middle) / 3 - 1;
  });
  const corners = [...middles].flatMap((middle, h) => [
    mesh.triangles[h],
    middle,
    middles[previousHalfedge(h)],
  ]);
  return halfedgeMesh({
    positions: Float64Array.from(positions),
    triangles: Uint32Array.from([...corners, ...middles]),
  });
}

/** Opens a hole at an inner vertex, `share` of the way to its neighbours. The vertex becomes one of its boundary. */
export function puncture(mesh: HalfedgeMesh, vertex: number, share: number): HalfedgeMesh {
  const fan = fanOf(mesh, vertex);
  const { positions, triangles, twins } = withRoomFor(mesh, fan.length - 1, fan.length);
  const onSpoke = (i: number): number => (i % fan.length === 0 ? vertex : vertexCount(mesh) + i - 1);
  const centre = pointAt(mesh.positions, vertex);
  fan.forEach((h, i) => {
    positions.set(lerp(centre, pointAt(mesh.positions, headOf(mesh, h)), share), 3 * onSpoke(i));
    // The triangle loses its corner at the vertex, and the quadrilateral that is left takes two.
    const added = mesh.triangles.length + 3 * i;
    const following = fan[(i + 1) % fan.length];
    triangles[h] = onSpoke(i);
    triangles.set([onSpoke(i), tipOf(mesh, h), onSpoke(i + 1)], added);
    twins.set([previousHalfedge(h), following], added);
    twins[previousHalfedge(h)] = added;
    twins[following] = added + 1;
  });
  return halfedgeMesh({ positions, triangles }, twins);
}

/** Closes each boundary loop with a fan around a new vertex at its centre. */
export function capHoles(mesh: HalfedgeMesh, holes: { vertices: Uint32Array; centre: Vec3 }[]): HalfedgeMesh {
  const fans = holes.map(({ vertices }, hole) =>
    [...vertices].flatMap((a, i) => [vertices[(i + 1) % vertices.length], a, vertexCount(mesh) + hole]),
  );
  return withPatches(
    mesh,
    fans,
    holes.map(({ centre }) => centre),
  );
}

/** Closes each boundary loop with no new vertex. It repeats an edge of the mesh only if that cannot be avoided. */
export function fillHoles(mesh: HalfedgeMesh, loops: Uint32Array[]): HalfedgeMesh {
  return withPatches(
    mesh,
    loops.map((loop) => leastAreaPatch(mesh, loop)),
    [],
  );
}

/**
 * The triangles that close a loop with the least area (Barequet and Sharir 1995), and with short sides where that
 * leaves a choice, as it does in a flat hole.
 */
function leastAreaPatch(mesh: HalfedgeMesh, loop: Uint32Array): number[] {
  const n = loop.length;
  const squared = new Float64Array(n * n).map((_, at) =>
    squaredBetween(mesh.positions, 3 * loop[Math.floor(at / n)], 3 * loop[at % n]),
  );
  // cost[i n + j], mirrored, is that of closing the loop from i to j; edges that exist start at a deterrent.
  const cost = new Float64Array(n * n);
  const deterrent = n * squared.reduce((a, b) => Math.max(a, b));
  const indices = new Map(Array.from(loop, (vertex, i) => [vertex, i]));
  loop.forEach((vertex, i) => {
    for (const neighbour of ringOf(mesh, vertex)) {
      const j = indices.get(neighbour) ?? -1;
      if (j > i + 1) cost[i * n + j] = deterrent;
    }
  });
  const tips = new Uint32Array(n * n);
  for (let gap = 2; gap < n; gap++) {
    for (let i = 0, j = gap; j < n; i++, j++) {
      let least = Infinity;
      for (let k = i + 1; k < j; k++) {
        const a = squared[i * n + j];
        const b = squared[i * n + k];
        const c = squared[j * n + k];
        const area = Math.sqrt(Math.abs(4 * a * b - (a + b - c) ** 2)) / 4;
        const total = cost[i * n + k] + cost[j * n + k] + area + 0.01 * (a + b + c);
        if (total >= least) continue;
        least = total;
        tips[i * n + j] = k;
      }
      cost[j * n + i] = cost[i * n + j] += least;
    }
  }
  const triangles: number[] = [];
  for (const open = [[0, n - 1]]; open.length > 0;) {
    const [i, j] = open.pop()!;
    if (j - i < 2) continue;
    const k = tips[i * n + j];
    triangles.push(loop[j], loop[k], loop[i]);
    open.push([i, k], [k, j]);
  }
  return triangles;
}

/** Appends points, and patches of triangles that each close one boundary loop. Only their own twins are sought. */
function withPatches(mesh: HalfedgeMesh, patches: number[][], points: Vec3[]): HalfedgeMesh {
  if (patches.length === 0) return mesh;
  const corners = patches.flat();
  const { positions, triangles, twins } = withRoomFor(mesh, points.length, corners.length / 3);
  positions.set(points.flat(), mesh.positions.length);
  triangles.set(corners, mesh.triangles.length);
  const key = (tail: number, head: number): number => tail * positions.length + head;
  let first = mesh.triangles.length;
  for (const patch of patches) {
    const own = new Map(patch.map((tail, k) => [key(tail, patch[nextHalfedge(k)]), first + k]));
    for (const h of own.values()) {
      const head = triangles[nextHalfedge(h)];
      twins[h] = own.get(key(head, triangles[h])) ?? mesh.leaving[head];
      twins[twins[h]] = h;
    }
    first += patch.length;
  }
  return halfedgeMesh({ positions, triangles }, twins);
}

/** Copies of the arrays, with room for more vertices and triangles. */
function withRoomFor(mesh: HalfedgeMesh, moreVertices: number, moreTriangles: number): Twinned {
  const positions = new Float64Array(mesh.positions.length + 3 * moreVertices);
  const triangles = new Uint32Array(mesh.triangles.length + 3 * moreTriangles);
  const twins = new Int32Array(triangles.length).fill(BOUNDARY, mesh.twins.length);
  positions.set(mesh.positions);
  triangles.set(mesh.triangles);
  twins.set(mesh.twins);
  return { positions, triangles, twins };
}
