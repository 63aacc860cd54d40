// The mesh on which a network is laid out: the scan, with neither too many triangles nor too long ones.
import FlatQueue from 'flatqueue';
import {
  clamp,
  dot,
  flattenPoints,
  lerp,
  listPoints,
  normalize,
  pointAt,
  type Vec3,
} from '../../core/vector';
import { decimate } from '../../mesh/decimate';
import { editableCopy, splitEdge } from '../../mesh/edit';
import {
  BOUNDARY,
  edgeBetween,
  headOf,
  isBoundaryVertex,
  previousHalfedge,
  ringOf,
  type HalfedgeMesh,
} from '../../mesh/halfedges';
import { meshArea, normalizeAll, squaredBetween, vertexCount, vertexNormals } from '../../mesh/mesh';
import { angleAt, flipSlivers } from '../../mesh/slivers';
import { findCreases } from './creases';
import { SECTOR, sectorsByVertex, type Features } from './layout';
import { findRimCorners, hemmed, rimRadiusFinder } from './rims';

/** It has an area of 1: a point x of it is origin + unit x in the model. */
export interface Scaffold extends HalfedgeMesh, Features {
  origin: Vec3;
  unit: number;
  /** Unit vectors, smoothed over a ring of neighbours. */
  normals: Float64Array;
  /** So many vertices, which come first, are the scan's own. */
  own: number;
}

/** For each vertex on a crease, its neighbours along it. */
type Creases = Map<number, Set<number>>;

/** A scan with more vertices than `most` is decimated to `decimated`. Long edges are split up to `refined`. */
const VERTICES = { most: 25_000, decimated: 14_000, refined: 40_000 };
/** No edge stays longer than this. */
const LONGEST = 0.04;
/** Nor do the normals at its ends stay further apart, unless it is shorter than `LONGEST` by this factor. */
const TURN = { most: 0.7, shorter: 10 };
/** Nor does it span more radians of a circle around a rim: that has four patches or more, and each gets four edges. */
const AROUND_RIM = (2 * Math.PI) / 16;

/** Without `creased`, even the sharpest edges are rounded over. A hem may stand `widestHem` off a ragged rim. */
export function scaffoldOf(piece: HalfedgeMesh, creased: boolean, widestHem: number): Scaffold {
  const area = meshArea(piece);
  const found = creased ? findCreases(piece) : [];
  const coarse =
    vertexCount(piece) > VERTICES.most
      ? decimate(piece, VERTICES.decimated, { area, creases: found })
      : undefined;
  const creases: Creases = new Map();
  for (const h of found) {
    const [a, b] = [piece.triangles[h], headOf(piece, h)].map((end) => coarse?.representatives[end] ?? end);
    if (a !== b) link(creases, a, b);
  }

  const source = coarse ?? piece;
  const [origin, unit] = [pointAt(piece.positions, 0), Math.sqrt(area)];
  const scaled = editableCopy({
    ...source,
    positions: source.positions.map((x, i) => (x - origin[i % 3]) / unit),
  });
  if (coarse) flipSlivers(scaled, (h) => creases.get(scaled.triangles[h])?.has(headOf(scaled, h)) === true);
  const mesh = hemmed(scaled, widestHem / unit, new Set(creases.keys()));
  const corners = new Set(findRimCorners(mesh));
  const normals = refine(mesh, creases);
  const sharp = new Uint8Array(mesh.twins.length).map((_, h) =>
    Number(mesh.twins[h] === BOUNDARY || creases.get(mesh.triangles[h])?.has(headOf(mesh, h)) === true),
  );
  const sectors = measureSectors(mesh, sharp, corners);
  return { ...mesh, sharp, sectors, origin, unit, normals, own: vertexCount(source) };
}

function link(creases: Creases, a: number, b: number): void {
  creases.set(a, (creases.get(a) ?? new Set<number>()).add(b));
  creases.set(b, (creases.get(b) ?? new Set<number>()).add(a));
}

/** Whether two normals are too far apart for one edge. A vertex that has none says nothing. */
const turns = (a: Vec3, b: Vec3): boolean => dot(a, b) < Math.cos(TURN.most) * dot(a, a) * dot(b, b);

/** Each vertex's normal plus the mean of its neighbours', as a unit vector. */
function smoothedNormals(mesh: HalfedgeMesh): Vec3[] {
  const raw = vertexNormals(mesh);
  const [around, counts] = [new Float64Array(raw.length), new Int32Array(vertexCount(mesh))];
  const meet = (vertex: number, other: number): void => {
    for (let c = 0; c < 3; c++) around[3 * vertex + c] += raw[3 * other + c];
    counts[vertex]++;
  };
  for (let h = 0; h < mesh.twins.length; h++) {
    meet(mesh.triangles[h], headOf(mesh, h));
    if (mesh.twins[h] === BOUNDARY) meet(headOf(mesh, h), mesh.triangles[h]);
  }
  return listPoints(normalizeAll(raw.map((x, i) => x + around[i] / counts[(i / 3) | 0])));
}

/** Splits edges, longest first, until any patch is sure to hold several triangles. Returns the vertices' normals. */
function refine(mesh: HalfedgeMesh, creases: Creases): Float64Array {
  const normals = smoothedNormals(mesh);
  const lengthOf = (a: number, b: number): number => Math.sqrt(squaredBetween(mesh.positions, 3 * a, 3 * b));
  const middleOf = (a: number, b: number): Vec3 =>
    lerp(pointAt(mesh.positions, a), pointAt(mesh.positions, b), 0.5);
  const radiusAt = mesh.twins.includes(BOUNDARY) ? rimRadiusFinder(mesh) : undefined;
  const isSharp = (vertex: number): boolean => creases.has(vertex) || isBoundaryVertex(mesh, vertex);

  const queue = new FlatQueue<number[]>();
  const offer = (a: number, b: number): void => {
    const length = lengthOf(a, b);
    const turning = length > LONGEST / TURN.shorter && !isSharp(a) && !isSharp(b);
    const longest = radiusAt ? clamp(AROUND_RIM * radiusAt(middleOf(a, b)), 1e-6, LONGEST) : LONGEST;
    if (length > longest || (turning && turns(normals[a], normals[b]))) queue.push([a, b], -length);
  };
  const split = (a: number, b: number): number => {
    const vertex = splitEdge(mesh, edgeBetween(mesh, a, b), middleOf(a, b));
    normals.push(normalize(lerp(normals[a], normals[b], 0.5)));
    if (creases.get(a)?.delete(b) && creases.get(b)!.delete(a))
      for (const end of [a, b]) link(creases, end, vertex);
    return vertex;
  };

  mesh.twins.forEach((twin, h) => twin < h && offer(mesh.triangles[h], headOf(mesh, h)));
  while (queue.length > 0 && vertexCount(mesh) < VERTICES.refined) {
    const [a, b] = queue.pop()!;
    const vertex = split(a, b);
    for (const other of ringOf(mesh, vertex)) offer(vertex, other);
  }
  // The map has no freedom along an edge that cuts across from one sharp line to another, or is a whole crease.
  const isChord = (h: number): boolean => {
    const a = mesh.triangles[h];
    const b = headOf(mesh, h);
    if (creases.get(a)?.has(b)) return creases.get(a)!.size !== 2 && creases.get(b)!.size !== 2;
    return mesh.twins[h] >= 0 && isSharp(a) && isSharp(b);
  };
  const chords: number[][] = [];
  mesh.twins.forEach(
    (twin, h) => twin < h && isChord(h) && chords.push([mesh.triangles[h], headOf(mesh, h)]),
  );
  for (const [a, b] of chords) split(a, b);
  return flattenPoints(normals);
}

/** A vertex with two sharp edges is straight, unless it is one of `corners`. Where creases meet, one sector may be. */
function measureSectors(mesh: HalfedgeMesh, sharp: Uint8Array, corners: Set<number>): Uint8Array {
  const sectors = new Uint8Array(sharp.length).fill(SECTOR.whole);
  if (!sharp.includes(1)) return sectors;
  for (const around of sectorsByVertex({ twins: mesh.twins, sharp }, previousHalfedge)) {
    const [[first]] = around;
    const edges = sharp[first] ? around.length + Number(mesh.twins[first] === BOUNDARY) : 0;
    if (edges < 2) continue;
    const quarters = around.map(
      (fan) => fan.reduce((total, h) => total + angleAt(mesh, h), 0) / (Math.PI / 2),
    );
    const misses = quarters.map((angle) => Math.abs(angle - SECTOR.straight));
    around.forEach((fan, s) => {
      const plain = edges === 2 && !corners.has(mesh.triangles[first]);
      const straight = plain || (misses[s] < 0.3 && s === misses.indexOf(Math.min(...misses)));
      const bent = quarters[s] < SECTOR.straight ? SECTOR.convex : SECTOR.reflex;
      for (const h of fan) sectors[h] = straight ? SECTOR.straight : bent;
    });
  }
  return sectors;
}
