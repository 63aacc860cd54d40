import { angleBetween, pointAt, subtract } from '../core/vector';
import { canFlip, flipEdge } from './edit';
import { headOf, previousHalfedge, tipOf, triangleOf, type HalfedgeMesh } from './halfedges';
import { squaredBetween, triangleNormal, type Mesh } from './mesh';

/** An edge may be flipped if it bends by less than the first angle, or faces a corner wider than the second. */
const FLIP = { bend: 0.35, corner: 2.4, passes: 6 };

/** Decimation leaves flat slivers, some of them upside down. Flipping toward a Delaunay mesh removes them. */
export function flipSlivers(mesh: HalfedgeMesh, isKept: (h: number) => boolean = () => false): void {
  for (let pass = 0, flipped = true; pass < FLIP.passes && flipped; pass++) {
    flipped = false;
    mesh.twins.forEach((twin, h) => {
      if (twin < h || isKept(h)) return;
      if (facesAcuteAngle(mesh, h) && facesAcuteAngle(mesh, twin)) return;
      const [one, other] = [angleAt(mesh, previousHalfedge(h)), angleAt(mesh, previousHalfedge(twin))];
      if (one + other < Math.PI + 0.01 || !canFlip(mesh, h)) return;
      const bend = angleBetween(triangleNormal(mesh, triangleOf(h)), triangleNormal(mesh, triangleOf(twin)));
      if (bend > FLIP.bend && Math.max(one, other) < FLIP.corner) return;
      flipEdge(mesh, h);
      flipped = true;
    });
  }
}

function facesAcuteAngle(mesh: HalfedgeMesh, h: number): boolean {
  const { positions: p, triangles } = mesh;
  const a = 3 * triangles[h], b = 3 * headOf(mesh, h), c = 3 * tipOf(mesh, h); // prettier-ignore
  return squaredBetween(p, a, b) < squaredBetween(p, a, c) + squaredBetween(p, b, c);
}

/** The angle of a triangle at the tail of one of its half-edges. */
export function angleAt(mesh: Mesh, h: number): number {
  const from = pointAt(mesh.positions, mesh.triangles[h]);
  return angleBetween(
    subtract(pointAt(mesh.positions, headOf(mesh, h)), from),
    subtract(pointAt(mesh.positions, tipOf(mesh, h)), from),
  );
}
