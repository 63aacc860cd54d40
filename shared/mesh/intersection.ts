// Where a mesh passes through itself. The mesh need not be welded: corners in the same place count as one.
import { buildBvh, type Bvh } from './bvh';
import { areaVector, triangleCount, type Mesh } from './mesh';

/** A side of one triangle that goes through another, with which that side shares no corner. */
export interface Piercing {
  /** The side runs from this corner, 3 t + k, to the next of its triangle. */
  halfedge: number;
  /** How far along the side, from 0 to 1. */
  share: number;
  pierced: number;
}

export function intersectsItself(mesh: Mesh): boolean {
  return somePiercing(mesh, buildBvh(mesh), () => true);
}

/** Descends the hierarchy against itself (Ericson, Real-Time Collision Detection, 6.3), until a piercing is `enough`. */
export function somePiercing(
  mesh: Mesh,
  { nodes, boxes, elements }: Bvh,
  enough: (piercing: Piercing) => boolean,
): boolean {
  if (triangleCount(mesh) === 0) return false;
  const found: Piercing[] = [];
  const own = triangleBoxes(mesh, elements);
  const pierce = piercingTest(mesh, found);
  for (const pending = [0, 0]; pending.length > 0;) {
    const a = pending.pop()!;
    const b = pending.pop()!;
    if (!overlap(boxes, a, boxes, b)) continue;
    const firstA = nodes[2 * a];
    const firstB = nodes[2 * b];
    const sizeA = nodes[2 * a + 1];
    const sizeB = nodes[2 * b + 1];
    if (a === b && sizeA === 0) pending.push(firstA, firstA, firstA + 1, firstA + 1, firstA, firstA + 1);
    // Nodes are numbered level by level, so this opens the one nearer the root.
    else if (sizeA === 0 && (sizeB > 0 || a < b)) pending.push(firstA, b, firstA + 1, b);
    else if (sizeB === 0) pending.push(a, firstB, a, firstB + 1);
    else {
      for (let i = firstA; i < firstA + sizeA; i++) {
        if (!overlap(own, i, boxes, b)) continue;
        for (let j = a === b ? i + 1 : firstB; j < firstB + sizeB; j++) {
          if (overlap(own, i, own, j)) pierce(elements[i], elements[j]);
        }
      }
      if (found.length > 0 && found.splice(0).some(enough)) return true;
    }
  }
  return false;
}

function triangleBoxes({ positions, triangles }: Mesh, order: Uint32Array): Float64Array {
  const boxes = new Float64Array(6 * order.length);
  for (let i = 0; i < order.length; i++) {
    for (let axis = 0; axis < 3; axis++) {
      const a = positions[3 * triangles[3 * order[i]] + axis];
      const b = positions[3 * triangles[3 * order[i] + 1] + axis];
      const c = positions[3 * triangles[3 * order[i] + 2] + axis];
      boxes[6 * i + axis] = Math.min(a, b, c);
      boxes[6 * i + 3 + axis] = Math.max(a, b, c);
    }
  }
  return boxes;
}

function overlap(these: Float64Array, i: number, those: Float64Array, j: number): boolean {
  for (let c = 0; c < 3; c++) {
    if (these[6 * i + c] > those[6 * j + 3 + c] || those[6 * j + c] > these[6 * i + 3 + c]) return false;
  }
  return true;
}

/** A function that adds to `found` the sides of either of two triangles that go through the other. */
function piercingTest(mesh: Mesh, found: Piercing[]): (one: number, other: number) => void {
  const { positions: p, triangles } = mesh;
  /** For each triangle, its unit normal and its doubled area. */
  const planes = new Float64Array(4 * triangleCount(mesh));
  const scratch = new Float64Array(3);
  for (let t = 0; t < triangleCount(mesh); t++) {
    const area = (planes[4 * t + 3] = areaVector(mesh, t, scratch));
    for (let c = 0; c < 3; c++) planes[4 * t + c] = scratch[c] / area;
  }

  /** NaN for a corner of the triangle itself, and over a triangle of no area. */
  const heightOver = (t: number, at: number): number => {
    let corner = 0;
    for (let k = 0; k < 3; k++) {
      corner = 3 * triangles[3 * t + k];
      if (p[corner] === p[at] && p[corner + 1] === p[at + 1] && p[corner + 2] === p[at + 2]) return NaN;
    }
    let height = 0;
    for (let c = 0; c < 3; c++) height += planes[4 * t + c] * (p[at + c] - p[corner + c]);
    return height;
  };

  const holds = (t: number, point: Float64Array): boolean => {
    for (let k = 0; k < 3; k++) {
      const a = 3 * triangles[3 * t + k];
      const b = 3 * triangles[3 * t + ((k + 1) % 3)];
      let inside = 0;
      for (let c = 0; c < 3; c++) {
        const d = (c + 1) % 3;
        const e = (c + 2) % 3;
        inside +=
          planes[4 * t + c] *
          ((p[b + d] - p[a + d]) * (point[e] - p[a + e]) - (p[b + e] - p[a + e]) * (point[d] - p[a + d]));
      }
      if (inside < -1e-12 * planes[4 * t + 3]) return false;
    }
    return true;
  };

  const heights = new Float64Array(3);
  const pierce = (triangle: number, pierced: number): void => {
    for (let k = 0; k < 3; k++) heights[k] = heightOver(pierced, 3 * triangles[3 * triangle + k]);
    for (let k = 0; k < 3; k++) {
      const next = (k + 1) % 3;
      if (!(heights[k] * heights[next] <= 0)) continue;
      // A side that lies in the plane differs from it by rounding.
      const drop = heights[k] - heights[next];
      if (drop * drop <= 1e-12 * planes[4 * pierced + 3]) continue;
      const share = heights[k] / drop;
      const from = 3 * triangles[3 * triangle + k];
      const to = 3 * triangles[3 * triangle + next];
      for (let c = 0; c < 3; c++) scratch[c] = p[from + c] + share * (p[to + c] - p[from + c]);
      if (holds(pierced, scratch)) found.push({ halfedge: 3 * triangle + k, share, pierced });
    }
  };

  /** Most pairs are like this: neighbours that face within 60° of each other, and so lie side by side. */
  const areSideBySide = (one: number, other: number): boolean => {
    let cosine = 0;
    let joined = false;
    for (let k = 0; k < 3; k++) {
      const corner = triangles[3 * one + k];
      joined ||=
        corner === triangles[3 * other] ||
        corner === triangles[3 * other + 1] ||
        corner === triangles[3 * other + 2];
      cosine += planes[4 * one + k] * planes[4 * other + k];
    }
    return joined && cosine > 0.5;
  };
  return (one, other) => {
    if (areSideBySide(one, other)) return;
    pierce(one, other);
    pierce(other, one);
  };
}
