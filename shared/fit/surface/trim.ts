import { Clipper, EndType, FillRule, JoinType, type Path64, type Paths64, type Point64 } from 'clipper2-ts';
import { wrapsAround } from './net';
import type { FitShape } from '../options';
import type { Samples } from './samples';

/** Clipper is exact on integers. At this scale the products of coordinates three turns apart still fit a double. */
const UNIT = 2 ** 23;
/** The trim is thinned by this much of the square, and then grown by twice that, so that every point stays inside. */
const SLACK = 2e-5 * UNIT;
/** Rims that touch leave slivers of at most this area. */
const SLIVER = (10 * SLACK) ** 2;

const corner = (u: number, v: number): Point64 => ({
  x: Math.round(u * UNIT),
  y: Math.round(v * UNIT),
});
const band = (from: number, to: number, beyond: number): Path64 => [
  corner(from, -beyond),
  corner(to, -beyond),
  corner(to, 1 + beyond),
  corner(from, 1 + beyond),
];

/** The part of the square that the rims enclose, as `Face.trim` wants it; undefined if that is all of it. */
export function trimOf(
  { uv, starts }: Samples['rims'],
  shape: FitShape,
  holes: 'keep' | 'bridge',
): Float64Array[] | undefined {
  if (shape === 'closed' && (holes === 'bridge' || starts.length === 1)) return undefined;
  const periodic = wrapsAround(shape);
  const rims = starts
    .slice(1)
    .map((end, i) => unrolled(uv.subarray(2 * starts[i], 2 * end), periodic))
    .filter(({ path, turns }) => holes === 'keep' || turns !== 0 || Clipper.area(path) > 0);

  // The scan is where the rims wind positively. On a cylinder they are repeated to either side, and one that goes
  // all the way around is closed over the top: a bottom rim then adds all that is above it, and a top rim removes it.
  const loops = rims.flatMap(({ path, turns }) => {
    const shifted = (by: number): Path64 => Clipper.translatePath(path, by * UNIT, 0);
    if (turns === 0) return (periodic ? [-2, -1, 0, 1, 2] : [0]).map(shifted);
    const chain = [-2, -1, 0, 1, 2].flatMap((k) => shifted(k * turns));
    return [[...chain, { x: chain.at(-1)!.x, y: 2 * UNIT }, { x: chain[0].x, y: 2 * UNIT }]];
  });
  if (periodic && !rims.some(({ turns }) => turns > 0)) loops.push(band(-1, 2, 0.5));

  const window = periodic ? band(-0.1, 1.1, 0.1) : band(0, 1, 0);
  const region = clipped(loops, window);
  const grown = Clipper.inflatePaths(region, 2 * SLACK, JoinType.Miter, EndType.Polygon, 4);
  // A noisy rim crosses itself, and its little loops are neither holes nor islands.
  if (!periodic && rims.length === 1) grown.sort((a, b) => Clipper.area(b) - Clipper.area(a)).splice(1);
  const kept = clipped(grown, band(0, 1, 0)).filter((path) => Math.abs(Clipper.area(path)) > SLIVER);
  if (kept.length === 0 || Clipper.areaPaths(kept) >= UNIT * UNIT - SLIVER) return undefined;
  if (periodic) matchSeam(kept);
  return kept.map((path) => Float64Array.from(path.flatMap(({ x, y }) => [x / UNIT, y / UNIT])));
}

/** Where the loops wind positively inside a window. */
function clipped(loops: Paths64, window: Path64): Paths64 {
  // Clipper never returns from a path that doubles back along a level line, as a rim can on a side of the square.
  const straightened = loops.map((loop) => Clipper.trimCollinear(loop)).filter((loop) => loop.length > 2);
  return Clipper.intersect(straightened, [window], FillRule.Positive);
}

/** A rim with u made continuous, and how many times it goes around. */
function unrolled(uv: Float64Array, periodic: boolean): { path: Path64; turns: number } {
  const path: Path64 = [];
  let u = uv[0];
  for (let i = 0; i <= uv.length; i += 2) {
    const next = uv[i % uv.length];
    u = periodic ? next + Math.round(u - next) : next;
    if (i < uv.length) path.push(corner(u, uv[i + 1]));
  }
  const turns = Math.round(u - uv[0]);
  const corners = Clipper.ramerDouglasPeucker(path, SLACK);
  const even = bridgeNotches(corners, UNIT * DEEPEST_NOTCH[periodic ? 'wrapped' : 'flat']);
  // A small hole is all notches.
  const reshaped = turns === 0 && Math.abs(Clipper.area(even) / Clipper.area(corners) - 1) > 0.1;
  return { path: reshaped ? corners : even, turns };
}

/** The deepest notch that is bridged, as a share of the square. A square that wraps is larger on the scan. */
const DEEPEST_NOTCH = { flat: 0.008, wrapped: 0.003 };
/** A notch is at most this many times as wide as the deepest is deep, and lies between tips that turn by this sine. */
const NOTCH_WIDTH = 8;
const TIP_TURN = 0.25;

/** A rim along triangle edges zigzags. Bridging its notches leaves a clean edge that still encloses every point. */
function bridgeNotches(rim: Path64, deepest: number): Path64 {
  const isTip = rim.map(
    (point, k) =>
      k > 0 &&
      k + 1 < rim.length &&
      inward(rim[k - 1], point, rim[k + 1]) > TIP_TURN * apart(point, rim[k + 1]),
  );
  const isNotch = (from: number, end: number): boolean => {
    for (let k = from + 1; k < end; k++) {
      const depth = inward(rim[from], rim[end], rim[k]);
      if (!(depth >= 0 && depth < deepest)) return false;
    }
    return true;
  };
  const kept: Path64 = [];
  for (let from = 0, to = 1; from < rim.length; from = to++) {
    kept.push(rim[from]);
    if (!isTip[from]) continue;
    for (let end = from + 2; end < Math.min(rim.length, from + 32); end++) {
      if (apart(rim[from], rim[end]) > NOTCH_WIDTH * deepest) break;
      if (isTip[end] && isNotch(from, end)) to = end;
    }
  }
  return kept;
}

const apart = (a: Point64, b: Point64): number => Math.sqrt((b.x - a.x) ** 2 + (b.y - a.y) ** 2);

/** How far p lies to the left of the line from a to b, which is the side of the scan. */
const inward = (a: Point64, b: Point64, p: Point64): number =>
  ((b.x - a.x) * (p.y - a.y) - (b.y - a.y) * (p.x - a.x)) / apart(a, b);

/** Rounding can put the two sides of the seam a unit apart. */
function matchSeam(paths: Paths64): void {
  const left = paths.flat().filter(({ x }) => x === 0);
  for (const point of paths.flat()) {
    if (point.x === UNIT) point.y = left.find(({ y }) => Math.abs(y - point.y) <= SLACK)?.y ?? point.y;
  }
}
