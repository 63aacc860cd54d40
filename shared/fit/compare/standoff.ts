// Signed distance to a mesh or a cloud that serves as the reference.
import { meshOfCloud } from '../../cloud/reconstruct';
import { routine } from '../../core/parallel';
import { across, dot, length, pointAt, subtract, type Vec3 } from '../../core/vector';
import { buildBvh, type Bvh } from '../../mesh/bvh';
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

/** A reference made ready for searches, as plain data that other threads can use. */
export interface Indexed {
  mesh: Mesh;
  bvh: Bvh;
  /** Of a cloud: its mesh. That gives only the normals, since it may be thinned. */
  skin?: Indexed;
}

export function indexReference(reference: Mesh): Indexed {
  const indexed = ({ positions, triangles }: Mesh): Indexed => ({
    mesh: { positions, triangles },
    bvh: buildBvh({ positions, triangles }),
  });
  if (triangleCount(reference) > 0) return indexed(reference);
  return { ...indexed(reference), skin: indexed(meshOfCloud(reference).mesh) };
}

/** Targets that come in order are measured fastest. */
export function standoffFinder(reference: Indexed): StandoffFinder {
  return reference.skin ? cloudStandoff(reference, reference.skin) : meshStandoff(reference);
}

/** In points. */
export const STRETCH = 0x2000;

/** The signed distances of each stretch of some flat xyz points. */
export const measureStretch = routine(
  'measureStretch',
  ({ reference, points }: { reference: Indexed; points: Float64Array }) =>
    (index: number) => {
      const standoffOf = standoffFinder(reference);
      const distances = new Float64Array(Math.min(STRETCH, points.length / 3 - index * STRETCH));
      for (let i = 0; i < distances.length; i++)
        distances[i] = standoffOf(pointAt(points, index * STRETCH + i)).distance;
      return distances;
    },
);

function meshStandoff({ mesh, bvh }: Indexed): StandoffFinder {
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

function cloudStandoff({ mesh: cloud, bvh }: Indexed, skin: Indexed): StandoffFinder {
  const [nearestPoint, nearestTriangle] = [nearestFinder(bvh, cloud), nearestFinder(skin.bvh, skin.mesh)];
  return (target) => {
    const { point } = nearestPoint(target);
    const normal = triangleNormal(skin.mesh, nearestTriangle(point).element);
    const offset = subtract(target, point);
    const height = dot(normal, offset);
    const beyond = Math.max(
      0,
      length(across(offset, normal)) - distanceToKth(bvh, cloud, point, NEIGHBOURS + 1),
    );
    return { distance: Math.hypot(height, beyond) * (height < 0 ? -1 : 1), height, normal };
  };
}
