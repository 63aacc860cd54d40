// A few thousand searches of a very large scan do not pay for a hierarchy over all its elements. Scanners and meshers
// write neighbours one after another, so a hierarchy over runs of consecutive elements gives the same answers.
import { pointAt, type Vec3 } from '../../core/vector';
import { buildBvh, elementCount, searchBvh } from '../../mesh/bvh';
import { squaredBetween, type Mesh } from '../../mesh/mesh';
import { footOnElement, squaredToBox } from '../../mesh/nearest';

/** A run has at most so many elements, and is at most so many of their usual spacings wide. */
const RUN = { elements: 16, spacings: 12 };
/** With fewer elements than this, or fewer than so many to a run, the plain hierarchy is as quick. */
const WORTH = { elements: 50_000, toRun: 4 };

/**
 * A function from a target to the nearest point of a scan whose diagonal is `size`, or to the first that it finds
 * within `enough`. Targets that come in order are found fastest.
 */
export function nearestInScan(
  scan: Mesh,
  size: number,
): (target: Vec3, enough?: number) => { element: number; point: Vec3; distance: number } {
  const runs = elementCount(scan) >= WORTH.elements ? findRuns(scan, size) : undefined;
  const bvh = buildBvh(runs ? trianglesAcross(runs.boxes) : scan);
  const foot = new Float64Array(5);
  const squaredTo = (element: number, target: Vec3): number => footOnElement(scan, element, target, foot);
  let element = 0;
  return (target, enough = 0) => {
    let least = squaredTo(element, target);
    const limit = (): number => (least <= enough * enough ? 0 : least);
    const visit = (run: number): number => {
      if (runs && squaredToBox(runs.boxes, 6 * run, target) >= least) return Infinity;
      const end = runs ? runs.starts[run + 1] : run + 1;
      for (let k = runs ? runs.starts[run] : run; k < end && limit() > 0; k++) {
        const squared = squaredTo(k, target);
        if (squared >= least) continue;
        least = squared;
        element = k;
      }
      return limit();
    };
    searchBvh(bvh, limit(), (offset) => squaredToBox(bvh.boxes, offset, target), visit);
    return { element, distance: Math.sqrt(squaredTo(element, target)), point: pointAt(foot, 0) };
  };
}

/** A triangle from one corner of a box to the other has that box. */
function trianglesAcross(boxes: Float64Array): Mesh {
  const triangles = new Uint32Array(boxes.length / 2).map(
    (_, k) => 2 * Math.floor(k / 3) + Math.min(1, k % 3),
  );
  return { positions: boxes, triangles };
}

/** The first element of each run and then the count of all, and a box for each. Undefined if the runs are too short. */
function findRuns(scan: Mesh, size: number): { starts: number[]; boxes: Float64Array } | undefined {
  const { positions: p, triangles } = scan;
  const count = elementCount(scan);
  const corners = triangles.length > 0 ? 3 : 1;
  const widest = (RUN.spacings * size) ** 2 / count;
  const starts: number[] = [];
  for (let k = 0, first = 0; k < count; k++) {
    const at = 3 * (corners === 3 ? triangles[3 * k] : k);
    if (k > 0 && k - starts[starts.length - 1] < RUN.elements && squaredBetween(p, first, at) <= widest)
      continue;
    if (starts.push(k) > count / WORTH.toRun) return undefined;
    first = at;
  }
  starts.push(count);
  const boxes = new Float64Array(6 * (starts.length - 1));
  for (let run = 0; run + 1 < starts.length; run++) boxOf(scan, starts[run], starts[run + 1], boxes, 6 * run);
  return { starts, boxes };
}

function boxOf(
  { positions: p, triangles }: Mesh,
  from: number,
  to: number,
  boxes: Float64Array,
  at: number,
): void {
  const corners = triangles.length > 0 ? 3 : 1;
  for (let c = 0; c < 3; c++) {
    let low = Infinity;
    let high = -Infinity;
    for (let k = corners * from; k < corners * to; k++) {
      const x = p[3 * (corners === 3 ? triangles[k] : k) + c];
      if (x < low) low = x;
      if (x > high) high = x;
    }
    boxes[at + c] = low;
    boxes[at + 3 + c] = high;
  }
}
