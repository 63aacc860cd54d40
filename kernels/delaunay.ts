// The insertions of shared/cloud/delaunay.ts, which documents the arrays.
import { Doubles, Ints, ints, withRoom } from './heap';

/** The last four `positions` are the corners of a tetrahedron around all the others. */
export function openTetrahedra(positions: Doubles): Tetrahedra {
  return new Tetrahedra(positions);
}

/** Inserts the points from `from` to `to`, and returns the number of tetrahedra so far, vacant ones included. */
export function insertPoints(tetrahedra: Tetrahedra, order: Ints, from: i32, to: i32): i32 {
  for (let i = from; i < to; i++) tetrahedra.insert(order[i]);
  return tetrahedra.made;
}

export function readTetrahedra(tetrahedra: Tetrahedra, corners: Ints, mirrors: Ints): void {
  for (let facet = 0; facet < corners.length; facet++) {
    corners[facet] = tetrahedra.corners[facet];
    mirrors[facet] = tetrahedra.mirrors[facet];
  }
}

/** The corners of the four facets, counter-clockwise as seen from inside, in two bits each from the right. */
const FACETS = 0b100100_011100_111000_101101;

export function cornerOfFacet(corners: Ints, facet: i32, k: i32): i32 {
  return corners[(facet & ~3) + ((FACETS >> (6 * (facet & 3) + 2 * k)) & 3)];
}

/** Points on a surface make about so many tetrahedra each. */
const USUAL_TETRAHEDRA = 7;

class Tetrahedra {
  corners: Ints;
  mirrors: Ints;
  made: i32 = 1;
  private latest: i32 = 0;
  /** For each tetrahedron, one more than the last point whose cavity it was in. */
  private marks: Ints;
  /** A stack of the tetrahedra that were emptied, with those of the present cavity on top. */
  private vacant: Ints = ints(256);
  private vacancies: i32 = 0;
  /** The three corners and the mirror of each wall of the cavity. */
  private walls: Ints = ints(1024);
  /** For each vertex, the last of the new facets that wait for a mirror along an edge that leaves it. */
  private waiting: Ints;
  /** Linked lists of those: the head of the edge, the facet, the entry before. Entry 0 ends a list. */
  private entries: Ints = ints(2048);

  constructor(private positions: Doubles) {
    const count = positions.length / 3;
    this.corners = ints(4 * USUAL_TETRAHEDRA * count);
    this.mirrors = ints(4 * USUAL_TETRAHEDRA * count);
    this.marks = ints(USUAL_TETRAHEDRA * count);
    this.waiting = ints(count);
    for (let k = 0; k < 4; k++) {
      this.corners[k] = count - 4 + k;
      this.mirrors[k] = -1;
    }
  }

  insert(point: i32): void {
    this.fill(point, this.dig(point));
  }

  private locate(point: i32): i32 {
    let facet = 4 * this.latest;
    for (let passed = 0; passed < 4;) {
      const isBeyond = orientation(this.positions, this.corners, facet + passed, 3 * point) < 0;
      if (isBeyond) facet = this.mirrors[facet + passed] & ~3;
      passed = isBeyond ? 0 : passed + 1;
    }
    return facet >> 2;
  }

  private vacate(t: i32, point: i32): void {
    this.marks[t] = point + 1;
    this.vacant = withRoom(this.vacant, this.vacancies + 1);
    this.vacant[this.vacancies++] = t;
  }

  /** Empties the tetrahedra whose spheres hold a point, and returns the end of the `walls` that are left. */
  private dig(point: i32): i32 {
    let end = 0;
    this.vacate(this.locate(point), point);
    for (let i = this.vacancies - 1; i < this.vacancies; i++) {
      const walls = (this.walls = withRoom(this.walls, end + 16));
      for (let facet = 4 * this.vacant[i], k = 0; k < 4; facet++, k++) {
        const mirror = this.mirrors[facet];
        this.mirrors[facet] = -1;
        if (mirror >= 0 && this.marks[mirror >> 2] === point + 1) continue;
        if (mirror >= 0 && isInSphere(this.positions, this.corners, mirror >> 2, 3 * point)) {
          this.vacate(mirror >> 2, point);
          continue;
        }
        for (let c = 0; c < 3; c++) walls[end++] = cornerOfFacet(this.corners, facet, c);
        walls[end++] = mirror;
      }
    }
    return end;
  }

  /** Joins each wall to the point, and the new tetrahedra to each other. */
  private fill(point: i32, end: i32): void {
    const corners = (this.corners = withRoom(this.corners, 4 * this.made + end));
    const mirrors = (this.mirrors = withRoom(this.mirrors, 4 * this.made + end));
    const entries = (this.entries = withRoom(this.entries, 3 * end));
    const walls = this.walls;
    const waiting = this.waiting;
    this.marks = withRoom(this.marks, this.made + end / 4);
    for (let wall = 0, free = 3; wall < end; wall += 4) {
      const t = (this.latest = this.vacancies > 0 ? this.vacant[--this.vacancies] : this.made++);
      corners[4 * t + 3] = point;
      mirrors[4 * t + 3] = walls[wall + 3];
      if (walls[wall + 3] >= 0) mirrors[walls[wall + 3]] = 4 * t + 3;
      for (let k = 0; k < 3; k++) {
        const tail = (corners[4 * t + k] = walls[wall + k]);
        const head = walls[wall + (k === 2 ? 0 : k + 1)];
        const facet = 4 * t + (k === 0 ? 2 : k - 1);
        let entry = waiting[head];
        while (entry > 0 && entries[entry] !== tail) entry = entries[entry + 2];
        if (entry > 0) {
          mirrors[facet] = entries[entry + 1];
          mirrors[entries[entry + 1]] = facet;
          continue;
        }
        entries[free] = head;
        entries[free + 1] = facet;
        entries[free + 2] = waiting[tail];
        waiting[tail] = free;
        free += 3;
      }
    }
    for (let i = 0; i < end; i++) if ((i & 3) < 3) waiting[walls[i]] = 0;
  }
}

/** Positive if a facet runs counter-clockwise as seen from the point at offset d. */
function orientation(p: Doubles, corners: Ints, facet: i32, d: i32): f64 {
  const a = 3 * cornerOfFacet(corners, facet, 0);
  const b = 3 * cornerOfFacet(corners, facet, 1);
  const c = 3 * cornerOfFacet(corners, facet, 2);
  const ax = p[a] - p[d], ay = p[a + 1] - p[d + 1], az = p[a + 2] - p[d + 2]; // prettier-ignore
  const bx = p[b] - p[d], by = p[b + 1] - p[d + 1], bz = p[b + 2] - p[d + 2]; // prettier-ignore
  const cx = p[c] - p[d], cy = p[c + 1] - p[d + 1], cz = p[c + 2] - p[d + 2]; // prettier-ignore
  return az * (by * cx - bx * cy) + bz * (cy * ax - cx * ay) + cz * (ay * bx - ax * by);
}

/** Whether the point at offset e lies inside the sphere through the corners of tetrahedron t. */
function isInSphere(p: Doubles, corners: Ints, t: i32, e: i32): bool {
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
