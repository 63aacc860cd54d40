// The analytic surfaces. An `axis` is a unit vector, and an `angle` is in radians.
// The front of each is its outside: the side that a plane's axis points to, and else away from axis, centre or tube.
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

/** The signed distance of a point from a surface, positive in front. It writes its unit gradient to `normal`. */
export type DistanceField = (x: number, y: number, z: number, normal?: Float64Array | number[]) => number;

/** Every primitive is a line or a circle turned about its axis, so the distance is measured in that half-plane. */
export function distanceField(primitive: Primitive): DistanceField {
  const [ox, oy, oz] = primitive.origin;
  const [ax, ay, az] = primitive.axis;
  const round = primitive.kind === 'sphere' || primitive.kind === 'torus';
  const lean = primitive.kind === 'cone' ? primitive.angle : 0;
  const [cos, sin] = primitive.kind === 'plane' ? [0, -1] : [Math.cos(lean), Math.sin(lean)];
  const radius = primitive.kind === 'plane' ? 0 : primitive.radius;
  const [ring, tube] =
    primitive.kind === 'torus' ? [radius, primitive.minorRadius] : round ? [0, radius] : [radius, 0];
  return (x, y, z, normal) => {
    const height = (x - ox) * ax + (y - oy) * ay + (z - oz) * az;
    const rx = x - ox - height * ax;
    const ry = y - oy - height * ay;
    const rz = z - oz - height * az;
    const reach = Math.sqrt(rx * rx + ry * ry + rz * rz);
    const beyond = reach - ring;
    const away = round ? Math.sqrt(beyond * beyond + height * height) : beyond * cos - height * sin;
    if (normal) {
      const outward = (round ? beyond / (away || 1) : cos) / (reach || 1);
      const upward = round ? height / (away || 1) : -sin;
      normal[0] = outward * rx + upward * ax;
      normal[1] = outward * ry + upward * ay;
      normal[2] = outward * rz + upward * az;
    }
    return away - tube;
  };
}
