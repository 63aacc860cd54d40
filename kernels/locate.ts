import { EditableMesh, triangleOf } from './editable-mesh';
import { Doubles, Ints } from './heap';
import { double } from './memory';
import { footShares, squaredToTriangle } from './nearest';

/**
 * Walks from each of `starts` to the triangle that is locally nearest to its point. Writes the squared distance, and
 * the (u, v) that the `corners` have there. `tried` has a zero for each triangle at first.
 */
export function walkToFeet(
  mesh: EditableMesh,
  corners: Doubles,
  near: f64,
  tried: Ints,
  points: Doubles,
  starts: Ints,
  squares: Doubles,
  uv: Doubles,
  from: i32,
  to: i32,
): void {
  const triangles = mesh.triangles;
  const positions = changetype<usize>(mesh.positions);
  for (let i = from; i < to; i++) {
    const point = changetype<usize>(points) + 24 * i;
    let least = Infinity;
    let best = 0;
    let s = 0.0;
    let r = 0.0;
    // Around the start, and then around the corners of the best triangle for as long as that changes.
    for (let centre = starts[i], corner = 0; corner <= 3; centre = triangles[best + corner++]) {
      for (let h = mesh.leaving[centre]; h >= 0; h = mesh.nextInFan(h)) {
        const t = triangleOf(h);
        if (tried[t] === i + 1) continue;
        tried[t] = i + 1;
        const squared = squaredToTriangle(
          positions + 24 * triangles[3 * t],
          positions + 24 * triangles[3 * t + 1],
          positions + 24 * triangles[3 * t + 2],
          point,
        );
        if (!(squared < least)) continue;
        least = squared;
        best = 3 * t;
        corner = 0;
        s = double(footShares, 0);
        r = double(footShares, 1);
      }
      // Not before the whole fan is tried: at a sharp edge it holds both sides of the wall.
      if (s > 0 && r > 0 && s + r < 1 - 1e-12 && least < near) break;
    }
    squares[i] = least;
    for (let c = 0, at = 2 * best; c < 2; c++, at++)
      uv[2 * i + c] = (1 - s - r) * corners[at] + s * corners[at + 2] + r * corners[at + 4];
  }
}
