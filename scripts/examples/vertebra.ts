// A made-up neck vertebra, in millimetres: its arch is a handle, and its spine ends in a fork.
import { addScaled, flattenPoints, listPoints, rotateAbout, type Vec3 } from '../../shared/core/vector';
import { decimate } from '../../shared/mesh/decimate';
import { halfedgeMesh, type HalfedgeMesh } from '../../shared/mesh/halfedges';
import type { Mesh } from '../../shared/mesh/mesh';
import { subdivide } from '../../shared/mesh/refine';
import { meshLevelSet, type ImplicitField } from '../../shared/mesh/level-set';
import { blended, rod } from './implicit';

/** A drum with a waist and rounded rims, wider than it is deep. */
const body: ImplicitField = ([x, y, z]) => {
  const outward = Math.hypot(x / 1.2, y + 15) - 6.4 - 0.035 * z * z;
  const upward = Math.abs(z) - 4.2 - 0.006 * x * x;
  return Math.hypot(Math.max(outward, 0), Math.max(upward, 0)) + Math.min(Math.max(outward, upward), 0) - 2.6;
};

/** The right half of all the rest: pedicle, lamina, the wing to the side, the two joints, and one prong of the spine. */
const RODS = [
  rod([7, -11, 1], [12.5, -1, 1], 2.7),
  rod([12.5, -1, 1], [8, 7, 0], 2.9),
  rod([8, 7, 0], [0, 11.5, -0.5], 2.9),
  rod([12.5, -1, 1], [24, -4, 1.5], 2.4),
  rod([12.5, 1, -5], [13, -0.5, 6.5], 3),
  rod([0, 11.5, -0.5], [0, 20, -2.5], 2.6),
  rod([0, 20, -2.5], [6, 28.5, -4.5], 2.3),
];

const mirrored =
  (field: ImplicitField): ImplicitField =>
  ([x, y, z]) =>
    field([-x, y, z]);

const bone = blended(3, body, ...RODS, ...RODS.map(mirrored));

/** One step of Newton's method takes off what the marching left between a point and the surface. */
function ontoBone(point: Vec3): Vec3 {
  const value = bone(point);
  const slope = (c: number): number =>
    (bone(addScaled(point, [Number(c === 0), Number(c === 1), Number(c === 2)], 1e-4)) - value) / 1e-4;
  const gradient: Vec3 = [slope(0), slope(1), slope(2)];
  return addScaled(point, gradient, -value / Math.hypot(...gradient) ** 2);
}

/** In radians. It shows the arch and the fork in the view that the window opens with. */
const TILT = 0.6;

/** Each subdivision gives four times the triangles. */
export function vertebra(vertices: number, subdivisions = 0): Mesh {
  const marched = meshLevelSet(bone, [-29, -28, -11], [29, 34, 12], 0.5);
  let mesh: HalfedgeMesh = decimate(halfedgeMesh(marched), vertices);
  for (let k = 0; k < subdivisions; k++) mesh = subdivide(mesh);
  const { positions, triangles } = mesh;
  return {
    positions: flattenPoints(
      listPoints(positions).map((point) => rotateAbout([1, 0, 0], TILT, ontoBone(point))),
    ),
    triangles,
  };
}
