// Pushing and pulling a fit with a soft brush. Knots are added until the net can take the brush's shape, and then the
// control points move by least squares, in a space that keeps every seam closed and every smooth one tangent.
import {
  displaced,
  Equations,
  fieldSystem,
  halveSpans,
  shutSpace,
  type FieldSpace,
  type FieldPlace,
} from '../construct/field';
import { boundsOf } from '../core/bounds';
import { KnotworkError } from '../core/errors';
import { distanceToPolyline } from '../core/polyline';
import { sum } from '../core/statistics';
import {
  clamp,
  distance,
  flattenPoints,
  listPoints,
  normalize,
  pointAt,
  scale,
  type Pair,
  type Vec3,
} from '../core/vector';
import { multiplySparse } from '../linalg/sparse';
import { breakpoints, grevilleAbscissae } from '../spline/knots';
import { surfaceDomain, surfaceEvaluator, type Face, type Surface } from '../spline/surface';
import { classifyCells, gridPoint, OUTSIDE, type Grid } from '../tessellate/grid';
import { spaceBehind } from './network/edit';
import { spaceOf, surfacesOf, type NetworkSpace } from './network/space';
import type { FittedFace, FittedModel } from './result';

export interface Brush {
  /** How far the middle of the stroke moves: towards the side that the surface faces, or if negative away from it. */
  amount: number;
  radius: number;
  /** The share of the radius, above 0 and up to 1, over which the move dies away. Inside that it is whole. */
  falloff: number;
}

export interface Stroke extends Brush {
  /** Points of the surface, each with the unit direction that the surface faces around it. One will do. */
  path: { point: Vec3; normal: Vec3 }[];
}

/** A function from a point to its distance from a stroke's path. Beyond `reach`, it may give Infinity. */
function distanceFrom({ path }: Stroke): (point: Vec3, reach: number) => number {
  const corners = flattenPoints([path[0], ...path].map(({ point }) => point));
  const { min, max } = boundsOf(corners);
  return (point, reach) => {
    for (let c = 0; c < 3; c++) if (point[c] < min[c] - reach || point[c] > max[c] + reach) return Infinity;
    return distanceToPolyline(corners, point);
  };
}

/** A function from a point to how it moves, if it does. Going over a place twice in one stroke raises it no higher. */
export function pushOf(stroke: Stroke): (point: Vec3) => Vec3 | undefined {
  const { path, amount, radius, falloff } = stroke;
  const away = distanceFrom(stroke);
  const stops = Float64Array.from(path.flatMap(({ point, normal }) => [...point, ...normal]));
  return (point) => {
    const s = Math.min(1, (1 - away(point, radius) / radius) / falloff);
    if (!(s > 0)) return undefined;
    // The surface's own normals would cross in a wrinkle. A blend of the path's turns only as the path does.
    let x = 0;
    let y = 0;
    let z = 0;
    for (let k = 0; k < stops.length; k += 6) {
      const squared =
        (point[0] - stops[k]) ** 2 + (point[1] - stops[k + 1]) ** 2 + (point[2] - stops[k + 2]) ** 2;
      const nearness = 1 / (0.1 + squared / (radius * radius));
      const weight = nearness * nearness * nearness;
      x += weight * stops[k + 3];
      y += weight * stops[k + 4];
      z += weight * stops[k + 5];
    }
    return scale(normalize([x, y, z]), amount * s * s * s * (10 - 15 * s + 6 * s * s));
  };
}

/** The faces after a stroke. Those that it does not reach stay the same objects. */
export function pushFaces({ faces, body }: FittedModel, stroke: Stroke): FittedFace[] {
  if (!(stroke.radius > 0 && stroke.falloff > 0))
    throw new KnotworkError('usage', 'A brush needs a radius and a falloff above 0.');
  const pushed = [...faces];
  for (const shell of body.shells) {
    const sources = [...new Set(shell.faces.map((k) => body.faces[k].source))];
    const own = sources.map((source) => pushed[source]);
    if (own.some((face, k) => face !== faces[sources[k]])) continue;
    if (!own.some((face) => cellsNear(face, stroke, 1).length > 0)) continue;
    if (own.some(({ shape }) => shape === 'machined'))
      throw new KnotworkError(
        'usage',
        'The faces of a machined part are exact, and cannot be pushed. Fit it as a network to reshape it.',
      );

    let surfaces = own.map((face) => fineEnough(face, stroke));
    if (sum(surfaces.map(({ points }) => points.length / 3)) > MOST_CONTROL_POINTS) throw tooFine();
    let space: FieldSpace;
    if (own[0].shape === 'network') {
      const before = own.map(({ surface }) => surface);
      const breaks = surfaces.map(({ knots: [u, v] }): Pair<number[]> => [
        [...breakpoints(u, 3)],
        [...breakpoints(v, 3)],
      ]);
      const finer = spaceOf(spaceBehind(body, shell.faces, before).layout, breaks);
      [surfaces, space] = [inSpace(before, finer), finer];
    } else space = shutSpace(surfaces);
    const moved = displaced(
      surfaces,
      fieldOf(
        own.map((face, k) => ({ ...face, surface: surfaces[k] })),
        space,
        stroke,
      ),
    );
    moved.forEach(
      (surface, k) => surface !== own[k].surface && (pushed[sources[k]] = { ...own[k], surface }),
    );
  }
  return pushed;
}

/** A piece of a surface between neighbouring knots. */
interface Cell {
  us: Pair;
  vs: Pair;
  /** Its lengths in space, along u and v. */
  widths: Pair;
}

/** The cells of a face that lie within so many of their own widths of the brush. */
function cellsNear({ surface, trim }: Face, stroke: Stroke, margin: number): Cell[] {
  const grid: Grid = [
    breakpoints(surface.knots[0], surface.degree[0]),
    breakpoints(surface.knots[1], surface.degree[1]),
  ];
  const onGrid = (loop: Float64Array): Pair[] =>
    Array.from({ length: loop.length / 2 }, (_, k) => gridPoint(grid, loop[2 * k], loop[2 * k + 1]));
  const kinds = trim && classifyCells(trim.map(onGrid), grid);
  const [evaluate, away] = [surfaceEvaluator(surface), distanceFrom(stroke)];
  const at = (u: number, v: number): Vec3 => pointAt(evaluate(u, v), 0);
  const cells: Cell[] = [];
  for (let i = 1, cell = 0; i < grid[0].length; i++) {
    for (let j = 1; j < grid[1].length; j++, cell++) {
      if (kinds?.[cell] === OUTSIDE) continue;
      const [us, vs]: Pair[] = [
        [grid[0][i - 1], grid[0][i]],
        [grid[1][j - 1], grid[1][j]],
      ];
      const [u, v] = [(us[0] + us[1]) / 2, (vs[0] + vs[1]) / 2];
      const middle = at(u, v);
      const across = (from: Vec3, to: Vec3): number => distance(from, middle) + distance(middle, to);
      const widths: Pair = [across(at(us[0], v), at(us[1], v)), across(at(u, vs[0]), at(u, vs[1]))];
      const reach = stroke.radius + (margin * (widths[0] + widths[1])) / 2;
      if (away(middle, reach) < reach) cells.push({ us, vs, widths });
    }
  }
  return cells;
}

/** So many knot spans across the falloff bring a relief within 1% of its height. */
const SPANS_IN_FALLOFF = 4;
const MOST_CONTROL_POINTS = 150_000;

const tooFine = (): KnotworkError =>
  new KnotworkError(
    'limit',
    'The brush needs too many control points. Make it larger or softer, or the stroke shorter.',
  );

/** The face's surface, with the spans under the brush halved until they are narrow enough for it. */
function fineEnough(face: Face, stroke: Stroke): Surface {
  const widest = (stroke.radius * stroke.falloff) / SPANS_IN_FALLOFF;
  for (let { surface } = face; ;) {
    const cells = cellsNear({ ...face, surface }, stroke, 1);
    const [us, vs] = [0, 1].map((d) =>
      cells.filter(({ widths }) => widths[d] > widest).map((cell) => (d === 0 ? cell.us : cell.vs)[0]),
    );
    if (us.length + vs.length === 0) return surface;
    surface = halveSpans(surface, [us, vs]);
    if (surface.points.length > 3 * MOST_CONTROL_POINTS) throw tooFine();
  }
}

/** Shares of a cell's side at which it is sampled. */
const SHARES = [1 / 8, 3 / 8, 5 / 8, 7 / 8];

const placesIn = (face: number, { us, vs }: Pick<Cell, 'us' | 'vs'>): FieldPlace[] =>
  SHARES.flatMap((s) =>
    SHARES.map((t) => ({ face, u: us[0] + s * (us[1] - us[0]), v: vs[0] + t * (vs[1] - vs[0]) })),
  );

/**
 * A network on finer knots. Its rule for tangency depends on the first span at each vertex, so inserting the knots is
 * not enough: the patches that get new ones are fitted to themselves, while the others hold still.
 */
function inSpace(before: Surface[], space: NetworkSpace): Surface[] {
  const isSame = before.map(({ knots }, p) => `${knots}` === `${space.knots[p]}`);
  if (isSame.every(Boolean)) return before;
  const equations = new Equations(surfacesOf(space, new Float64Array(3 * space.firsts.at(-1)!)));
  const targets = before.flatMap((surface, face) => {
    if (isSame[face]) {
      for (let k = 0; k < surface.points.length / 3; k++) equations.control(face, k, 1).end(1e6);
      return listPoints(surface.points);
    }
    const [evaluate, [us, vs]] = [surfaceEvaluator(surface), space.breaks[face]];
    const cells = us
      .slice(1)
      .flatMap((u, i) => vs.slice(1).map((v, j) => ({ us: [us[i], u], vs: [vs[j], v] }) as const));
    return cells
      .flatMap((cell) => placesIn(face, cell))
      .map((place) => {
        equations.term(place, 1).end(1);
        return pointAt(evaluate(place.u, place.v), 0);
      });
  });
  return surfacesOf(space, fieldSystem(equations.matrix(), space)(equations.weights)(flattenPoints(targets)));
}

/** The weight by which a control point is drawn to move as the surface under it does, beside 1 for a sample. */
const PRIOR = 1e-4;

/** How the control points move. Only the unknowns that bear on one under the brush take part, so the rest stays put. */
function fieldOf(faces: Face[], { map, unknowns }: FieldSpace, stroke: Stroke): Float64Array {
  const push = pushOf(stroke);
  const equations = new Equations(faces.map(({ surface }) => surface));
  const moves = faces.flatMap(({ surface }, face) => {
    const [evaluate, domain] = [surfaceEvaluator(surface), surfaceDomain(surface)];
    const [us, vs] = surface.knots.map((knots, d) =>
      Array.from(grevilleAbscissae(knots, surface.degree[d]), (t) => clamp(t, ...domain[d])),
    );
    return us.flatMap((u, i) =>
      vs.map((v, j) => {
        equations.control(face, i * vs.length + j, 1).end(PRIOR);
        return push(pointAt(evaluate(u, v), 0));
      }),
    );
  });
  const starts = new Int32Array(unknowns + 1);
  moves.forEach((move, row) => {
    for (let at = map.starts[row]; move && at < map.starts[row + 1]; at++) starts[map.columns[at] + 1] = 1;
  });
  for (let k = 0; k < unknowns; k++) starts[k + 1] += starts[k];
  const count = starts[unknowns];
  if (count === 0) return new Float64Array(3 * moves.length);
  const columns = Int32Array.from({ length: count }, (_, k) => k);
  const chosen = { starts, columns, values: new Float64Array(count).fill(1) };
  const local = { map: multiplySparse(map, chosen, count), unknowns: count };

  faces.forEach((each, face) => {
    const evaluate = surfaceEvaluator(each.surface);
    for (const place of cellsNear(each, stroke, 4).flatMap((cell) => placesIn(face, cell))) {
      equations.term(place, 1).end(1);
      moves.push(push(pointAt(evaluate(place.u, place.v), 0)));
    }
  });
  const targets = flattenPoints(moves.map((move) => move ?? [0, 0, 0]));
  return fieldSystem(equations.matrix(), local)(equations.weights)(targets);
}
