// Which side of an open mesh to show first.
import { addScaled, dot, length, normalize, scale, type Vec3 } from '../../shared/core/vector';
import { areaVector, triangleCount, type Mesh } from '../../shared/mesh/mesh';

/**
 * The mean of the normals over the area, whose length is the opening's share of that: 1 for a plane, ½ for a
 * hemisphere, and 0 for a closed shape, a straight tube or a cloud.
 */
export function meanNormal(mesh: Mesh): Vec3 {
  const normal = new Float64Array(3);
  let [x, y, z, area] = [0, 0, 0, 0];
  for (let t = 0; t < triangleCount(mesh); t++) {
    area += areaVector(mesh, t, normal);
    x += normal[0];
    y += normal[1];
    z += normal[2];
  }
  return scale([x, y, z], 1 / (area || 1));
}

/** A cup that is as deep as it is wide has ⅕. One that is deeper, such as a limb, shows too little from its end. */
const SHALLOW = 1 / 5;
/** The tangent of the angle by which the view leans off the front, so that relief shows. */
const LEAN = 0.6;

/** The line of sight that shows the front of a mesh with this mean normal, and departs little from the usual one. */
export function sightOfFront(facing: Vec3, usual: Vec3, vertical: Vec3): Vec3 {
  if (length(facing) < SHALLOW) return usual;
  const [front, sight] = [normalize(facing), normalize(usual)];
  const towards = -dot(sight, front);
  // A landscape is best seen as the ground is, and anything else from no farther aside than 45°.
  if (dot(front, vertical) > 0.95 || towards > Math.SQRT1_2) return usual;
  return addScaled(scale(front, -1), addScaled(sight, front, towards), LEAN);
}
