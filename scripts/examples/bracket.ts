// Machined parts, meshed as a CAD program would export them.
import earcut from 'earcut';
import { encloses, signedArea } from '../../shared/core/polygon';
import { flattenPoints, type Pair, type Vec3 } from '../../shared/core/vector';
import type { Mesh } from '../../shared/mesh/mesh';

/** The side of a plate, a boss or a hole: a profile led around a convex polygon, or around one point. */
export interface Wall {
  /** Counter-clockwise in (x, y). */
  core: Pair[];
  /** Distances from the core and heights, with the material on the left. At 0 the core's corners stay sharp. */
  profile: Pair[];
}

/** The points of an arc of a profile, with its ends, from one angle to another in degrees. */
export function arc([x, y]: Pair, radius: number, from: number, to: number, step: number): Pair[] {
  const steps = Math.ceil(Math.abs(to - from) / step - 1e-9);
  return Array.from({ length: steps + 1 }, (_, k) => {
    const angle = ((from + ((to - from) * k) / steps) * Math.PI) / 180;
    return [x + radius * Math.cos(angle), y + radius * Math.sin(angle)];
  });
}

export const regularPolygon = (centre: Pair, radius: number, sides: number): Pair[] =>
  arc(centre, radius, 0, 360, 360 / sides).slice(1);

/** The solid within some walls, whose ends are joined by level faces. Its facets turn by at most `step` degrees. */
export function meshWalls(walls: Wall[], step: number): Mesh {
  const points: Vec3[] = [];
  const triangles: number[] = [];
  const rims: { ring: number[]; facesUp: boolean }[] = [];
  for (const { core, profile } of walls) {
    const headings = core.map(([x, y], k) => {
      const [nextX, nextY] = core[(k + 1) % core.length];
      return (Math.atan2(x - nextX, nextY - y) * 180) / Math.PI;
    });
    const spokes = core.flatMap((corner, k) => {
      const from = headings.at(k - 1)!;
      const ways =
        core.length === 1
          ? regularPolygon([0, 0], 1, Math.ceil(360 / step))
          : arc([0, 0], 1, from, from + ((headings[k] - from + 360) % 360), step);
      return ways.map((way) => ({ corner, way }));
    });
    const rings = profile.map(([offset, z]) =>
      spokes.map(({ corner, way }, k) => {
        if (offset > 0 || spokes[k - 1]?.corner !== corner)
          points.push([corner[0] + offset * way[0], corner[1] + offset * way[1], z]);
        return points.length - 1;
      }),
    );
    rings.slice(1).forEach((ring, level) =>
      ring.forEach((_, k) => {
        const [a, b, c, d] = [rings[level].at(k - 1)!, rings[level][k], ring[k], ring.at(k - 1)!];
        triangles.push(...(a === b ? [] : [a, b, c]), ...(c === d ? [] : [a, c, d]));
      }),
    );
    rims.push(
      { ring: [...new Set(rings[0])], facesUp: false },
      { ring: [...new Set(rings.at(-1))], facesUp: true },
    );
  }

  // At each height, every other rim from the outside in is the outline of a face, and those next inside it are its holes.
  const flat = (ring: number[]): Pair[] => ring.map((k) => [points[k][0], points[k][1]]);
  const level = rims.filter(({ ring }) => ring.length > 2);
  const around = (ring: number[]): number[][] =>
    level
      .map((rim) => rim.ring)
      .filter(
        (other) =>
          other !== ring &&
          points[other[0]][2] === points[ring[0]][2] &&
          encloses(flat(other), flat(ring)[0]),
      );
  for (const { ring, facesUp } of level.filter((rim) => around(rim.ring).length % 2 === 0)) {
    const holes = level
      .map((rim) => rim.ring)
      .filter((other) => around(other).includes(ring) && around(other).length === around(ring).length + 1);
    const corners = [ring, ...holes].flat();
    const cut = earcut(
      flat(corners).flat(),
      holes.map((hole) => corners.indexOf(hole[0])),
    );
    for (let k = 0; k < cut.length; k += 3) {
      const triangle = cut.slice(k, k + 3).map((corner) => corners[corner]);
      triangles.push(...(signedArea(flat(triangle)) > 0 === facesUp ? triangle : triangle.reverse()));
    }
  }
  return { positions: flattenPoints(points), triangles: Uint32Array.from(triangles) };
}

/**
 * A bearing bracket, 80 × 50 × 24 mm: a chamfered plate, a filleted boss with a stepped bore, four countersunk holes
 * and a hexagonal socket.
 */
export function bracket(step: number): Mesh {
  const corners: Pair[] = [
    [32, -17],
    [32, 17],
    [-32, 17],
    [-32, -17],
  ];
  const boss: Pair[] = [[-8, 0]];
  return meshWalls(
    [
      {
        core: corners,
        profile: [
          [8, 0],
          [8, 6.5],
          [6.5, 8],
        ],
      },
      {
        core: boss,
        profile: [
          ...arc([18, 11], 3, 270, 180, step).with(0, [18, 8]),
          ...arc([13, 22], 2, 0, 90, step).with(-1, [13, 24]),
        ],
      },
      {
        core: boss,
        profile: [
          [11, 24],
          [11, 14],
          [7, 14],
          [7, 0],
        ],
      },
      {
        core: regularPolygon([22, 0], 6, 6),
        profile: [
          [0, 8],
          [0, 3],
        ],
      },
      ...corners.map((corner): Wall => ({
        core: [corner],
        profile: [
          [4.5, 8],
          [2.5, 6],
          [2.5, 0],
        ],
      })),
    ],
    step,
  );
}
