// Lays a free-form patch flat, which gives its spline parameters. One that will not lie flat is cut in two.
import { quantile, sum } from '../../core/statistics';
import {
  add,
  cross,
  distance,
  dot,
  length,
  lerp,
  pointAt,
  subtract,
  type Pair,
  type Vec3,
} from '../../core/vector';
import { factorCholesky, solveCholesky } from '../../linalg/cholesky';
import { headOf, triangleOf } from '../../mesh/halfedges';
import { rotated, tightestTurn } from '../surface/rectangle';
import { meanOf } from './least-squares';
import {
  bendAt,
  borderOf,
  flood,
  FREE,
  hasNormal,
  labelsOf,
  relabelled,
  thinned,
  verticesOf,
} from './regions';
import { centroidOf, cornersOf, lengthOfSide, type Survey } from './survey';

/** The place in the plane of each vertex of a patch, in about the units of the model. */
export type FlatPatch = Map<number, Pair>;

/** The most by which a map may enlarge one part of a patch over another, in area. */
const WIDEST_STRETCH = 8;
const MOST_TRIANGLES = 40_000;
/** A crease bends by over ten degrees, and much more than the edges near it, for a share of the diagonal. */
const CREASE = { least: 0.18, ratio: 3, shortest: 0.04 };

/** The least-squares conformal map (Lévy, Petitjean, Ray and Maillot 2002), unless over 2% of it folds or stretches too much. */
export function layFlat(survey: Survey, triangles: number[]): FlatPatch | undefined {
  const { mesh, areas } = survey;
  const border = borderOf(survey, triangles);
  if (border.length === 0 || triangles.length > MOST_TRIANGLES) return undefined;
  const vertices = verticesOf(survey, triangles);
  const indexOf = new Map(vertices.map((vertex, i) => [vertex, i]));
  const rows = Array.from({ length: 2 * vertices.length }, () => new Map<number, number>());
  const couple = (i: number, j: number, value: number): void => {
    rows[i].set(j, (rows[i].get(j) ?? 0) + value);
    if (i !== j) rows[j].set(i, (rows[j].get(i) ?? 0) + value);
  };
  // Twice the Dirichlet energy less twice the area. Slivers are fattened a little, which keeps it definite.
  for (const t of triangles) {
    const corners = cornersOf(mesh, t);
    const squares = corners.map((corner, k) => distance(corner, corners[(k + 1) % 3]) ** 2);
    const padded = squares.map((square) => square + 1e-7 * Math.max(...squares));
    const [a, b, c] = padded;
    const area = Math.sqrt(2 * (a * b + b * c + c * a) - a * a - b * b - c * c) / 4;
    for (let k = 0; k < 3; k++) {
      const weight = (a + b + c - 2 * padded[k]) / (8 * area);
      const [i, j] = [k, (k + 1) % 3].map((corner) => 2 * indexOf.get(mesh.triangles[3 * t + corner])!);
      for (const d of [0, 1]) {
        couple(i + d, i + d, weight);
        couple(j + d, j + d, weight);
        couple(i + d, j + d, -weight);
      }
    }
  }
  for (const h of border) {
    const [i, j] = [mesh.triangles[h], headOf(mesh, h)].map((vertex) => 2 * indexOf.get(vertex)!);
    couple(i, j + 1, -0.5);
    couple(j, i + 1, 0.5);
  }
  const rim = border.map((h) => mesh.triangles[h]);
  const apart = (a: number, b: number): number =>
    distance(pointAt(mesh.positions, a), pointAt(mesh.positions, b));
  const farthest = (from: number): number => rim.reduce((a, b) => (apart(b, from) > apart(a, from) ? b : a));
  const pins = [farthest(rim[0]), farthest(farthest(rim[0]))];
  const flat = new Float64Array(rows.length);
  for (const pin of pins)
    for (const d of [0, 1]) couple(2 * indexOf.get(pin)! + d, 2 * indexOf.get(pin)! + d, 1e4);
  flat[2 * indexOf.get(pins[1])!] = 1e4;
  const starts = new Int32Array(rows.length + 1);
  rows.forEach((row, i) => (starts[i + 1] = starts[i] + row.size));
  const columns = Int32Array.from(rows.flatMap((row) => [...row.keys()]));
  const factor = factorCholesky({
    starts,
    columns,
    values: Float64Array.from(rows.flatMap((row) => [...row.values()])),
  });
  if (!factor) return undefined;
  solveCholesky(factor, flat);

  const stretches = Float64Array.from(
    triangles.filter((t) => hasNormal(survey, t) && areas[t] > 0),
    (t) => {
      const [a, b, c] = [0, 1, 2].map((k) => 2 * indexOf.get(mesh.triangles[3 * t + k])!);
      return (
        ((flat[b] - flat[a]) * (flat[c + 1] - flat[a + 1]) -
          (flat[c] - flat[a]) * (flat[b + 1] - flat[a + 1])) /
        (2 * areas[t])
      );
    },
  );
  const [least, usual, most] = [0.02, 0.5, 0.98].map((share) => quantile(stretches, share));
  if (!(least > 0 && most < WIDEST_STRETCH * least)) return undefined;
  const turned = rotated(flat, tightestTurn(flat)).map((x) => x / Math.sqrt(usual));
  return new Map(vertices.map((vertex, i) => [vertex, [turned[2 * i], turned[2 * i + 1]]]));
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
