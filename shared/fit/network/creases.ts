// The long sharp edges of a scan. Lengths are relative to the square root of its area.
import { angleBetween, clamp, distance, pointAt, subtract, type Vec3 } from '../../core/vector';
import { DisjointSets } from '../../mesh/disjoint-sets';
import { headOf, nextHalfedge, triangleOf, type HalfedgeMesh } from '../../mesh/halfedges';
import { areaVector, meshArea, triangleCount, vertexCount } from '../../mesh/mesh';

const DEGREE = Math.PI / 180;
/** A crease bends by the first angle all along, and by the second on average. */
const BEND = { least: 30 * DEGREE, mean: 50 * DEGREE };
/** The shortest crease, and its least mean length between two corners. */
const LENGTH = { crease: 0.12, stretch: 0.03 };
/** The triangles beside a crease bend against their other neighbours by at most this share of its own bend. */
const FLANK = 0.2;
/** More bent edges than this are noise. */
const MOST_EDGES = 50_000;
/** A line that turns by more than this has a corner. */
export const CORNER_TURN = 50 * DEGREE;

/**
 * One half-edge of each edge that is part of a crease. A ridge of a coarse mesh, or the ragged edge that noise
 * leaves, is none: a crease is long, runs smoothly between few corners, and has smooth flanks. Nor is an
 * edge that fades out: the map would fold around its end.
 */
export function findCreases(mesh: HalfedgeMesh): number[] {
  const { triangles, twins } = mesh;
  const bendOf = bendFinder(mesh);
  const bent: number[] = [];
  for (let h = 0; h < twins.length; h++) if (twins[h] > h && bendOf(h) >= BEND.least) bent.push(h);
  if (bent.length === 0 || bent.length > MOST_EDGES) return [];
  const unit = Math.sqrt(meshArea(mesh));
  const ends = (h: number): number[] => [triangles[h], headOf(mesh, h)];
  const point = (vertex: number): Vec3 => pointAt(mesh.positions, vertex);
  const lengthOf = (h: number): number => distance(point(triangles[h]), point(headOf(mesh, h))) / unit;
  const beyond = (h: number, vertex: number): number => triangles[h] + headOf(mesh, h) - vertex;

  const edgesAt = new Map<number, number[]>();
  const edges = new Set(bent);
  bent.forEach((h) => {
    for (const vertex of ends(h)) edgesAt.set(vertex, [...(edgesAt.get(vertex) ?? []), h]);
  });
  const remainingAt = (vertex: number): number[] => edgesAt.get(vertex)!.filter((h) => edges.has(h));
  const isLoose = (vertex: number): boolean =>
    remainingAt(vertex).length === 1 && twins[mesh.leaving[vertex]] >= 0;

  for (let vertex of edgesAt.keys()) {
    while (isLoose(vertex)) {
      const [h] = remainingAt(vertex);
      edges.delete(h);
      vertex = beyond(h, vertex);
    }
  }

  const isCorner = (vertex: number): boolean => {
    const around = remainingAt(vertex).map((h) => subtract(point(beyond(h, vertex)), point(vertex)));
    return around.length !== 2 || angleBetween(around[0], around[1]) < Math.PI - CORNER_TURN;
  };
  const flankOf = (h: number): number => {
    const others = [h, twins[h]].flatMap((side) => [nextHalfedge(side), nextHalfedge(nextHalfedge(side))]);
    return Math.max(
      ...others.map((other) => (edges.has(other) || edges.has(twins[other]) ? 0 : bendOf(other))),
    );
  };
  const joined = new DisjointSets(vertexCount(mesh));
  for (const h of edges) joined.union(triangles[h], headOf(mesh, h));
  const creases = new Map<number, { length: number; bend: number; flank: number; stretches: number }>();
  for (const h of edges) {
    const crease = creases.get(joined.find(triangles[h])) ?? { length: 0, bend: 0, flank: 0, stretches: 0 };
    creases.set(joined.find(triangles[h]), crease);
    crease.length += lengthOf(h);
    crease.bend += lengthOf(h) * bendOf(h);
    crease.flank += lengthOf(h) * flankOf(h);
    crease.stretches += ends(h).filter(isCorner).length / 2;
  }
  return [...edges].filter((h) => {
    const { length, bend, flank, stretches } = creases.get(joined.find(triangles[h]))!;
    const long = length >= Math.max(LENGTH.crease, LENGTH.stretch * stretches);
    return long && bend >= BEND.mean * length && flank <= FLANK * bend;
  });
}

/** A function from a half-edge to the angle between the normals on its two sides; 0 on a rim, or beside no area. */
function bendFinder(mesh: HalfedgeMesh): (h: number) => number {
  const normal = new Float64Array(3);
  const normals = new Float32Array(mesh.triangles.length);
  for (let t = 0; t < triangleCount(mesh); t++) {
    const size = areaVector(mesh, t, normal);
    for (let c = 0; c < 3; c++) normals[3 * t + c] = normal[c] / size;
  }
  return (h) => {
    const [a, b] = [3 * triangleOf(h), 3 * triangleOf(mesh.twins[h])];
    const cosine =
      normals[a] * normals[b] + normals[a + 1] * normals[b + 1] + normals[a + 2] * normals[b + 2];
    return mesh.twins[h] < 0 ? 0 : Math.acos(clamp(cosine, -1, 1)) || 0;
  };
}
