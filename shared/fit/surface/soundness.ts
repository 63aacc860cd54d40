import {
  add,
  cross,
  dot,
  length,
  listPoints,
  normalize,
  pointAt,
  scale,
  subtract,
  type Vec3,
} from '../../core/vector';
import { formatNumber } from '../../core/words';
import { buildBvh } from '../../mesh/bvh';
import { gather, triangleCount, vertexCount, type Mesh } from '../../mesh/mesh';
import { nearestFinder } from '../../mesh/nearest';
import { sampleParameters } from '../../spline/knots';
import { surfaceEvaluator, type Face } from '../../spline/surface';
import { spanCount } from './basis';
import { surfaceOf } from './net';
import { hasNoPattern } from './noise';
import { spreadIndices } from './samples';
import { meanSquare, type Solution } from './solve';
import type { SurfaceTask } from './stage';
import { trimOf } from './trim';

/** Of the diagonal. */
const WORST_BULGE = 0.02;
/** Shares of the scan's area. */
const WORST_EXCESS_AREA = 0.08;
const WORST_FOLDED_AREA = 0.02;
/** A fit with this much less area than its scan has smoothed noise away. */
const ROUGH = 0.15;
/** An area, over the square of the diagonal. */
const SMALL_PART = 0.02;
/** So many samples stand for a cloud, or for a mesh of more triangles. */
const MOST_POINTS = 10_000;
const MOST_TRIANGLES = 60_000;

/** A small cell of the surface, in the coordinates of the samples. */
interface Cell {
  centre: Vec3;
  /** Its area times its normal. */
  facing: Vec3;
}

/** Sentences on what the deviation cannot show: folds, and bulges between the points of the scan. */
export function findFlaws(
  { parameterization, options, size }: SurfaceTask,
  solution: Solution,
  face: Face,
): string[] {
  const { mesh } = parameterization;
  const { rims, vertices } = solution;
  // Only what lies over the scan is judged, whatever else the face keeps.
  const trim =
    options.trim && options.holes === 'keep' ? face.trim : trimOf(rims, parameterization.shape, 'keep');
  const cells = cellsInside(solution, trim);
  const area = cells.reduce((sum, { facing }) => sum + length(facing), 0);
  const cloud = triangleCount(mesh) === 0;
  const flaws: string[] = [];

  if (cloud && meanSquare(solution) > (WORST_BULGE * size) ** 2 && hasNoPattern(solution)) {
    return [
      'The points do not lie in one sheet over a plane. Make a mesh of them, or fit the cloud in regions.',
    ];
  }

  const excess = cloud ? 0 : area / parameterization.swept.at(-1)! - 1;
  // The triangles of a scan so rough that it has much more area than its fit face every way.
  const folded = cloud ? backwardArea(cells) / area : excess < -ROUGH ? 0 : opposedShare(solution);
  // A small part has a coarse net, whose roundness alone adds area.
  if (area > SMALL_PART * size ** 2 && (folded > WORST_FOLDED_AREA || excess > WORST_EXCESS_AREA)) {
    const evidence =
      folded > WORST_FOLDED_AREA
        ? `${formatNumber(100 * folded, 2)}% of it faces the wrong way`
        : `its area is ${formatNumber(100 * excess, 2)}% more than the scan's`;
    flaws.push(`The surface folds or wrinkles: ${evidence}. Try more smoothing, another shape, or regions.`);
  }

  const origin = pointAt(mesh.positions, 0);
  const target: Mesh =
    triangleCount(mesh) <= MOST_TRIANGLES && !cloud
      ? mesh
      : {
          positions: gather(vertices.points, spreadIndices(vertices.weights.length, MOST_POINTS), 3).map(
            (x, i) => x + origin[i % 3],
          ),
          triangles: new Uint32Array(),
        };
  const nearest = nearestFinder(buildBvh(target), target);
  let worst = { distance: 0, point: origin };
  for (const { centre, facing } of cells) {
    const point = add(centre, origin);
    const found = nearest(point);
    // Between separate points, only the height over them is a bulge.
    const distance =
      target === mesh ? found.distance : Math.abs(dot(subtract(point, found.point), normalize(facing)));
    if (distance > worst.distance) worst = { distance, point };
  }
  const spacing = target === mesh ? 0 : Math.sqrt(area / vertexCount(target));
  if (worst.distance > WORST_BULGE * size + spacing) {
    const place = worst.point.map((x) => formatNumber(x, 6)).join(', ');
    flaws.push(
      `The surface bulges ${formatNumber(worst.distance)} away from the scan at (${place}). ` +
        'Try more control points, more smoothing, or regions.',
    );
  }
  return flaws;
}

/** A grid of cells, at least one to each piece, without those whose centres the trim cuts away. */
function cellsInside({ net, control }: Solution, trim: Float64Array[] | undefined): Cell[] {
  const evaluate = surfaceEvaluator(surfaceOf(net, control), 1);
  const [inU, inV] = net.bases.map((axis) =>
    sampleParameters(axis.knots, axis.degree, Math.ceil(48 / spanCount(axis))),
  );
  const cells: Cell[] = [];
  for (let i = 1; i < inU.length; i++) {
    const u = (inU[i - 1] + inU[i]) / 2;
    const crossings = trim?.flatMap((loop) => crossingsAt(loop, u)) ?? [0];
    for (let j = 1; j < inV.length; j++) {
      const v = (inV[j - 1] + inV[j]) / 2;
      if (crossings.filter((crossing) => crossing < v).length % 2 === 0) continue;
      const [centre, du, dv] = listPoints(evaluate(u, v));
      cells.push({
        centre,
        facing: scale(cross(du, dv), (inU[i] - inU[i - 1]) * (inV[j] - inV[j - 1])),
      });
    }
  }
  return cells;
}

/** The v at which a polygon crosses the line of constant `u`. */
function crossingsAt(loop: Float64Array, u: number): number[] {
  const crossings: number[] = [];
  for (let a = loop.length - 2, b = 0; b < loop.length; a = b, b += 2) {
    if (loop[a] < u === loop[b] < u) continue;
    crossings.push(loop[a + 1] + ((u - loop[a]) / (loop[b] - loop[a])) * (loop[b + 1] - loop[a + 1]));
  }
  return crossings;
}

/** The area that faces well away from the surface as a whole, which over a plane is a fold. */
function backwardArea(cells: Cell[]): number {
  const whole = cells.reduce<Vec3>((sum, { facing }) => add(sum, facing), [0, 0, 0]);
  const backward = cells.filter(({ facing }) => dot(facing, whole) < -0.5 * length(facing) * length(whole));
  return backward.reduce((sum, { facing }) => sum + length(facing), 0);
}

/** The share of the scan's area that faces against the surface at its foot. */
function opposedShare({ anchors: { facings }, interior: { normals } }: Solution): number {
  let opposed = 0;
  for (let k = 0; k < facings.length / 3; k++) {
    if (dot(pointAt(facings, k), pointAt(normals, k)) < 0) opposed++;
  }
  return opposed / (facings.length / 3);
}
