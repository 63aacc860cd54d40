import type { Body } from '../brep/body';
import { sew } from '../brep/sew';
import { triangleCount, type Mesh, type ShadedMesh } from '../mesh/mesh';
import type { Curve } from '../spline/curve';
import type { Face } from '../spline/surface';
import { tessellateCurve } from './curve';
import { countTriangles, defaultBodyChord, tessellateBody, tessellateFaces, type BodyMesh } from './body';

/** The geometry of a part. A mesh or polyline of its own takes the place of its tessellated splines. */
interface Shape {
  faces?: readonly Face[];
  body?: Body;
  bodyMesh?: BodyMesh;
  mesh?: Mesh | ShadedMesh;
  curve?: Curve;
  polyline?: Float64Array;
}

export function meshOf(
  { mesh, body, bodyMesh, faces }: Shape,
  chord?: number,
): Mesh | ShadedMesh | undefined {
  if (!mesh && body && bodyMesh && bodyMesh.chord === (chord ?? defaultBodyChord(body))) return bodyMesh;
  return (
    mesh ?? (body ? tessellateBody(body, chord) : faces?.length ? tessellateFaces(faces, chord) : undefined)
  );
}

/** The number of triangles in `meshOf`, or an estimate if they are too many to make. */
export function triangleCountOf({ mesh, body, faces = [] }: Shape, chord?: number): number {
  return mesh ? triangleCount(mesh) : countTriangles(body ?? sew(faces, 0), chord);
}

/** Flat xyz. */
export function polylineOf({ polyline, curve }: Shape, chord?: number): Float64Array | undefined {
  return polyline ?? (curve && tessellateCurve(curve, chord));
}
