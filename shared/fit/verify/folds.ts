// Folds, by the exact normals of the surfaces. The mesh only says where the faces are and where to start looking.
import type { Body } from '../../brep/body';
import { usesOf } from '../../brep/loops';
import { boundsOf, diagonalOf } from '../../core/bounds';
import { inBatches, withKernels } from '../../core/kernels';
import { clamp, distance, dot, normalize, pointAt, type Pair, type Vec3 } from '../../core/vector';
import { buildBvh } from '../../mesh/bvh';
import { areaVector, triangleCount, type Mesh } from '../../mesh/mesh';
import { elementsInBall } from '../../mesh/nearest';
import { curveEvaluator } from '../../spline/curve';
import { domainOf } from '../../spline/knots';
import { putSurface } from '../../spline/sampling';
import { netSize, surfaceDomain, surfaceEvaluator, type Surface } from '../../spline/surface';
import { MOST_SPOTS, type FaceMesh, type Faces, type Spot } from './spot';

/**
 * At a fold the normal turns by more than 120° within about this share of the model's diagonal. On seven folded fits of
 * public scans, that width marks about as many triangles as Open CASCADE's mesh has with such a turn.
 */
const FOLD = { cosine: -0.5, width: 5e-4 };
/** Where du × dv changes by less than this share of itself between samples, it has no room to turn over. */
const STEADY = 0.4;
/** An area element under this share of the squared speeds is only rounding. */
const SINGULAR = 1e-7;
/** A guard for singular places. Elsewhere the sides are down to the width of a fold well before. */
const MOST_HALVINGS = 24;

/** A point of a surface and its area element du × dv, which is zero where it is only rounding, as at a pole. */
interface Sample {
  u: number;
  v: number;
  point: Vec3;
  x: number;
  y: number;
  z: number;
  area: number;
}

type Sampler = (u: number, v: number) => Sample;

/** One spot for each triangle of the mesh under which its surface folds. Faces that are undefined are passed over. */
export function findFolds(
  faces: readonly (Faces[number] | undefined)[],
  mesh: FaceMesh,
  widthShare = FOLD.width,
): Spot[] {
  const { uvs, triangles, faceStarts } = mesh;
  const width = widthShare * diagonalOf(boundsOf(mesh.positions));
  const spots: Spot[] = [];
  faces.forEach((given, face) => {
    if (!given || given.primitive || spots.length >= MOST_SPOTS) return;
    const own = triangles.subarray(3 * faceStarts[face], 3 * faceStarts[face + 1]);
    const unsteady = unsteadyTriangles(given.surface, own, uvs);
    if (unsteady.length === 0) return;
    const sample = sampler(given.surface);
    const search = foldSearch(sample, width);
    const corner = (vertex: number): Sample => sample(uvs[2 * vertex], uvs[2 * vertex + 1]);
    for (const t of unsteady) {
      if (spots.length >= MOST_SPOTS) return;
      const a = corner(own[3 * t]);
      const b = corner(own[3 * t + 1]);
      const c = corner(own[3 * t + 2]);
      // A pleat can lie between corners that agree.
      const centre = sample((a.u + b.u + c.u) / 3, (a.v + b.v + c.v) / 3);
      const fold = search(a, b, centre, 0) ?? search(b, c, centre, 0) ?? search(c, a, centre, 0);
      if (fold) spots.push({ face, uv: [fold.u, fold.v], point: fold.point });
    }
  });
  return spots;
}

/** The triangles in which `foldSearch` would look any further than at their corners and their centre. */
function unsteadyTriangles(surface: Surface, triangles: Uint32Array, uvs: Float64Array): Uint32Array {
  let [first, end] = [uvs.length / 2, 0];
  for (let k = 0; k < triangles.length; k++) {
    first = Math.min(first, triangles[k]);
    end = Math.max(end, triangles[k] + 1);
  }
  if (end === 0) return triangles;
  return withKernels((kernels, heap) => {
    putSurface(kernels, heap, surface);
    const count = triangles.length / 3;
    const search = {
      ...heap.putAll({ triangles, uv: uvs.subarray(2 * first, 2 * end) }),
      first,
      steady: STEADY,
      singular: SINGULAR,
      areas: heap.reserve(Float64Array, 4 * (end - first)),
      found: heap.reserve(Uint32Array, count),
    };
    let listed = 0;
    inBatches(end - first, (from, to) => kernels.sampleAreas({ ...search, from, to }));
    inBatches(count, (from, to) => (listed = kernels.listUnsteady({ ...search, listed, from, to })));
    return search.found.copy(listed);
  });
}

/** The cosine at which one surface doubles back on another. Any blunter edge between two may be a designed wedge. */
const DOUBLED_BACK = Math.cos((160 * Math.PI) / 180);

/** Where faces that are each regular turn over at their edge: a surface of degree 1 at a crease, or two surfaces. */
function foldedCreases({ faces, edges }: Body): Spot[] {
  return [...usesOf(faces)].flatMap(([edge, uses]): Spot[] => {
    if (!edges[edge].sharp) return [];
    const [first, second] = uses.map(({ face }) => faces[face]);
    const sharpest = first.source === second.source ? FOLD.cosine : DOUBLED_BACK;
    const sign = !first.reversed === !second.reversed ? 1 : -1;
    const steps = 2 * Math.max(...netSize(first.surface));
    const [ones, others] = uses.map(({ face, coedge: { pcurve } }) => {
      const [start, end] = domainOf(pcurve.knots, pcurve.degree);
      const [along, sample] = [curveEvaluator(pcurve), sampler(faces[face].surface)];
      return Array.from({ length: steps }, (_, k) => {
        const [u, v] = along(start + ((k + 0.5) / steps) * (end - start));
        return sample(u, v);
      });
    });
    const turned = ones.find((one, k) => sign * cosineBetween(one, others[k]) < sharpest);
    return turned ? [{ face: uses[0].face, uv: [turned.u, turned.v], point: turned.point }] : [];
  });
}

/** Open CASCADE still meshes a regular ridge this narrow. A knife edge of the scan is looked for this far from it. */
const KNIFE_EDGE = { width: 2e-5, reach: 2e-3 };

interface Meshed {
  body: Body;
  mesh: FaceMesh;
}

/** As `findFolds`, but not on `unfolded` surfaces, and with the width as a share of `size` if that is the larger. */
function foldsWithin({ body, mesh }: Meshed, width: number, size: number, unfolded?: Set<number>): Spot[] {
  const faces = body.faces.map((face) => (unfolded?.has(face.source) ? undefined : face));
  return findFolds(faces, mesh, width * Math.max(1, size / diagonalOf(boundsOf(mesh.positions))));
}

/** Those inside faces and those along edges, for a scan whose diagonal is `size`. */
export function findBodyFolds(meshed: Meshed, size: number, unfolded?: Set<number>): Spot[] {
  return [...foldsWithin(meshed, FOLD.width, size, unfolded), ...foldedCreases(meshed.body)];
}

/** Whether some such folds are all only ridges on which the scan turns back too, like the trailing edge of a wing. */
export function areKnifeEdges(
  spots: Spot[],
  scan: Mesh,
  meshed: Meshed,
  size: number,
  unfolded?: Set<number>,
): boolean {
  if (
    spots.length === 0 ||
    spots.length >= MOST_SPOTS ||
    triangleCount(scan) === 0 ||
    foldsWithin(meshed, KNIFE_EDGE.width, size, unfolded).length > 0
  )
    return false;
  const bvh = buildBvh(scan);
  const reach = KNIFE_EDGE.reach * size;
  const facing = new Float64Array(3);
  const isOnKnifeEdge = ({ point }: Spot): boolean => {
    const normals = elementsInBall(bvh, scan, point, reach).map((triangle) => {
      areaVector(scan, triangle, facing);
      return normalize(pointAt(facing, 0));
    });
    return normals.some((a) => normals.some((b) => dot(a, b) < FOLD.cosine));
  };
  return spots.every(isOnKnifeEdge);
}

/** A function that says whether a surface folds in a small rectangle of (u, v), for a model whose diagonal is `size`. */
export function foldTester(surface: Surface, size: number): (inU: Pair, inV: Pair) => boolean {
  const sample = sampler(surface);
  const search = foldSearch(sample, FOLD.width * size);
  return ([u0, u1], [v0, v1]) => {
    const corners = [sample(u0, v0), sample(u1, v0), sample(u1, v1), sample(u0, v1)];
    const centre = sample((u0 + u1) / 2, (v0 + v1) / 2);
    return corners.some((corner, k) => search(corner, corners[(k + 1) % 4], centre, 0));
  };
}

/** A function that looks for a fold in a triangle of (u, v). */
function foldSearch(
  sample: Sampler,
  width: number,
): (a: Sample, b: Sample, c: Sample, halvings: number) => Sample | undefined {
  const between = (a: Sample, b: Sample, t: number): Sample =>
    sample(a.u + t * (b.u - a.u), a.v + t * (b.v - a.v));

  /** A short side may hold only part of the turn, so it is drawn out at both ends. */
  const straddlesFold = (a: Sample, b: Sample): boolean => {
    if (cosineBetween(a, b) > Math.SQRT1_2) return false;
    for (let [p, q, beyond] = [a, b, 0.25]; beyond <= 16; beyond *= 2) {
      if (cosineBetween(p, q) < FOLD.cosine) return true;
      const [before, after] = [between(a, b, -beyond), between(a, b, 1 + beyond)];
      if (distance(before.point, a.point) < width / 2) p = before;
      if (distance(after.point, b.point) < width / 2) q = after;
    }
    return false;
  };

  // The side along which du × dv changes most is halved, so that a long ridge is only cut across.
  return function search(a, b, c, halvings): Sample | undefined {
    if (Math.max(changeBetween(a, b), changeBetween(b, c), changeBetween(c, a)) <= STEADY) return undefined;
    const corners = [a, b, c, a, b];
    let side = -1;
    for (let k = 0, most = STEADY; k < 3; k++) {
      const change = changeBetween(corners[k], corners[k + 1]);
      if (change <= STEADY) continue;
      if (distance(corners[k].point, corners[k + 1].point) < width / 2) {
        if (straddlesFold(corners[k], corners[k + 1])) return corners[k];
      } else if (change > most) [side, most] = [k, change];
    }
    if (side < 0 || halvings === MOST_HALVINGS) return undefined;
    const [from, to, apex] = corners.slice(side);
    const middle = between(from, to, 0.5);
    return search(from, middle, apex, halvings + 1) ?? search(middle, to, apex, halvings + 1);
  };
}

function sampler(surface: Surface): Sampler {
  const evaluate = surfaceEvaluator(surface, 1);
  const [[u0, u1], [v0, v1]] = surfaceDomain(surface);
  const aspect = (u1 - u0) / (v1 - v0);
  return (u, v) => {
    u = clamp(u, u0, u1);
    v = clamp(v, v0, v1);
    const s = evaluate(u, v);
    const x = s[4] * s[8] - s[5] * s[7];
    const y = s[5] * s[6] - s[3] * s[8];
    const z = s[3] * s[7] - s[4] * s[6];
    const area = Math.sqrt(x * x + y * y + z * z);
    const speeds =
      (s[3] ** 2 + s[4] ** 2 + s[5] ** 2) * aspect + (s[6] ** 2 + s[7] ** 2 + s[8] ** 2) / aspect;
    return { u, v, point: [s[0], s[1], s[2]], x, y, z, area: area > SINGULAR * speeds ? area : 0 };
  };
}

/** Of the angle between two normals, or NaN if one is missing. */
function cosineBetween(a: Sample, b: Sample): number {
  return a.area > 0 && b.area > 0 ? (a.x * b.x + a.y * b.y + a.z * b.z) / a.area / b.area : NaN;
}

/** From 0 for equal area elements, through 1 where one vanishes, to 2 for opposite ones. */
function changeBetween(a: Sample, b: Sample): number {
  const larger = Math.max(a.area, b.area);
  return larger > 0 ? Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2 + (a.z - b.z) ** 2) / larger : 0;
}
