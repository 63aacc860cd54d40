import { toFailure } from '../core/errors';
import type { Transform } from '../core/transform';
import type { Vec3 } from '../core/vector';
import { documentAlignment, meshOfObjects } from '../document/align';
import { withoutCrops } from '../document/crop';
import type { KnotDocument, Measurement, ObjectId } from '../document/document';
import { alignmentByFeature, gaugeable, gaugeSurface, type GaugeReading } from '../document/measure';
import { findGround } from '../fit/align';
import { cropMesh, keepElements, planeField, strokeField, type Cropped } from '../mesh/crop';
import type { Sight } from '../mesh/lasso';
import { meshArea, vertexCount, type Mesh } from '../mesh/mesh';
import type { CuttingPlane } from '../mesh/section';
import { combine, elementsWhere } from '../mesh/selection';
import { scanSize } from '../mesh/size';

export interface OnObject {
  document: KnotDocument;
  id: ObjectId;
}

/** What parts a scan in two. */
export type Cut = { plane: CuttingPlane } | { sight: Sight; stroke: Vec3[] } | { selected: Uint32Array };

/** Both sides of a cut. First is the one that is likelier to be kept: above a plane, not selected, or the larger. */
function partScan({ mesh, cut }: { mesh: Mesh; cut: Cut }): Cropped[] {
  if ('selected' in cut) {
    const rest = combine(
      mesh,
      elementsWhere(mesh, () => true),
      'subtract',
      cut.selected,
    );
    return [rest, cut.selected].map((elements) => keepElements(mesh, elements));
  }
  const field = 'plane' in cut ? planeField(cut.plane) : strokeField(cut.sight, cut.stroke);
  const sides = [cropMesh(mesh, field), cropMesh(mesh, (point) => -field(point))];
  const [first, second] = sides.map((side) => meshArea(side.mesh) || vertexCount(side.mesh));
  return 'stroke' in cut && first < second ? sides.reverse() : sides;
}

/** A measurement that cannot be taken says why, and does not stop the others. */
function gauge({
  document,
  id,
  measurements,
}: OnObject & { measurements: Measurement[] }): (GaugeReading | string)[] {
  let surface: ReturnType<typeof gaugeable> | undefined;
  return measurements.map((measurement) => {
    try {
      return gaugeSurface((surface ??= gaugeable(meshOfObjects(document, [id]))), measurement);
    } catch (error) {
      return toFailure(error).message;
    }
  });
}

const alignByFeature = ({
  document,
  id,
  point,
  by,
}: OnObject & { point: Vec3; by: 'face' | 'axis' }): Transform =>
  alignmentByFeature(gaugeable(meshOfObjects(document, [id])), point, by);

export const scanJobs = {
  scanSize,
  align: documentAlignment,
  alignByFeature,
  gauge,
  partScan,
  ground: (mesh: Mesh): (CuttingPlane & { roughness: number }) | null => findGround(mesh) ?? null,
  uncrop: ({ document, id }: OnObject): KnotDocument => withoutCrops(document, id),
};
