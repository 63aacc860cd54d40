// The Delaunay tetrahedra of points in space, by inserting one point after another (Bowyer 1981, Watson 1981).
import { boundsOf, centreOf, diagonalOf } from '../core/bounds';
import { withRoom } from '../core/growth';

interface Tetrahedra {
  /** The given points, and then the four corners of a tetrahedron far around them. */
  positions: Float64Array;
  /** Four for each tetrahedron. Facet 4 t + k is the side of tetrahedron t that faces its corner k. */
  corners: Uint32Array;
  /** For each facet, the same one as seen from the tetrahedron behind it, or NONE. */
  mirrors: Uint32Array;
}

export const NONE = 0xffffffff;

/** The corners of each facet, counter-clockwise as seen from inside. */
const FACETS = [1, 3, 2, 0, 2, 3, 0, 3, 1, 0, 1, 2];

export const cornerOfFacet = (corners: Uint32Array, facet: number, k: number): number =>
  corners[(facet & ~3) + FACETS[3 * (facet & 3) + k]];

/** Of the diagonal. Only triangles whose every empty sphere is about this large are lost to the outer corners. */
const FAR = 20;
/** Every 512th point goes in first, then every 64th, and so on, which keeps both walks and cavities short. */
const STRIDES = [512, 64, 8, 1];

/**
 * The points must be in general position, as any are after a slight random shake, since the predicates are not exact.
 * It is fastest if points that follow each other are near each other.
 */
export function delaunayTetrahedra(points: Float64Array): Tetrahedra {
  const count = points.length / 3;
  const bounds = boundsOf(points);
  const [centre, far] = [centreOf(bounds), FAR * diagonalOf(bounds)];
  const positions = new Float64Array(points.length + 12);
  positions.set(points);
  positions.set(
    [1, 1, 1, -1, 1, -1, 1, -1, -1, -1, -1, 1].map((sign, i) => centre[i % 3] + sign * far),
    points.length,
  );

  let corners: Uint32Array = Uint32Array.of(count, count + 1, count + 2, count + 3);
  let mirrors: Uint32Array = new Uint32Array(4).fill(NONE);
  /** For each tetrahedron, one more than the last point whose cavity it was in. */
  let marks: Uint32Array = new Uint32Array(1);
  let made = 1;
  let latest = 0;
  const vacant: number[] = [];
  /** For each vertex, the last of the new facets that wait for a mirror along an edge that leaves it. */
  const waiting = new Int32Array(count + 4).fill(-1);

  const locate = (point: number): number => {
    for (let facet = 4 * latest; ; facet++) {
      const a = cornerOfFacet(corners, facet, 0);
      const b = cornerOfFacet(corners, facet, 1);
      const c = cornerOfFacet(corners, facet, 2);
      if (orientation(positions, 3 * a, 3 * b, 3 * c, 3 * point) < 0) facet = (mirrors[facet] & ~3) - 1;
      else if ((facet & 3) === 3) return facet >> 2;
    }
  };

  /** Empties the tetrahedra whose spheres hold a point. Gives the three corners and the mirror of each wall left. */
  const dig = (point: number): number[] => {
    const cavity = [locate(point)];
    const walls: number[] = [];
    marks[cavity[0]] = point + 1;
    for (const t of cavity) {
      for (let facet = 4 * t; facet < 4 * t + 4; facet++) {
        const mirror = mirrors[facet];
        if (mirror !== NONE && marks[mirror >> 2] === point + 1) continue;
        if (mirror !== NONE && isInSphere(positions, corners, mirror >> 2, 3 * point)) {
          marks[mirror >> 2] = point + 1;
          cavity.push(mirror >> 2);
        } else {
          for (let k = 0; k < 3; k++) walls.push(cornerOfFacet(corners, facet, k));
          walls.push(mirror);
        }
      }
      vacant.push(t);
    }
    return walls;
  };

  /** Joins each wall to the point, and the new tetrahedra to each other. */
  const fill = (point: number, walls: number[]): void => {
    corners = withRoom(corners, 4 * made + walls.length);
    mirrors = withRoom(mirrors, 4 * made + walls.length);
    marks = withRoom(marks, made + walls.length / 4);
    // Linked lists of: the head of the edge, the facet, the entry before.
    const entries: number[] = [];
    for (let wall = 0; wall < walls.length; wall += 4) {
      latest = vacant.pop() ?? made++;
      corners[4 * latest + 3] = point;
      mirrors[4 * latest + 3] = walls[wall + 3];
      if (walls[wall + 3] !== NONE) mirrors[walls[wall + 3]] = 4 * latest + 3;
      for (let k = 0; k < 3; k++) {
        const tail = (corners[4 * latest + k] = walls[wall + k]);
        const head = walls[wall + ((k + 1) % 3)];
        const facet = 4 * latest + ((k + 2) % 3);
        let entry = waiting[head];
        while (entry >= 0 && entries[entry] !== tail) entry = entries[entry + 2];
        if (entry < 0) waiting[tail] = entries.push(head, facet, waiting[tail]) - 3;
        else mirrors[(mirrors[facet] = entries[entry + 1])] = facet;
      }
    }
    for (let i = 0; i < walls.length; i++) if (i % 4 < 3) waiting[walls[i]] = -1;
  };

  STRIDES.forEach((stride, round) => {
    for (let point = 0; point < count; point += stride)
      if (round === 0 || point % STRIDES[round - 1] > 0) fill(point, dig(point));
  });
  for (const t of vacant) mirrors.fill(NONE, 4 * t, 4 * t + 4);
  return { positions, corners: corners.subarray(0, 4 * made), mirrors: mirrors.subarray(0, 4 * made) };
}

/** Positive if a, b, c run counter-clockwise as seen from d. All are offsets into `p`. */
function orientation(p: Float64Array, a: number, b: number, c: number, d: number): number {
  const ax = p[a] - p[d], ay = p[a + 1] - p[d + 1], az = p[a + 2] - p[d + 2]; // prettier-ignore
  const bx = p[b] - p[d], by = p[b + 1] - p[d + 1], bz = p[b + 2] - p[d + 2]; // prettier-ignore
  const cx = p[c] - p[d], cy = p[c + 1] - p[d + 1], cz = p[c + 2] - p[d + 2]; // prettier-ignore
  return az * (by * cx - bx * cy) + bz * (cy * ax - cx * ay) + cz * (ay * bx - ax * by);
}

/** Whether the point at offset e lies inside the sphere through the corners of tetrahedron t. */
function isInSphere(p: Float64Array, corners: Uint32Array, t: number, e: number): boolean {
  const a = 3 * corners[4 * t], b = 3 * corners[4 * t + 1], c = 3 * corners[4 * t + 2], d = 3 * corners[4 * t + 3]; // prettier-ignore
  const ax = p[a] - p[e], ay = p[a + 1] - p[e + 1], az = p[a + 2] - p[e + 2]; // prettier-ignore
  const bx = p[b] - p[e], by = p[b + 1] - p[e + 1], bz = p[b + 2] - p[e + 2]; // prettier-ignore
  const cx = p[c] - p[e], cy = p[c + 1] - p[e + 1], cz = p[c + 2] - p[e + 2]; // prettier-ignore
  const dx = p[d] - p[e], dy = p[d + 1] - p[e + 1], dz = p[d + 2] - p[e + 2]; // prettier-ignore
  const ab = ax * by - bx * ay, bc = bx * cy - cx * by, cd = cx * dy - dx * cy; // prettier-ignore
  const da = dx * ay - ax * dy, ac = ax * cy - cx * ay, bd = bx * dy - dx * by; // prettier-ignore
  return (
    (ax * ax + ay * ay + az * az) * (bz * cd - cz * bd + dz * bc) -
      (bx * bx + by * by + bz * bz) * (cz * da + dz * ac + az * cd) +
      (cx * cx + cy * cy + cz * cz) * (dz * ab + az * bd + bz * da) -
      (dx * dx + dy * dy + dz * dz) * (az * bc - bz * ac + cz * ab) >
    0
  );
}
