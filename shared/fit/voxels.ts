// A mesh that was cut from voxels, as a CT scan's is, has steps that are no part of the shape.
import { quantile } from '../core/statistics';
import { angleBetween, cross, distance, dot, length, pointAt, subtract, type Vec3 } from '../core/vector';
import { headOf, tipOf, triangleOf, type HalfedgeMesh } from '../mesh/halfedges';
import { triangleNormal } from '../mesh/mesh';
import { spreadIndices } from './surface/samples';

/** So many edges are looked at. A mesh with fewer has too few steps to tell. */
const EDGES = 3000;
/** Marching cubes on voxels that are in or out has under a hundred edge vectors. These must cover this share. */
const LATTICE = { vectors: 160, share: 0.95, rounding: 0.02 };
/** Steps bend this share of the edges inward, and as many outward, by over this angle in radians. */
const STEPS = { share: 0.04, angle: 0.25 };
/**
 * How far steps may stand off the shape, in longest common edges. On ellipsoids, 99% of the vertices lie within 0.36
 * where marching cubes has bevelled them, and within 0.51 where they are square. A fit with no room to spare wrinkles.
 */
const HEIGHT = { bevelled: 0.5, square: 0.65 };
/** Of the diagonal. Higher steps are the design, as of a model built of bricks. */
const HIGHEST = 0.035;

/** How far the steps of a piece stand off its shape, or 0 if it has none. It may be turned any way. */
export function voxelStepOf(piece: HalfedgeMesh, size: number): number {
  const { positions, triangles, twins } = piece;
  if (twins.length < 2 * EDGES) return 0;
  const edges = [...spreadIndices(twins.length, EDGES)];
  const from = (h: number, vertex: number): Vec3 =>
    subtract(pointAt(positions, vertex), pointAt(positions, triangles[h]));
  const vectors = edges.map((h) => from(h, headOf(piece, h)));
  const lengths = Float64Array.from(vectors, length);
  const [usual, longest] = [quantile(lengths, 0.5), quantile(lengths, 0.99)];

  const near = LATTICE.rounding * usual;
  const kinds: { vector: Vec3; count: number }[] = [];
  for (const vector of vectors) {
    const kind = kinds.find(
      (each) => Math.abs(each.vector[0] - vector[0]) < near && distance(each.vector, vector) < near,
    );
    if (kind) kind.count++;
    else if (kinds.push({ vector, count: 1 }) > LATTICE.vectors + (1 - LATTICE.share) * EDGES) return 0;
  }
  const common = kinds.sort((a, b) => b.count - a.count).slice(0, LATTICE.vectors);
  if (common.reduce((total, { count }) => total + count, 0) < LATTICE.share * EDGES) return 0;

  if (!isLattice(common.filter(({ count }) => count > EDGES / 200).map(({ vector }) => vector))) return 0;

  const bends = edges
    .filter((h) => twins[h] >= 0)
    .map((h) => {
      const [own, other] = [h, twins[h]].map((side) => triangleNormal(piece, triangleOf(side)));
      return angleBetween(own, other) * Math.sign(dot(own, from(h, tipOf(piece, twins[h]))));
    });
  const isStepped = [1, -1].every(
    (sign) => bends.filter((bend) => sign * bend > STEPS.angle).length > STEPS.share * EDGES,
  );
  const isSquare = bends.every(
    (bend) => Math.abs(bend) < STEPS.angle || Math.abs(bend) > Math.PI / 2 - STEPS.angle,
  );
  const height = longest * (isSquare ? HEIGHT.square : HEIGHT.bevelled);
  return isStepped && height < HIGHEST * size ? height : 0;
}

/**
 * Whether vectors are twelfths of whole combinations of the shortest three that span space. A smooth wave on a regular
 * grid has few edge vectors too, but their heights have no common measure.
 */
function isLattice(vectors: Vec3[]): boolean {
  const [a, ...others] = vectors.toSorted((p, q) => length(p) - length(q));
  const b = others.find((each) => length(cross(a, each)) > 0.1 * length(a) * length(each));
  const c =
    b && others.find((each) => Math.abs(dot(cross(a, b), each)) > 0.05 * length(cross(a, b)) * length(each));
  if (!b || !c) return false;
  const duals = [cross(b, c), cross(c, a), cross(a, b)];
  const twelfths = others.flatMap((each) => duals.map((dual) => (12 * dot(dual, each)) / dot(duals[0], a)));
  return twelfths.every((count) => Math.abs(count - Math.round(count)) < 0.1);
}
