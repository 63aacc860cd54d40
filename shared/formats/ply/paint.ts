import { sew } from '../../brep/sew';
import { sizeWithin } from '../../core/statistics';
import { pointAt, type Vec3 } from '../../core/vector';
import type { Part } from '../../document/part';
import { deviationFinder } from '../../fit/verify/gap';
import { buildBvh } from '../../mesh/bvh';
import { vertexCount, type Mesh, type ShadedMesh } from '../../mesh/mesh';
import { curvatureAt, robustLimit, type CurvatureKind } from '../../spline/curvature';
import { tessellateBody } from '../../tessellate/body';
import { meshOf } from '../../tessellate/part';
import type { Export } from '../format';

/** The mesh of a part, with what decides its colours. */
export interface Painted {
  mesh: Mesh & Partial<ShadedMesh>;
  color?: Vec3;
  /** The mapped quantity at each vertex; NaN where it has none. */
  values?: Float64Array;
  /** The size of deviation that 99% of the scan keeps within. */
  p99?: number;
}

export function paint(part: Part, kind: Export['colors'], chord?: number): Painted | undefined {
  const { faces, fitted, deviations, color } = part;
  if (kind === 'deviation' && part.mesh && deviations)
    return { mesh: part.mesh, values: deviations, p99: sizeWithin(deviations, 99) };
  if (kind && kind !== 'deviation' && faces?.length) return paintCurvature(part, kind, chord);
  const mesh = meshOf(part, chord);
  if (!mesh || kind !== 'deviation' || !fitted) return mesh && { mesh, color };
  return { mesh, values: deviationNear(mesh, fitted), p99: fitted.deviation.summary.p99 };
}

/** Half the width of one colour scale for all the pieces. */
export function scaleLimit(pieces: Painted[], kind: Export['colors']): number {
  const limits = pieces.map(({ values = [], p99 = 0 }) => (kind === 'deviation' ? p99 : robustLimit(values)));
  return Math.max(...limits);
}

function paintCurvature({ body, faces = [] }: Part, kind: CurvatureKind, chord?: number): Painted {
  const bounded = body ?? sew(faces, 0);
  const mesh = tessellateBody(bounded, chord);
  const values = new Float64Array(vertexCount(mesh));
  bounded.faces.forEach((face, k) => {
    const [first, end] = mesh.vertexStarts.subarray(k);
    values.set(curvatureAt(face, mesh.uvs.subarray(2 * first, 2 * end), kind), first);
  });
  return { mesh, values };
}

/** For each vertex of a fitted surface's mesh, the deviation at the nearest point of the scan. */
function deviationNear(mesh: Mesh, { scan, deviation }: NonNullable<Part['fitted']>): Float64Array {
  const deviationAt = deviationFinder({ scan, distances: deviation.distances }, buildBvh(scan), Infinity);
  return Float64Array.from({ length: vertexCount(mesh) }, (_, i) => deviationAt(pointAt(mesh.positions, i)));
}
