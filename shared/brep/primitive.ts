// The analytic surfaces. An `axis` is a unit vector, and an `angle` is in radians.
import type { Vec3 } from '../core/vector';

export interface Plane {
  kind: 'plane';
  origin: Vec3;
  /** Its normal. */
  axis: Vec3;
}

export interface Cylinder {
  kind: 'cylinder';
  origin: Vec3;
  axis: Vec3;
  radius: number;
}

/** It has `radius` at `origin`, and widens along its axis, from which its side leans by `angle`. */
export interface Cone {
  kind: 'cone';
  origin: Vec3;
  axis: Vec3;
  radius: number;
  angle: number;
}

/** Its poles lie on `axis`, and never inside a face. */
export interface Sphere {
  kind: 'sphere';
  origin: Vec3;
  axis: Vec3;
  radius: number;
}

/** The middle of its tube runs at `radius` around its axis. Where the tube is wider than that, this is its outer part. */
export interface Torus {
  kind: 'torus';
  origin: Vec3;
  axis: Vec3;
  radius: number;
  minorRadius: number;
}

export type Primitive = Plane | Cylinder | Cone | Sphere | Torus;
