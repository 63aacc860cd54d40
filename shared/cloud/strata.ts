// Which of a cloud's points belong together: the crowded and the sparse ones, and those that lie far from all the rest.
import { boundsOf, centreOf, diagonalOf, type Bounds } from '../core/bounds';
import { quantile, sum } from '../core/statistics';
import { distance, pointAt } from '../core/vector';
import { gather } from '../mesh/mesh';
import { FEWEST } from './neighbours';
import { chooseSites, COARSE_CELL, gridCellsOf, STRAYING } from './sites';

/** A cell of a coarse grid is crowded with so many times the usual count of points. */
const CROWDED = 8;

/** The sparse and the crowded points of a cloud, if the crowded ones are the majority and the others a surface. */
export function strataOf(
  positions: Float64Array,
  size = diagonalOf(boundsOf(positions)),
): Uint32Array[] | undefined {
  const { cells, count } = gridCellsOf(positions, COARSE_CELL * size);
  const counts = new Float64Array(count);
  for (const cell of cells) counts[cell]++;
  const most = CROWDED * quantile(counts.slice(), 0.5);
  if (sum(counts.filter((each) => each > most)) < cells.length / 2) return undefined;
  const all = cells.map((_, point) => point);
  const strata = [false, true].map((crowded) =>
    all.filter((point) => counts[cells[point]] > most === crowded),
  );
  return isSurface(gather(positions, strata[0], 3)) ? strata : undefined;
}

/** Strays are sparse too, but they are few or fill a volume. */
function isSurface(positions: Float64Array): boolean {
  return positions.length > 3 * FEWEST && quantile(chooseSites(positions).thicknesses, 0.5) < STRAYING.thick;
}

/** The core of a cloud is found from about so many points, and leaves out this share at each end of each axis. */
const CORE = { sample: 5000, tail: 0.02 };

/**
 * The points of a cloud without those that lie further from the rest than it is wide, as the zeros among map
 * coordinates do, and the diagonal of what is left. The points are undefined if none is so far.
 */
export function bulkOf(positions: Float64Array): { points?: Uint32Array; size: number } {
  const whole = boundsOf(positions);
  const size = diagonalOf(whole);
  const count = positions.length / 3;
  const stride = Math.ceil(count / CORE.sample);
  const [min, max] = [CORE.tail, 1 - CORE.tail].map((share) => {
    const sample = new Float64Array(Math.floor(count / stride));
    const along = (axis: number): number =>
      quantile(
        sample.map((_, i) => positions[3 * stride * i + axis]),
        share,
      );
    return pointAt([0, 1, 2].map(along), 0);
  });
  const reaches = (box: Bounds, point: ArrayLike<number>, at = 0): boolean => {
    const reach = diagonalOf(box);
    return box.min.every((low, c) => point[at + c] >= low - reach && point[at + c] <= box.max[c] + reach);
  };

  // The box takes in all that it reaches, and so spreads from a dense spot over the field around it.
  const all = new Uint32Array(count).map((_, point) => point);
  let [box, points] = [{ min, max }, new Uint32Array()];
  for (let before = -1; points.length > before; box = boundsOf(gather(positions, points, 3))) {
    if (reaches(box, whole.min) && reaches(box, whole.max)) return { size };
    before = points.length;
    points = all.filter((point) => reaches(box, positions, 3 * point));
  }
  const far = gather(
    positions,
    all.filter((point) => !reaches(box, positions, 3 * point)),
    3,
  );
  // A spot may be too small to reach its field, but it lies amid that.
  const around = boundsOf(far);
  const isField = distance(centreOf(around), centreOf(box)) < diagonalOf(around) / 2 && isSurface(far);
  return isField || diagonalOf(box) === 0 ? { size } : { points, size: diagonalOf(box) };
}
