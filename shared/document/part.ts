import type { Body, Draft } from '../brep/body';
import type { Vec3 } from '../core/vector';
import type { Deviation } from '../fit/result';
import type { Mesh, ShadedMesh } from '../mesh/mesh';
import type { Curve } from '../spline/curve';
import type { Face } from '../spline/surface';
import type { BodyMesh } from '../tessellate/body';

/** The finished geometry of one object, in world coordinates: what every exporter takes. */
export interface Part {
  name: string;
  /** sRGB, each channel from 0 to 1. */
  color?: Vec3;
  curve?: Curve;
  /** The curve as flat xyz, where the object has its own resolution. */
  polyline?: Float64Array;
  /** Spline faces, front side out. Those of a closed shape meet edge to edge. */
  faces?: Face[];
  /** How the faces meet: as a finished body, or as their maker stated it. With neither, they are sewn. */
  body?: Body;
  draft?: Draft;
  /** A mesh of `body` that has been made already. It serves where its chord is the one that is wanted. */
  bodyMesh?: BodyMesh;
  /** Triangles, where the object is a mesh or has its own resolution. Otherwise the faces are tessellated. */
  mesh?: Mesh | ShadedMesh;
  /** For a fit, the scan and its deviation from `faces`. A solid that is made of a fit has that fit's faces here. */
  fitted?: { scan: Mesh; deviation: Deviation; faces?: Face[] };
  /** For a scan that was compared, the signed deviation of each vertex of `mesh`. */
  deviations?: Float64Array;
}

/** The part's name for its only face, or numbered from 1 for several. */
export function faceNames({ name, faces = [] }: Part): string[] {
  return faces.map((_, i) => (faces.length > 1 ? `${name} ${i + 1}` : name));
}
