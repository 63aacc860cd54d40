// Lays a free-form patch flat, which gives its spline parameters. One that will not lie flat is cut in two.
import { quantile, sum } from '../../core/statistics';
import {
  across,
  add,
  cross,
  distance,
  dot,
  length,
  lerp,
  meanOf,
  pointAt,
  subtract,
  type Pair,
  type Vec3,
} from '../../core/vector';
import { factorCholesky, solveCholesky } from '../../linalg/cholesky';
import { leastDirections } from '../../linalg/eigen';
import { headOf, triangleOf } from '../../mesh/halfedges';
import { rotated, tightestTurn } from '../surface/rectangle';
import {
  bendAt,
  borderOf,
  flood,
  FREE,
  hasNormal,
  labelsOf,
  relabelled,
  sampleOf,
  thinned,
  verticesOf,
} from './regions';
import { centroidOf, lengthOfSide, sidesOf, type Survey } from './survey';

export interface FlatPatch {
  /** The (u, v) of each vertex, in about the units of the model. */
  places: Map<number, Pair>;
  /** It was extruded along v. */
  isWall: boolean;
}

/** The most by which a map may enlarge one part of a patch over another, in area. A hemisphere needs 4. */
const WIDEST_STRETCH = 8;
/** Eight vertices for each control point of the largest net, so a larger patch is better cut. */
const MOST_TRIANGLES = 40_000;
/** A crease bends by over ten degrees, and much more than the edges near it, for a share of the diagonal. */
const CREASE = { least: 0.18, ratio: 3, shortest: 0.04 };

/** Undefined if over 2% of the patch would fold, or stretch too much. */
export function layFlat(survey: Survey, triangles: number[]): FlatPatch | undefined {
  const { mesh, areas } = survey;
  const border = borderOf(survey, triangles);
  if (border.length === 0 || triangles.length > MOST_TRIANGLES) return undefined;
  const vertices = verticesOf(survey, triangles);
  // A collar that leans by less than 30° would be laid out as a thin annulus, which no spline can stand upright.
  const sample = sampleOf(survey, triangles, 500);
  const isRing = 2 * vertices.length <= triangles.length + border.length;
  if (isRing && length(meanOf(sample.normals, sample.areas)) < 0.5) return undefined;
  const slots = new Map(vertices.map((vertex, i) => [vertex, 2 * i]));
  const axis = survey.exported ? wallAxis(survey, triangles) : undefined;
  const flat = axis ? unrolledMap(survey, triangles, slots, axis) : conformalMap(survey, triangles, slots);
  if (!flat) return undefined;

  const stretches = Float64Array.from(
    triangles.filter((t) => hasNormal(survey, t) && areas[t] > 0),
    (t) => {
      const [a, b, c] = [0, 1, 2].map((k) => slots.get(mesh.triangles[3 * t + k])!);
      return (
        ((flat[b] - flat[a]) * (flat[c + 1] - flat[a + 1]) -
          (flat[c] - flat[a]) * (flat[b + 1] - flat[a + 1])) /
        (2 * areas[t])
      );
    },
  );
  const [least, usual, most] = [0.02, 0.5, 0.98].map((share) => quantile(stretches, share));
  if (!(least > 0 && most < WIDEST_STRETCH * least)) return undefined;
  const placed = axis ? flat : rotated(flat, tightestTurn(flat)).map((x) => x / Math.sqrt(usual));
  const places = new Map(
    vertices.map((vertex, i): [number, Pair] => [vertex, [placed[2 * i], placed[2 * i + 1]]]),
  );
  return { places, isWall: axis !== undefined };
}

/** For each vertex of a patch, the index of its u among the unknowns of a map. Its v comes next. */
type Slots = Map<number, number>;

/** A positive definite system that is put together entry by entry. */
class SymmetricSystem {
  private readonly rows: Map<number, number>[];
  private readonly right: Float64Array;

  constructor(size: number) {
    this.rows = Array.from({ length: size }, () => new Map());
    this.right = new Float64Array(size);
  }

  add(i: number, j: number, value: number): void {
    const { rows } = this;
    rows[i].set(j, (rows[i].get(j) ?? 0) + value);
    if (i !== j) rows[j].set(i, (rows[j].get(i) ?? 0) + value);
  }

  /** Asks that unknown j exceed unknown i by `rise`. */
  link(i: number, j: number, weight: number, rise = 0): void {
    this.add(i, i, weight);
    this.add(j, j, weight);
    this.add(i, j, -weight);
    this.right[i] -= weight * rise;
    this.right[j] += weight * rise;
  }

  pin(i: number, weight: number, value = 0): void {
    this.add(i, i, weight);
    this.right[i] += weight * value;
  }

  solve(): Float64Array | undefined {
    const { rows } = this;
    const starts = new Int32Array(rows.length + 1);
    rows.forEach((row, i) => (starts[i + 1] = starts[i] + row.size));
    const factor = factorCholesky({
      starts,
      columns: Int32Array.from(rows.flatMap((row) => [...row.keys()])),
      values: Float64Array.from(rows.flatMap((row) => [...row.values()])),
    });
    if (!factor) return undefined;
    const solution = this.right.slice();
    solveCholesky(factor, solution);
    return solution;
  }
}

/** The least-squares conformal map (Lévy, Petitjean, Ray and Maillot 2002), pinned at two far points of the border. */
function conformalMap(survey: Survey, triangles: number[], slots: Slots): Float64Array | undefined {
  const { mesh } = survey;
  const system = new SymmetricSystem(2 * slots.size);
  const endsOf = (h: number): number[] =>
    [mesh.triangles[h], headOf(mesh, h)].map((vertex) => slots.get(vertex)!);
  // Twice the Dirichlet energy less twice the area. Slivers are fattened a little, which keeps it definite.
  for (const t of triangles) {
    const squares = sidesOf(mesh, t).map((side) => side ** 2);
    const padded = squares.map((square) => square + 1e-7 * Math.max(...squares));
    const [a, b, c] = padded;
    const area = Math.sqrt(2 * (a * b + b * c + c * a) - a * a - b * b - c * c) / 4;
    for (let k = 0; k < 3; k++) {
      const [i, j] = endsOf(3 * t + k);
      for (const d of [0, 1]) system.link(i + d, j + d, (a + b + c - 2 * padded[k]) / (8 * area));
    }
  }
  const border = borderOf(survey, triangles);
  for (const [i, j] of border.map(endsOf)) {
    system.add(i, j + 1, -0.5);
    system.add(j, i + 1, 0.5);
  }
  const rim = border.map((h) => mesh.triangles[h]);
  const apart = (a: number, b: number): number =>
    distance(pointAt(mesh.positions, a), pointAt(mesh.positions, b));
  const farthest = (from: number): number => rim.reduce((a, b) => (apart(b, from) > apart(a, from) ? b : a));
  [farthest(rim[0]), farthest(farthest(rim[0]))].forEach((vertex, u) => {
    system.pin(slots.get(vertex)!, 1e4, u);
    system.pin(slots.get(vertex)! + 1, 1e4);
  });
  return system.solve();
}

/** The sine of the mean angle by which a wall leans: 5° of draft, and a little more for facets that are skew to it. */
const LEAN = 0.15;

/** The direction in which a patch was extruded, as the wall of a letter or a cam is, unless it is too flat to tell. */
function wallAxis(survey: Survey, triangles: number[]): Vec3 | undefined {
  const { normals, areas } = sampleOf(survey, triangles, 500);
  const [axis, second] = leastDirections(normals, areas);
  const leanTo = (way: Vec3): number =>
    sum(normals.map((normal, i) => areas[i] * Math.abs(dot(normal, way)))) / sum(areas);
  if (!(leanTo(axis) < Math.min(LEAN, leanTo(second) / 3))) return undefined;
  // The floor that a wall stands on tells its direction better than its own skew facets do.
  const { twins } = survey.mesh;
  const floors = borderOf(survey, triangles).flatMap((h) =>
    twins[h] < 0 ? [] : [pointAt(survey.normals, triangleOf(twins[h]))],
  );
  return floors.find((normal) => Math.abs(dot(normal, axis)) > Math.sqrt(1 - LEAN ** 2)) ?? axis;
}

/** Length along a wall, and height. A conformal map would bend a low wall by the skew of its facets. */
function unrolledMap(
  survey: Survey,
  triangles: number[],
  slots: Slots,
  axis: Vec3,
): Float64Array | undefined {
  const { mesh, normals, rounding } = survey;
  const system = new SymmetricSystem(2 * slots.size);
  for (const h of triangles.flatMap((t) => [3 * t, 3 * t + 1, 3 * t + 2])) {
    const [from, to] = [mesh.triangles[h], headOf(mesh, h)];
    const step = across(subtract(pointAt(mesh.positions, to), pointAt(mesh.positions, from)), axis);
    const sense = Math.sign(dot(step, cross(axis, pointAt(normals, triangleOf(h)))));
    system.link(slots.get(from)!, slots.get(to)!, 1 / (length(step) + rounding), sense * length(step));
  }
  system.pin(0, 1 / rounding);
  for (const [vertex, i] of slots) system.pin(i + 1, 1, dot(pointAt(mesh.positions, vertex), axis));
  return system.solve();
}

/**
 * The two sides of the longest crease within a patch of an export, if it has one. Where the crease fades out, the cut
 * carries on midway between its sides.
 */
export function partAtCrease(survey: Survey, triangles: number[]): number[][] | undefined {
  const { mesh, size } = survey;
  const { twins } = mesh;
  const inside = new Set(triangles);
  const inner = (t: number): number[] =>
    [3 * t, 3 * t + 1, 3 * t + 2].filter((h) => twins[h] >= 0 && inside.has(triangleOf(twins[h])));
  const angleAt = (h: number): number => Math.acos(Math.min(1, bendAt(survey, h)));
  const isCrease = (h: number): boolean => {
    if (angleAt(h) < CREASE.least) return false;
    const ends = [mesh.triangles[h], headOf(mesh, h)];
    const near = [h, twins[h]]
      .flatMap((side) => inner(triangleOf(side)))
      .flatMap((g) => inner(triangleOf(twins[g])));
    const apart = near.filter((g) => !ends.includes(mesh.triangles[g]) && !ends.includes(headOf(mesh, g)));
    return apart.length > 0 && apart.every((g) => CREASE.ratio * angleAt(g) < angleAt(h));
  };
  const creases = triangles.flatMap(inner).filter(isCrease);
  const leaving = new Map<number, number[]>();
  for (const h of creases) leaving.set(mesh.triangles[h], [...(leaving.get(mesh.triangles[h]) ?? []), h]);
  const lines = creases
    .filter((h) => leaving.get(mesh.triangles[h])!.length !== 2)
    .map((first) => {
      const line = [first];
      for (let next; (next = leaving.get(headOf(mesh, line.at(-1)!))!).length === 2;)
        line.push(next.find((h) => h !== twins[line.at(-1)!])!);
      return { line, extent: sum(line.map((h) => lengthOfSide(mesh, h))) };
    });
  const longest = lines.reduce((a, b) => (b.extent > a.extent ? b : a), {
    line: [],
    extent: CREASE.shortest * size,
  });
  if (longest.line.length === 0) return undefined;

  const labels = labelsOf(survey, []).fill(2);
  for (const t of triangles) labels[t] = FREE;
  const sides = [longest.line.map(triangleOf), longest.line.map((h) => triangleOf(twins[h]))];
  sides.forEach((side, k) => side.forEach((t) => (labels[t] = k)));
  const rails = thinned(longest.line, 40).map((h) => {
    const [from, to] = [mesh.triangles[h], headOf(mesh, h)].map((vertex) => pointAt(mesh.positions, vertex));
    const up = add(pointAt(survey.normals, triangleOf(h)), pointAt(survey.normals, triangleOf(twins[h])));
    return { middle: lerp(from, to, 0.5), left: cross(up, subtract(to, from)) };
  });
  const costOf = (label: number, t: number): number => {
    const centre = centroidOf(mesh, t);
    const { middle, left } = rails.reduce((a, b) =>
      distance(b.middle, centre) < distance(a.middle, centre) ? b : a,
    );
    return distance(middle, centre) + (dot(subtract(centre, middle), left) > 0 === (label === 0) ? 0 : size);
  };
  flood(survey, labels, (label, t) => (label < 2 ? costOf(label, t) : Infinity), Number.MAX_VALUE);
  return relabelled([{ triangles }, { triangles }], labels).map((half) => half.triangles);
}

/** Two halves of a patch, each as compact and as flat as two means in position and normal make it. */
export function bisect(survey: Survey, triangles: number[]): number[][] {
  const { mesh, normals, areas } = survey;
  const some = thinned(triangles, 500);
  const middle = meanOf(some.map((t) => centroidOf(mesh, t)));
  const reach = Math.max(...some.map((t) => distance(centroidOf(mesh, t), middle)));
  const unlike = (t: number, [centre, normal]: Vec3[]): number =>
    (distance(centroidOf(mesh, t), centre) / reach) ** 2 + distance(pointAt(normals, t), normal) ** 2;
  const meansOf = (half: readonly number[]): Vec3[] => {
    const weights = half.map((t) => areas[t]);
    return [
      meanOf(
        half.map((t) => centroidOf(mesh, t)),
        weights,
      ),
      meanOf(
        half.map((t) => pointAt(normals, t)),
        weights,
      ),
    ];
  };
  const best = (among: readonly number[], score: (t: number) => number): number =>
    among.reduce((a, b) => (score(b) > score(a) ? b : a));
  const farFrom = (from: number): number =>
    best(
      some.filter((t) => t !== from),
      (t) => unlike(t, meansOf([from])),
    );
  let halves = [[farFrom(some[0])], [farFrom(farFrom(some[0]))]];
  for (let round = 0; round < 4; round++) {
    const means = halves.map((half) => meansOf(thinned(half, 500)));
    const labels = labelsOf(survey, []).fill(2);
    for (const t of triangles) labels[t] = FREE;
    halves.forEach((half, k) => (labels[best(thinned(half, 500), (t) => -unlike(t, means[k]))] = k));
    flood(survey, labels, (label, t) => (label < 2 ? unlike(t, means[label]) : Infinity), Number.MAX_VALUE);
    halves = relabelled([{ triangles }, { triangles }], labels).map((half) => half.triangles);
  }
  return halves;
}
