import type { Units } from '../core/units';
import type { Vec3 } from '../core/vector';
import type { FitOptions } from '../fit/options';
import type { Fit } from '../fit/result';
import type { Solid, SolidOptions } from '../fit/solid';
import type { Mesh } from '../mesh/mesh';
import type { Curve } from '../spline/curve';
import type { Face } from '../spline/surface';
import type { ExtrusionOptions } from '../construct/extrusion';
import type { LoftOptions } from '../construct/loft';
import type { RevolutionOptions } from '../construct/revolution';
import type { SweepOptions } from '../construct/sweep';
import type { Shape } from './shape';
import type { Transform } from '../core/transform';

/** Unique within a document, and kept when the object is edited. */
export type ObjectId = number;

export interface ObjectBase {
  id: ObjectId;
  name: string;
  visible: boolean;
  /** sRGB, each channel from 0 to 1. */
  color?: Vec3;
}

/** A welded mesh or a point cloud, as measured. */
export interface ScanObject extends ObjectBase {
  kind: 'scan';
  /** As it now stands: moved and cropped. */
  mesh: Mesh;
  /** From the coordinates that it came in to where it stands, if it was moved. */
  placement?: Transform;
  /** Before any crop, in the coordinates that it came in. */
  original?: Mesh;
  /** The name of the file that it came from, without its folder. */
  source?: string;
}

/** Surfaces fitted to a scan. The result is stored, so that a file reopens at once and unchanged. */
export interface FitObject extends ObjectBase {
  kind: 'fit';
  scan: ObjectId;
  /** The triangles (of a cloud, the points) to fit, if not all. The result then refers to their `submesh`. */
  region?: Uint32Array;
  options: FitOptions;
  result?: Fit;
}

/** A scan's deviation from another scan or a model. It is worked out afresh whenever either changes. */
export interface ComparisonObject extends ObjectBase, Pick<FitOptions, 'tolerance' | 'within'> {
  kind: 'comparison';
  scan: ObjectId;
  reference: ObjectId;
}

/** A surface closed by caps or given a wall. It follows that surface. */
export interface SolidObject extends ObjectBase, SolidOptions {
  kind: 'solid';
  source: ObjectId;
  /** The last result, and the fingerprint of what it was made from. It is out of date once that differs. */
  made?: { from: number; solid: Solid };
}

/** Finished geometry with no recipe behind it, as a spline file holds. */
export interface SplineObject extends ObjectBase {
  kind: 'spline';
  curve?: Curve;
  face?: Face;
  /** Further faces that meet `face` and each other edge to edge, as the caps of a sweep do. */
  joined?: Face[];
}

/** A curve that can be edited. */
export interface CurveObject extends ObjectBase {
  kind: 'curve';
  shape: Shape;
  /** The segments into which each piece is cut, here and in the surfaces built from it. A circle is one piece. */
  steps: number;
  /** If it was made as a section: the normal of its plane, and the scan that it moves with, while that is there. */
  cut?: { normal: Vec3; scan?: ObjectId };
}

/** A surface that is built in coordinates of its own, and then put in its place. */
export interface Placed extends ObjectBase {
  transform?: Transform;
  /** Its highlight under the lights of a stage. */
  specular?: { color: Vec3; shininess: number };
}

export interface RevolutionObject extends Placed, RevolutionOptions {
  kind: 'revolution';
  profile: ObjectId;
}

export interface SweepObject extends Placed, SweepOptions {
  kind: 'sweep';
  profile: ObjectId;
  path: ObjectId;
}

export interface ExtrusionObject extends Placed, ExtrusionOptions {
  kind: 'extrusion';
  profile: ObjectId;
  holes: readonly ObjectId[];
}

export interface LoftObject extends Placed, LoftOptions {
  kind: 'loft';
  /** Two or more, in the order in which it passes them. */
  sections: readonly ObjectId[];
}

export interface SphereObject extends Placed {
  kind: 'sphere';
  centre: Vec3;
  radius: number;
  /** The segments of the mesh around its equator. */
  steps: number;
}

/** Triangles that are part of a model, and not a measurement to be fitted. */
export interface MeshObject extends Placed {
  kind: 'mesh';
  mesh: Mesh;
}

export type SurfaceObject =
  RevolutionObject | SweepObject | ExtrusionObject | LoftObject | SphereObject | MeshObject;

export type DocumentObject =
  ScanObject | FitObject | SolidObject | ComparisonObject | SplineObject | CurveObject | SurfaceObject;

/** `direction` is the way that the light travels. */
export type Light = { color: Vec3 } & ({ direction: Vec3 } | { position: Vec3 });

export interface StageCamera {
  eye: Vec3;
  direction: Vec3;
  up: Vec3;
  /** The vertical field of view, in degrees. */
  angle: number;
  /** The size of its picture, in pixels. */
  width: number;
  height: number;
}

/** How a scene file wants to be seen. */
export interface Stage {
  camera?: StageCamera;
  lights: readonly Light[];
  background: Vec3;
}

export interface SavedView {
  /** Which axis points up on screen. The data are never turned. */
  up: 'y' | 'z';
  /** Absent until a view is saved; the window then frames everything. `angle` is the vertical field of view, in degrees. */
  camera?: { eye: Vec3; target: Vec3; orthographic: boolean; up?: Vec3; angle?: number };
}

/** A point that was picked on an object. It moves with it. */
export interface Anchor {
  object: ObjectId;
  point: Vec3;
}

/** The kinds of measurement, and the points that each takes. */
export const PICKS = { distance: 2, angle: 3, radius: 1, girth: 1, thickness: 1 };

/** What to measure. The figure is derived. */
export interface Measurement {
  kind: keyof typeof PICKS;
  picks: readonly Anchor[];
  /** What a girth goes around. Without it, the way that the shape runs there. */
  axis?: 'x' | 'y' | 'z';
}

/** Everything that is saved. Immutable: an edit makes a new document that shares what it did not change. */
export interface KnotDocument {
  units: Units;
  objects: readonly DocumentObject[];
  view: SavedView;
  stage?: Stage;
  measurements?: readonly Measurement[];
}

export const EMPTY_DOCUMENT: KnotDocument = { units: 'mm', objects: [], view: { up: 'z' } };
