// A small mesh and its map to the plane. shared/fit/surface/flatten/sheet.ts documents the arrays.
import { EditableMesh } from '../editable-mesh';
import { Bytes, Doubles, Ints } from '../heap';

export function openSheet(
  mesh: EditableMesh,
  closed: bool,
  bottom: Ints,
  top: Ints,
  border: Ints,
  turns: Bytes,
  lengths: Doubles,
  weights: Doubles,
): Sheet {
  return new Sheet(mesh, closed, bottom, top, border, turns, lengths, weights);
}

export class Sheet {
  constructor(
    readonly mesh: EditableMesh,
    /** Whether its rims are the poles of a closed shape. */
    readonly closed: bool,
    /** The rims. A disc has no top. */
    readonly bottom: Ints,
    readonly top: Ints,
    readonly border: Ints,
    readonly turns: Bytes,
    readonly lengths: Doubles,
    readonly weights: Doubles,
  ) {}

  get isDisc(): bool {
    return this.top.length === 0;
  }

  /** How far u rises from one corner of a triangle to another. */
  riseU(uv: Doubles, period: f64, from: i32, to: i32): f64 {
    const triangles = this.mesh.triangles;
    return (
      uv[2 * triangles[to]] - uv[2 * triangles[from]] + period * (<i32>this.turns[to] - <i32>this.turns[from])
    );
  }

  riseV(uv: Doubles, from: i32, to: i32): f64 {
    const triangles = this.mesh.triangles;
    return uv[2 * triangles[to] + 1] - uv[2 * triangles[from] + 1];
  }
}
