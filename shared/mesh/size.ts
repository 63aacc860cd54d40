// How large a scan is, and whether that is believable in its unit.
import { boundsOf, type Bounds } from '../core/bounds';
import { sum } from '../core/statistics';
import { MILLIMETRES, UNITS, type Units } from '../core/units';
import { cross, dot, lerp, pointAt, distance, addScaled, scale, subtract, type Vec3 } from '../core/vector';
import { boundaryLoops, type HalfedgeMesh } from './halfedges';
import { meshArea, meshVolume, triangleCount, type Mesh } from './mesh';
import { repairMesh } from './repair';
import { countBoundaryLoops } from './topology';

export interface ScanSize {
  bounds: Bounds;
  /** The rest is of triangles, and zero for a cloud. */
  area: number;
  openings: number;
  /** With a lid on each opening: a fan from the middle of its rim, which is flat if the rim is. */
  volume: number;
}

export function scanSize(scan: Mesh): ScanSize {
  const bounds = boundsOf(scan.positions);
  if (triangleCount(scan) === 0) return { bounds, area: 0, openings: 0, volume: 0 };
  const volume = Math.abs(sum(repairMesh(scan, 0).pieces.map(volumeUnderLids)));
  return { bounds, area: meshArea(scan), openings: countBoundaryLoops(scan), volume };
}

/** The mean of a closed polyline, by length. */
export function middleOfLoop(points: readonly Vec3[]): Vec3 {
  const spans = points.map((point, i) => distance(point, points.at(i - 1)!));
  const moment = points.reduce<Vec3>(
    (total, point, i) => addScaled(total, lerp(point, points.at(i - 1)!, 0.5), spans[i]),
    [0, 0, 0],
  );
  return sum(spans) > 0 ? scale(moment, 1 / sum(spans)) : points[0];
}

function volumeUnderLids(piece: HalfedgeMesh): number {
  const cones = boundaryLoops(piece).flatMap((loop) => {
    // From the first vertex, as `meshVolume` measures.
    const rim = Array.from(loop, (vertex) =>
      subtract(pointAt(piece.positions, vertex), pointAt(piece.positions, 0)),
    );
    const middle = middleOfLoop(rim);
    return rim.map((point, i) => dot(middle, cross(point, rim.at(i - 1)!)) / 6);
  });
  return meshVolume(piece) + sum(cones);
}

/** In millimetres. A molar's crown is above the first, and a person scanned in metres below it; a ship is below the second. */
const BELIEVABLE = { least: 3, most: 100_000 };

/** The units in which a scan would have a believable diagonal, likeliest first; none if it has in its own. */
export function likelierUnits(diagonal: number, units: Units): Units[] {
  const isBelievable = (unit: Units): boolean =>
    diagonal * MILLIMETRES[unit] >= BELIEVABLE.least && diagonal * MILLIMETRES[unit] <= BELIEVABLE.most;
  if (isBelievable(units)) return [];
  return UNITS.filter(isBelievable).sort((a, b) => Number(b === 'm') - Number(a === 'm'));
}
