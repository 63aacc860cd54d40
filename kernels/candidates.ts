// The Delaunay triangles that the surface of shared/cloud/front.ts may use, and the side from which each site is seen.
import { cornerOfFacet } from './delaunay';
import { Doubles, doubles, Ints, ints } from './heap';
import { square } from './memory';

/** The radius of a candidate, over the widest spacing at its corners. It is more than any gap that is to be covered. */
const WIDEST = 1.6;
/** A site has a side if the mean of the unit normals that face the outside around it is this long. */
const ONE_SIDED = 0.5;

export function openCandidates(
  positions: Doubles,
  corners: Ints,
  mirrors: Ints,
  spacings: Doubles,
): Candidates {
  return new Candidates(positions, corners, mirrors, spacings);
}

/** Considers the facets `from` to `to`. All must have been before anything else is done with the candidates. */
export function addCandidates(candidates: Candidates, from: i32, to: i32): void {
  for (let facet = from; facet < to; facet++) candidates.consider(facet);
}

/**
 * Rolls a ball that is too large for any candidate around the outside, and writes for each site the direction from
 * which it is touched, or zero. Returns the share of the touched sites that have one: 0 on a sheet, and 1 on a solid.
 */
export function findSides(candidates: Candidates, sides: Doubles): f64 {
  const isOutside = candidates.outside();
  const touches = ints(sides.length / 3);
  for (let t = 0; t < candidates.count; t++) {
    const front = (candidates.isTouched[2 * t] = isOutside[candidates.facets[t] >> 2]);
    const back = (candidates.isTouched[2 * t + 1] = isOutside[candidates.mirrors[candidates.facets[t]] >> 2]);
    for (let k = 0; k < 3; k++) {
      const site = candidates.triangles[3 * t + k];
      touches[site] += front + back;
      for (let c = 0; c < 3; c++) sides[3 * site + c] += f64(front - back) * candidates.normals[3 * t + c];
    }
  }
  let touched = 0.0;
  let sided = 0.0;
  for (let site = 0, at = 0; site < touches.length; site++, at += 3) {
    if (touches[site] === 0) continue;
    const length = sqrt(square(sides[at]) + square(sides[at + 1]) + square(sides[at + 2])) / touches[site];
    for (let c = 0; c < 3; c++) sides[at + c] = length < ONE_SIDED ? 0 : sides[at + c] / touches[site];
    if (length >= ONE_SIDED) sided++;
    touched++;
  }
  return sided / touched;
}

export class Candidates {
  count: i32 = 0;
  /** Each is wound as its facet is. */
  triangles: Ints;
  normals: Doubles;
  facets: Ints;
  /** The radius of the least empty sphere through each. A triangle of the true surface has a small one. */
  radii: Doubles;
  /** Whether the ball of `findSides` touches the front of each, at 2 t, and its back, at 2 t + 1. */
  isTouched: Ints;
  /** Of the triangle in hand. */
  private centre: Doubles = doubles(3);

  constructor(
    private positions: Doubles,
    private corners: Ints,
    readonly mirrors: Ints,
    readonly spacings: Doubles,
  ) {
    const most = mirrors.length / 2;
    this.triangles = ints(3 * most);
    this.normals = doubles(3 * most);
    this.facets = ints(most);
    this.radii = doubles(most);
    this.isTouched = ints(2 * most);
  }

  consider(facet: i32): void {
    const mirror = this.mirrors[facet];
    if (mirror < facet) return;
    const a = cornerOfFacet(this.corners, facet, 0);
    const b = cornerOfFacet(this.corners, facet, 1);
    const c = cornerOfFacet(this.corners, facet, 2);
    if (max(a, max(b, c)) >= this.spacings.length) return;
    const spacing = max(this.spacings[a], max(this.spacings[b], this.spacings[c]));
    const squared = this.circumscribe(3 * a, 3 * b, 3 * c);
    if (!(squared <= square(WIDEST * spacing))) return;
    // The centres of the empty spheres run between those of the two tetrahedra.
    const front = this.liftTo(this.corners[facet], squared);
    const back = -this.liftTo(this.corners[mirror], squared);
    const least = sqrt(squared + square(min(0, min(front, back))));
    if (!(least <= WIDEST * spacing)) return;
    const t = this.count++;
    this.triangles[3 * t] = a;
    this.triangles[3 * t + 1] = b;
    this.triangles[3 * t + 2] = c;
    this.facets[t] = facet;
    this.radii[t] = least;
  }

  /** Writes the centre and the next normal for the corners at three offsets, and returns the squared radius. */
  private circumscribe(a: i32, b: i32, c: i32): f64 {
    const p = this.positions;
    const ux = p[b] - p[a], uy = p[b + 1] - p[a + 1], uz = p[b + 2] - p[a + 2]; // prettier-ignore
    const vx = p[c] - p[a], vy = p[c + 1] - p[a + 1], vz = p[c + 2] - p[a + 2]; // prettier-ignore
    const nx = uy * vz - uz * vy, ny = uz * vx - ux * vz, nz = ux * vy - uy * vx; // prettier-ignore
    const uu = ux * ux + uy * uy + uz * uz, vv = vx * vx + vy * vy + vz * vz; // prettier-ignore
    const uv = ux * vx + uy * vy + uz * vz;
    const inverse = 1 / sqrt(nx * nx + ny * ny + nz * nz);
    const s = (vv * (uu - uv) * square(inverse)) / 2;
    const t = (uu * (vv - uv) * square(inverse)) / 2;
    this.centre[0] = p[a] + s * ux + t * vx;
    this.centre[1] = p[a + 1] + s * uy + t * vy;
    this.centre[2] = p[a + 2] + s * uz + t * vz;
    this.normals[3 * this.count] = nx * inverse;
    this.normals[3 * this.count + 1] = ny * inverse;
    this.normals[3 * this.count + 2] = nz * inverse;
    return (uu * vv * (uu + vv - 2 * uv) * square(inverse)) / 4;
  }

  /** How far along the normal lies the centre of the sphere through the triangle in hand and one more vertex. */
  private liftTo(apex: i32, squared: f64): f64 {
    let apart = 0.0;
    let height = 0.0;
    for (let k = 0; k < 3; k++) {
      const offset = this.positions[3 * apex + k] - this.centre[k];
      apart += square(offset);
      height += offset * this.normals[3 * this.count + k];
    }
    return (apart - squared) / (2 * height);
  }

  /** 1 for each tetrahedron that can be reached from the far corners without crossing a candidate. */
  outside(): Ints {
    const mirrors = this.mirrors;
    const isBarred = ints(mirrors.length);
    for (let t = 0; t < this.count; t++) isBarred[this.facets[t]] = isBarred[mirrors[this.facets[t]]] = 1;
    const isOutside = ints(mirrors.length / 4);
    const reached = ints(isOutside.length);
    let start = 0;
    while (this.corners[start] < this.spacings.length || mirrors[start] < 0) start++;
    reached[0] = start >> 2;
    isOutside[start >> 2] = 1;
    for (let i = 0, end = 1; i < end; i++) {
      for (let facet = 4 * reached[i]; facet < 4 * reached[i] + 4; facet++) {
        if (mirrors[facet] < 0 || isBarred[facet] || isOutside[mirrors[facet] >> 2]) continue;
        isOutside[mirrors[facet] >> 2] = 1;
        reached[end++] = mirrors[facet] >> 2;
      }
    }
    return isOutside;
  }
}
