// A few thousand searches of a very large scan do not pay for a hierarchy over all its elements. Scanners and meshers
// write neighbours one after another, so a hierarchy over runs of consecutive elements gives the same answers.
import { pointAt, type Vec3 } from '../../core/vector';
import { buildBvh, elementCount, searchBvh } from '../../mesh/bvh';
import { squaredBetween, type Mesh } from '../../mesh/mesh';
import { footOnTriangle, nearestFinder, squaredToBox } from '../../mesh/nearest';

/** A run has at most so many elements, and is at most so many of their usual spacings wide. */
const RUN = { elements: 24, spacings: 12 };
/** With fewer elements than this, or fewer than so many to a run, the plain hierarchy is as quick. */
const WORTH = { elements: 50_000, toRun: 4 };

/** As `nearestFinder`, for a scan whose diagonal is `size`. */
export function nearestInScan(scan: Mesh, size: number): ReturnType<typeof nearestFinder> {
  const runs = elementCount(scan) >= WORTH.elements && findRuns(scan, size);
  if (!runs) return nearestFinder(buildBvh(scan), scan);
  const { starts, boxes } = runs;
  // A triangle between the two corners of a box has that box.
  const triangles = new Uint32Array(boxes.length / 2).map(
    (_, k) => 2 * Math.floor(k / 3) + Math.min(1, k % 3),
  );
  const bvh = buildBvh({ positions: boxes, triangles });

  const foot = new Float64Array(5);
  const squaredTo = (element: number, target: Vec3): number => {
    if (scan.triangles.length > 0) return footOnTriangle(scan, element, target, foot);
    for (let c = 0; c < 3; c++) foot[c] = scan.positions[3 * element + c];
    return (foot[0] - target[0]) ** 2 + (foot[1] - target[1]) ** 2 + (foot[2] - target[2]) ** 2;
  };
  let element = 0;
  return (target) => {
    let least = squaredTo(element, target);
    const visit = (run: number): number => {
      if (squaredToBox(boxes, 6 * run, target) >= least) return Infinity;
      for (let k = starts[run]; k < starts[run + 1]; k++) {
        const squared = squaredTo(k, target);
        if (squared < least) [least, element] = [squared, k];
      }
      return least;
    };
    searchBvh(bvh, least, (offset) => squaredToBox(bvh.boxes, offset, target), visit);
    return { element, distance: Math.sqrt(squaredTo(element, target)), point: pointAt(foot, 0) };
  };
}

/** The first element of each run and then the count of all, and a box for each. Undefined if the runs are too short. */
function findRuns(scan: Mesh, size: number): { starts: number[]; boxes: Float64Array } | undefined {
  const { positions: p, triangles } = scan;
  const count = elementCount(scan);
  const corners = triangles.length > 0 ? 3 : 1;
  const widest = (RUN.spacings * size) ** 2 / count;
  const cornerAt = (k: number): number => 3 * (corners === 3 ? triangles[k] : k);
  const starts = [0];
  for (let k = 1, first = cornerAt(0); k < count; k++) {
    const at = cornerAt(corners * k);
    if (k - starts[starts.length - 1] < RUN.elements && squaredBetween(p, first, at) <= widest) continue;
    if (starts.push(k) > count / WORTH.toRun) return undefined;
    first = at;
  }
  starts.push(count);

  const boxes = new Float64Array(6 * (starts.length - 1));
  for (let run = 0; run + 1 < starts.length; run++) {
    for (let c = 0; c < 3; c++) {
      let low = Infinity;
      let high = -Infinity;
      for (let k = corners * starts[run]; k < corners * starts[run + 1]; k++) {
        const x = p[cornerAt(k) + c];
        if (x < low) low = x;
        if (x > high) high = x;
      }
      boxes[6 * run + c] = low;
      boxes[6 * run + 3 + c] = high;
    }
  }
  return { starts, boxes };
}
