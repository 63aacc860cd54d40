import { alphaOutline, inPlane } from '../../cloud/sheet';
import { strataOf } from '../../cloud/strata';
import { KnotworkError } from '../../core/errors';
import {
  across,
  addScaled,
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
import { beginSweep, gather, measureAreas, triangleCount, type Areas, type Mesh } from '../../mesh/mesh';
import { mapAffinely, rangesUnder, type AffineMap } from './affine';
import { withMargin, type Parameterization } from './parameterization';
import { tightestTurn } from './rectangle';
import { spreadIndices } from './samples';

/** So many points settle the best plane. */
const PLANE_SAMPLE = 20_000;
/** A mesh with more than this share of its shadow cast by back faces overhangs, so that its rims are no outline. */
const OVERHANG = 0.002;

/** A scan as it is seen along a direction. */
export interface Shadow extends Areas, Pick<Parameterization, 'swept'> {
  scan: Mesh;
  axes: Pair<Vec3>;
  /** Whether the user chose the direction. The square then has no margin, and faces as that says. */
  chosen: boolean;
}

/** Along `direction`, or onto the scan's best plane. Another thread may measure it until it is asked for. */
export function beginShadow(scan: Mesh, direction: Vec3 | null): () => Shadow {
  const axes = direction ? axesAcross(normalize(direction)) : bestAxes(scan);
  const { swept, join } = beginSweep(scan, cross(...axes));
  return () => ({ scan, axes, chosen: direction !== null, swept, ...join() });
}

/** Triangles that are wound alike, and their rims, in the scan's own vertices. */
export interface Outlined {
  mesh: Mesh;
  rims: Uint32Array[];
}

/** Projects a scan onto the plane of its shadow. With no `pieces`, it is outlined as a cloud. */
export function parameterizeOverPlane(whole: Shadow, pieces: Outlined[]): Parameterization {
  const { scan, chosen, swept } = whole;
  let { axes } = whole;
  const shadows = pieces.map(
    ({ mesh }) => (mesh.triangles === scan.triangles ? whole : measureAreas(mesh, cross(...axes))).shadows,
  );
  const sum = (of: (shadow: Pair) => number): number => shadows.reduce((total, each) => total + of(each), 0);
  const backward = sum(([front, back]) => front - back) < -OVERHANG * sum(([front, back]) => front + back);
  const overhangs = sum((shadow) => Math.min(...shadow)) > OVERHANG * sum((shadow) => Math.max(...shadow));
  const turned = backward && !chosen;
  if (turned) axes = [axes[0], scale(axes[1], -1)];

  const flat = (): Float64Array => projected(scan.positions, axes);
  const projection = projectionOnto(axes, scan.positions);
  const [rangeU, rangeV] = rangesUnder(projection, scan.positions).map((range) =>
    chosen ? range : withMargin(range),
  );
  const extent: Pair = [rangeU[1] - rangeU[0], rangeV[1] - rangeV[0]];
  if (Math.min(...extent) <= 1e-9 * Math.max(...extent)) {
    throw new KnotworkError(
      'geometry',
      'Seen along this direction the scan is a line. Choose another direction.',
    );
  }
  const affine: AffineMap = {
    centre: projection.centre,
    middle: [-rangeU[0] / extent[0], -rangeV[0] / extent[1]],
    slopes: [scale(axes[0], 1 / extent[0]), scale(axes[1], 1 / extent[1])],
    clamped: true,
  };
  const rimsOf = ({ rims }: Outlined, i: number): Uint32Array[] =>
    rims.map((rim) => (shadows[i][0] < shadows[i][1] === turned ? rim : rim.toReversed()));
  return {
    shape: 'plane',
    mesh: scan,
    swept,
    reversed: backward && !turned,
    rims: pieces.length === 0 || overhangs ? outlineOf(flat()) : pieces.flatMap(rimsOf),
    strata: triangleCount(scan) === 0 ? strataOf(inPlane(flat())) : undefined,
    extent,
    locate: (points) => mapAffinely(affine, points),
    affine,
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

function projectionOnto(axes: Pair<Vec3>, points: Float64Array): AffineMap {
  return { centre: pointAt(points, 0), middle: [0, 0], slopes: axes, clamped: false };
}

/** Flat (u, v), measured from the first point. */
export const projected = (points: Float64Array, axes: Pair<Vec3>): Float64Array =>
  mapAffinely(projectionOnto(axes, points), points);
