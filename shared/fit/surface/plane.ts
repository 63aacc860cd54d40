import { alphaOutline, inPlane } from '../../cloud/sheet';
import { strataOf } from '../../cloud/strata';
import { KnotworkError } from '../../core/errors';
import { inBatches } from '../../core/kernels';
import {
  across,
  addScaled,
  clamp,
  cross,
  dot,
  meanOf,
  normalize,
  pointAt,
  scale,
  subtract,
  type Pair,
  type Vec3,
} from '../../core/vector';
import { leastDirections } from '../../linalg/eigen';
import { gather, measureAreas, triangleCount, type Mesh } from '../../mesh/mesh';
import type { Piece } from '../../mesh/pieces';
import { boundaryLoops } from '../../mesh/halfedges';
import { withMargin, type Parameterization } from './parameterization';
import { rangeOf, tightestTurn } from './rectangle';
import { spreadIndices } from './samples';

/** So many points settle the best plane. */
const PLANE_SAMPLE = 20_000;
/** A mesh with more than this share of its shadow cast by back faces overhangs, so that its rims are no outline. */
const OVERHANG = 0.002;

/** Projects a scan along `direction`, or onto its best plane. `pieces` are its repaired triangles, if it has any. */
export function parameterizeOverPlane(scan: Mesh, pieces: Piece[], direction: Vec3 | null): Parameterization {
  let axes = direction ? axesAcross(normalize(direction)) : bestAxes(scan);
  const swept = new Float64Array(triangleCount(scan));
  const whole = measureAreas(scan, cross(...axes), swept);
  const shadows = pieces.map(
    (piece) => (piece.triangles === scan.triangles ? whole : measureAreas(piece, cross(...axes))).shadows,
  );
  const sum = (of: (shadow: Pair) => number): number => shadows.reduce((total, each) => total + of(each), 0);
  const backward = sum(([front, back]) => front - back) < -OVERHANG * sum(([front, back]) => front + back);
  const overhangs = sum((shadow) => Math.min(...shadow)) > OVERHANG * sum((shadow) => Math.max(...shadow));
  const turned = backward && !direction;
  if (turned) axes = [axes[0], scale(axes[1], -1)];

  const origin = pointAt(scan.positions, 0);
  const flat = (): Float64Array => projected(scan.positions, axes);
  const [rangeU, rangeV] = rangesAlong(scan.positions, axes).map((range) =>
    direction ? range : withMargin(range),
  );
  const extent: Pair = [rangeU[1] - rangeU[0], rangeV[1] - rangeV[0]];
  if (Math.min(...extent) <= 1e-9 * Math.max(...extent)) {
    throw new KnotworkError(
      'geometry',
      'Seen along this direction the scan is a line. Choose another direction.',
    );
  }
  const rimsOf = (piece: Piece, i: number): Uint32Array[] =>
    boundaryLoops(piece)
      .map((loop) => loop.map((vertex) => piece.vertices[vertex]))
      .map((loop) => (shadows[i][0] < shadows[i][1] === turned ? loop : loop.reverse()));
  return {
    shape: 'plane',
    mesh: scan,
    swept,
    reversed: backward && !turned,
    rims: pieces.length === 0 || overhangs ? outlineOf(flat()) : pieces.flatMap(rimsOf),
    strata: triangleCount(scan) === 0 ? strataOf(inPlane(flat())) : undefined,
    extent,
    locate: (points) => {
      const uv = projected(points, axes, origin);
      for (let at = 0; at < uv.length; at += 2) {
        uv[at] = clamp((uv[at] - rangeU[0]) / extent[0], 0, 1);
        uv[at + 1] = clamp((uv[at + 1] - rangeV[0]) / extent[1], 0, 1);
      }
      return uv;
    },
    notes: overhangs
      ? ['The scan overhangs itself as seen from the plane; the shape "auto" follows it better.']
      : [],
  };
}

/** A larger cloud is thinned to this, which moves its outline by a thousandth of its size at most. */
const OUTLINE_SAMPLE = 500_000;

function outlineOf(flat: Float64Array): Uint32Array[] {
  const chosen = spreadIndices(flat.length / 2, OUTLINE_SAMPLE);
  return alphaOutline(gather(flat, chosen, 2)).map((rim) => rim.map((i) => chosen[i]));
}

/** Axes whose cross product is `normal`: x and y for z, y and z for x, z and x for y. */
function axesAcross(normal: Vec3): Pair<Vec3> {
  const sizes = normal.map(Math.abs);
  const following = (sizes.lastIndexOf(Math.max(...sizes)) + 1) % 3;
  const axis: Vec3 = [Number(following === 0), Number(following === 1), Number(following === 2)];
  const u = normalize(across(axis, normal));
  return [u, cross(normal, u)];
}

/** The principal axes of some points, longest first, and the standard deviation along each. */
export function principalAxes(points: Vec3[]): { axes: Vec3[]; spreads: number[] } {
  const centre = meanOf(points);
  const offsets = points.map((point) => subtract(point, centre));
  const axes = leastDirections(offsets).reverse();
  // Measured anew, since the root of a tiny eigenvalue keeps only half of the digits.
  const spreads = axes.map((axis) =>
    Math.sqrt(offsets.reduce((total, offset) => total + dot(offset, axis) ** 2, 0) / points.length),
  );
  return { axes, spreads };
}

/** The sides of the least rectangle around the scan in its plane of least squares. A cloud then faces up. */
export function bestAxes(scan: Mesh): Pair<Vec3> {
  const axes = axesAround(scan.positions);
  // A dense spot must not tilt the plane.
  const strata = triangleCount(scan) === 0 && strataOf(inPlane(projected(scan.positions, axes)));
  return strata ? axesAround(gather(scan.positions, strata[0], 3)) : axes;
}

function axesAround(positions: Float64Array): Pair<Vec3> {
  const points = Array.from(spreadIndices(positions.length / 3, PLANE_SAMPLE), (i) => pointAt(positions, i));
  const normal = principalAxes(points).axes[2];
  const largest = normal.reduce((a, b) => (Math.abs(b) >= Math.abs(a) ? b : a));
  const [u, v] = axesAcross(scale(normal, Math.sign(largest)));
  const angle = tightestTurn(projected(Float64Array.from(points.flat()), [u, v]));
  const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
  return [addScaled(scale(u, cosine), v, -sine), addScaled(scale(u, sine), v, cosine)];
}

/** Flat (u, v), measured from an origin, which is the first point unless it is given. */
export function projected(
  points: Float64Array,
  axes: Pair<Vec3>,
  [x, y, z] = pointAt(points, 0),
): Float64Array {
  const flat = new Float64Array((2 * points.length) / 3);
  const [[ux, uy, uz], [vx, vy, vz]] = axes;
  for (let i = 0, at = 0; i < points.length; i += 3, at += 2) {
    const dx = points[i] - x;
    const dy = points[i + 1] - y;
    const dz = points[i + 2] - z;
    flat[at] = dx * ux + dy * uy + dz * uz;
    flat[at + 1] = dx * vx + dy * vy + dz * vz;
  }
  return flat;
}

/** The `rangeOf` each coordinate of the `projected` points, which are never all in memory. */
function rangesAlong(points: Float64Array, axes: Pair<Vec3>): Pair<Pair> {
  const ends: number[] = [];
  inBatches(points.length / 3, (from, to) => {
    const flat = projected(points.subarray(3 * from, 3 * to), axes, pointAt(points, 0));
    const [inU, inV] = [rangeOf(flat, 0), rangeOf(flat, 1)];
    ends.push(inU[0], inV[0], inU[1], inV[1]);
  });
  return [rangeOf(Float64Array.from(ends), 0), rangeOf(Float64Array.from(ends), 1)];
}
