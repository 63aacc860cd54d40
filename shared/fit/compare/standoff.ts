// Signed distance to a mesh or a cloud that serves as the reference.
import { meshOfCloud } from '../../cloud/reconstruct';
import { across, dot, length, subtract, type Vec3 } from '../../core/vector';
import { buildBvh } from '../../mesh/bvh';
import { triangleCount, triangleNormal, type Mesh } from '../../mesh/mesh';
import { distanceToKth, elementsInBall, nearestFinder } from '../../mesh/nearest';

export interface Standoff {
  /** Positive in front of the reference. */
  distance: number;
  /** The part of that along the normal. It is much less where the point lies beside the reference, past its rim. */
  height: number;
  /** Of the reference at the nearest point. */
  normal: Vec3;
}

export type StandoffFinder = (target: Vec3) => Standoff;

export const isBeside = ({ distance, height }: Standoff): boolean =>
  Math.abs(height) < Math.abs(distance) / 2;

/** Targets that come in order are measured fastest. */
export function standoffFinder(reference: Mesh): StandoffFinder {
  return triangleCount(reference) > 0 ? meshStandoff(reference) : cloudStandoff(reference);
}

function meshStandoff(mesh: Mesh): StandoffFinder {
  const bvh = buildBvh(mesh);
  const nearest = nearestFinder(bvh, mesh);
  return (target) => {
    const { element, point, distance } = nearest(target);
    const offset = subtract(target, point);
    let normal = triangleNormal(mesh, element);
    // At a sharp edge several triangles are as near. The one that the offset is most square to tells the side.
    if (Math.abs(dot(normal, offset)) < 0.99 * distance) {
      for (const other of elementsInBall(bvh, mesh, point, 1e-6 * distance)) {
        const rival = triangleNormal(mesh, other);
        if (Math.abs(dot(rival, offset)) > Math.abs(dot(normal, offset))) normal = rival;
      }
    }
    const height = dot(normal, offset);
    return { distance: height < 0 ? -distance : distance, height, normal };
  };
}

/** A point of a cloud stands for a disc that reaches to so many of its neighbours. */
const NEIGHBOURS = 8;

/** The cloud's mesh gives only the normals, since it may be thinned: the distance is from its own points. */
function cloudStandoff(cloud: Mesh): StandoffFinder {
  const { mesh } = meshOfCloud(cloud);
  const bvh = buildBvh(cloud);
  const [nearestPoint, nearestTriangle] = [nearestFinder(bvh, cloud), nearestFinder(buildBvh(mesh), mesh)];
  return (target) => {
    const { point } = nearestPoint(target);
    const normal = triangleNormal(mesh, nearestTriangle(point).element);
    const offset = subtract(target, point);
    const height = dot(normal, offset);
    const beyond = Math.max(
      0,
      length(across(offset, normal)) - distanceToKth(bvh, cloud, point, NEIGHBOURS + 1),
    );
    return { distance: Math.hypot(height, beyond) * (height < 0 ? -1 : 1), height, normal };
  };
}
