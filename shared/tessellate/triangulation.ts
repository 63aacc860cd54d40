// Triangles for the part of a grid within some polygons, to which no point is added. Whole cells are halved, and the
// band along the polygons is a constrained Delaunay triangulation.
import Constrainautor from '@kninnug/constrainautor';
import Delaunator from 'delaunator';
import { CROSSED_TRIM } from '../brep/trim';
import { KnotworkError } from '../core/errors';
import { crossesItself, distanceToSegment } from '../core/polygon';
import { countUpTo } from '../core/statistics';
import type { Pair } from '../core/vector';
import { triangulatePolygon } from '../mesh/polygon';
import {
  cellCounts,
  classifyCells,
  forEachSide,
  GRAZE,
  INSIDE,
  insideTest,
  TOUCHED,
  type Grid,
} from './grid';

/** A corner this near a side lies on it. Only those in the side's box are asked, and the margin of that is past any rounding. */
const TOUCH = { distance: 1e-12, margin: 1e-6 };

export interface Triangulation {
  /** Flat grid coordinates: the corners of the polygons in their order, then the points inside. */
  points: number[];
  /** Counter-clockwise in (u, v). */
  triangles: Uint32Array;
}

/** A longer side of a triangle, in cells along u or v, might stray past the chord tolerance. */
const LONGEST = 1 + 2 * GRAZE + 1e-6;
/** Each round halves the sides that are too long. They start at hardly more than two cells. */
const MOST_ROUNDS = 3;

/** The polygons are in grid coordinates, with the region on their left. No side joins two corners that are `barred`. */
export function triangulate(
  grid: Grid,
  polygons: readonly Pair[][],
  barred: (a: number, b: number) => boolean,
): Triangulation {
  const [cellsU, cellsV] = cellCounts(grid);
  // The flat cap of a profile that crosses itself has no inside, but ear clipping still closes it.
  if (cellsU * cellsV === 1 && polygons.length === 1 && crossesItself(polygons)) {
    const triangles = triangulatePolygon(Float64Array.from(polygons[0].flatMap(([x, y]) => [x, y, 0])));
    return { points: polygons[0].flat(), triangles: Uint32Array.from(triangles) };
  }
  if (cellsU * cellsV === 1 && polygons.length === 1 && isSquare(polygons[0]) && !barred(0, 2)) {
    return { points: polygons[0].flat(), triangles: Uint32Array.of(0, 1, 2, 0, 2, 3) };
  }
  const framed = polygons.length === 1 && triangulateWhole(grid, polygons[0]);
  if (framed) return framed;
  const kinds = classifyCells(polygons, grid);
  const kindAt = (i: number, j: number): number =>
    i >= 0 && j >= 0 && i < cellsU && j < cellsV ? kinds[i * cellsV + j] : 0;
  const points = polygons.flat(2);
  const corners = points.length / 2;
  const numbers = new Int32Array((cellsU + 1) * (cellsV + 1)).fill(-1);
  const node = (i: number, j: number): number => {
    const at = i * (cellsV + 1) + j;
    return numbers[at] < 0 ? (numbers[at] = points.push(i, j) / 2 - 1) : numbers[at];
  };

  const band = new Band(points);
  let first = 0;
  for (const { length } of polygons) {
    for (let k = 0; k < length; k++) band.bound(first + k, first + ((k + 1) % length));
    first += length;
  }
  const isClear = clearNodes(polygons, grid);
  const whole = new Uint32Array(6 * kinds.reduce((count, kind) => count + Number(kind === INSIDE), 0));
  for (let i = 0, at = 0; i < cellsU; i++) {
    for (let j = 0; j < cellsV; j++) {
      if (kindAt(i, j) === TOUCHED && isClear(i, j)) band.add(node(i, j));
      if (kindAt(i, j) !== INSIDE) continue;
      const a = (whole[at] = whole[at + 3] = node(i, j));
      const b = (whole[at + 1] = node(i + 1, j));
      const c = (whole[at + 2] = whole[at + 4] = node(i + 1, j + 1));
      const d = (whole[at + 5] = node(i, j + 1));
      at += 6;
      if (kindAt(i, j - 1) === TOUCHED) band.bound(b, a);
      if (kindAt(i + 1, j) === TOUCHED) band.bound(c, b);
      if (kindAt(i, j + 1) === TOUCHED) band.bound(d, c);
      if (kindAt(i - 1, j) === TOUCHED) band.bound(a, d);
    }
  }

  for (let round = 0; ; round++) {
    const { triangles, sides } = band.triangulate(cellsU + cellsV);
    const along = (a: number, b: number, d: number): number =>
      Math.abs(points[2 * a + d] - points[2 * b + d]);
    const unwanted = sides.filter(
      ([a, b]) =>
        Math.max(along(a, b, 0), along(a, b, 1)) > LONGEST || (Math.max(a, b) < corners && barred(a, b)),
    );
    if (unwanted.length === 0 || round === MOST_ROUNDS) {
      const all = new Uint32Array(whole.length + triangles.length);
      all.set(whole);
      all.set(triangles, whole.length);
      return { points, triangles: all };
    }
    for (const [a, b] of unwanted) {
      band.add(points.push(...[0, 1].map((d) => (points[2 * a + d] + points[2 * b + d]) / 2)) / 2 - 1);
    }
  }
}

const isSquare = (polygon: Pair[]): boolean => polygon.length === 4 && polygon.flat().every(Number.isInteger);

/**
 * The same for a polygon that runs once around the whole grid, if that has inner nodes. The band is then four strips
 * between parallel lines, whose Delaunay triangles follow from merging their points. None joins two corners across it.
 */
function triangulateWhole(grid: Grid, polygon: Pair[]): Triangulation | undefined {
  const [cellsU, cellsV] = cellCounts(grid);
  const start = polygon.findIndex((corner) => corner[0] === 0 && corner[1] === 0);
  if (cellsU < 2 || cellsV < 2 || start < 0) return undefined;
  const count = polygon.length;
  const node = (i: number, j: number): number => count + (i - 1) * (cellsV - 1) + j - 1;
  const triangles = new Uint32Array(3 * (count + 2 * (cellsU - 1) * (cellsV - 1) - 2));
  let [used, passed] = [0, 0];
  const add = (a: number, b: number, c: number): void => {
    triangles[used++] = a;
    triangles[used++] = b;
    triangles[used++] = c;
  };

  // For each side in turn: the coordinate that runs along it, the level of the other, and its first inner node.
  const sides = [
    { d: 0, level: 0, first: node(1, 1), stride: cellsV - 1 },
    { d: 1, level: cellsU, first: node(cellsU - 1, 1), stride: 1 },
    { d: 0, level: cellsV, first: node(cellsU - 1, cellsV - 1), stride: 1 - cellsV },
    { d: 1, level: 0, first: node(1, cellsV - 1), stride: -1 },
  ];
  for (const { d, level, first, stride } of sides) {
    const cells = grid[d].length - 1;
    for (let reached = 0, line = 1, inner = first; reached < cells; passed++) {
      const from = (start + passed) % count;
      const to = (from + 1) % count;
      const next = stride > 0 ? polygon[to][d] : cells - polygon[to][d];
      if (polygon[to][1 - d] !== level || !(next > reached) || next - reached > LONGEST) return undefined;
      for (; line < cells - 1 && 2 * line + 1 < reached + next; line++) add(inner, from, (inner += stride));
      add(from, to, inner);
      reached = next;
    }
  }
  if (passed !== count) return undefined;

  const points: number[] = [];
  for (const corner of polygon) points.push(corner[0], corner[1]);
  for (let i = 1; i < cellsU; i++) {
    for (let j = 1; j < cellsV; j++) {
      points.push(i, j);
      if (i === 1 || j === 1) continue;
      add(node(i - 1, j - 1), node(i, j - 1), node(i, j));
      add(node(i - 1, j - 1), node(i, j), node(i - 1, j));
    }
  }
  return { points, triangles };
}

/** A test of whether a node lies inside the polygons, and not so near to them that it would make a sliver. */
function clearNodes(polygons: readonly Pair[][], grid: Grid): (i: number, j: number) => boolean {
  const lines = grid[1].length;
  const grazed = new Set<number>();
  forEachSide(polygons, (a, b) => {
    const [[left, right], [bottom, top]] = [0, 1].map((d) => [
      Math.ceil(Math.min(a[d], b[d]) - GRAZE),
      Math.floor(Math.max(a[d], b[d]) + GRAZE),
    ]);
    for (let i = left; i <= right; i++) {
      for (let j = bottom; j <= top; j++)
        if (distanceToSegment([i, j], a, b) < GRAZE) grazed.add(i * lines + j);
    }
  });
  const isInside = insideTest(polygons, grid);
  return (i, j) => !grazed.has(i * lines + j) && isInside(i, j);
}

/** Some of a face's points, and the sides between them that have the band on their left. */
class Band {
  private readonly members: number[] = [];
  private wasCut = false;
  private bounds: [number, number][] = [];
  /** Polygons may touch, and a Delaunay triangulation has no room for two points in one place. */
  private readonly places = new Map<string, number>();

  constructor(private readonly points: readonly number[]) {}

  add(point: number): number {
    const key = `${this.points[2 * point]} ${this.points[2 * point + 1]}`;
    if (!this.places.has(key)) this.places.set(key, this.members.push(point) - 1);
    return this.places.get(key)!;
  }

  bound(from: number, to: number): void {
    const [a, b] = [this.add(from), this.add(to)];
    if (a !== b) this.bounds.push([a, b]);
  }

  /** Cuts each side at the points that lie on it, as where a hole touches the outline. Returns whether there were any. */
  private cutAtTouches(): boolean {
    const place = (member: number): Pair => [
      this.points[2 * this.members[member]],
      this.points[2 * this.members[member] + 1],
    ];
    const corners = [...new Set(this.bounds.flat())].sort((p, q) => place(p)[0] - place(q)[0]);
    const [us, vs] = [0, 1].map((axis) => Float64Array.from(corners, (member) => place(member)[axis]));
    const cut = this.bounds.flatMap(([a, b]) => {
      const [[uA, vA], [uB, vB]] = [place(a), place(b)];
      const [from, to] = [Math.min(uA, uB) - TOUCH.margin, Math.max(uA, uB) + TOUCH.margin].map((u) =>
        countUpTo(us, u),
      );
      const inBox = corners
        .slice(from, to)
        .filter((_, k) => Math.abs(2 * vs[from + k] - vA - vB) <= Math.abs(vA - vB) + TOUCH.margin);
      const reach = (member: number): number => distanceToSegment(place(member), place(a), place(a));
      const chain = inBox
        .filter(
          (member) => member === b || distanceToSegment(place(member), place(a), place(b)) < TOUCH.distance,
        )
        .sort((p, q) => reach(p) - reach(q));
      return chain.slice(1).map((to, k): [number, number] => [chain[k], to]);
    });
    const isChanged = cut.length > this.bounds.length;
    this.bounds = cut;
    return isChanged;
  }

  /** The band's triangles, and their inner sides. `size` is at least that of the grid. */
  triangulate(size: number): { triangles: number[]; sides: Pair[] } {
    const { members, bounds, points } = this;
    // A frame keeps the collinear points of the domain's edge off the hull.
    const frame = [-size, -size, 2 * size, -size, 2 * size, 2 * size, -size, 2 * size];
    const delaunay = new Delaunator(
      Float64Array.from([
        ...members.flatMap((point) => [points[2 * point], points[2 * point + 1]]),
        ...frame,
      ]),
    );
    const crossed = (): KnotworkError => new KnotworkError('geometry', CROSSED_TRIM);
    try {
      new Constrainautor(delaunay).constrainAll(bounds);
    } catch {
      if (!this.wasCut && (this.wasCut = this.cutAtTouches())) return this.triangulate(size);
      throw crossed();
    }

    // Delaunator winds clockwise when v points up, so the triangle on a side's left runs back along it.
    const { triangles: all, halfedges } = delaunay;
    const head = (h: number): number => all[h % 3 === 2 ? h - 2 : h + 1];
    const count = members.length + 4;
    const walls = new Set(bounds.map(([a, b]) => b * count + a));
    const isWall = (h: number): boolean => walls.has(all[h] * count + head(h));
    const reached = new Set<number>();
    for (let h = 0; h < all.length; h++) if (isWall(h)) reached.add(h - (h % 3));
    const [triangles, sides]: [number[], Pair[]] = [[], []];
    for (const first of reached) {
      triangles.push(members[all[first]], members[all[first + 2]], members[all[first + 1]]);
      for (let h = first; h < first + 3; h++) {
        if (all[h] >= members.length) throw crossed();
        if (isWall(h)) continue;
        reached.add(halfedges[h] - (halfedges[h] % 3));
        if (h < halfedges[h]) sides.push([members[all[h]], members[head(h)]]);
      }
    }
    return { triangles, sides };
  }
}
