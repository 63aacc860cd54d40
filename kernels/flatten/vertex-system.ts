// Linear systems whose unknowns belong to the vertices of a mesh and are coupled along its edges, solved in an envelope
// (George and Liu 1981, chapter 4). Unlike cholesky.ts it needs hardly any analysis, which suits a few thousand unknowns.
import { factorRows, solveDouble } from '../banded';
import { EditableMesh } from '../editable-mesh';
import { Doubles, doubles, Ints, ints } from '../heap';

/** Symmetric and positive definite, to be filled and solved many times. Unknown c of vertex v is number `each` · v + c. */
export class VertexSystem {
  /** The row of each unknown. */
  private rows: Ints;
  /** A matrix as shared/linalg/banded.ts lays it out. */
  private first: Ints;
  private offset: Ints;
  private values: Doubles;
  private permuted: Doubles;

  /** The zero system on a connected mesh. */
  constructor(mesh: EditableMesh, each: i32) {
    const ranks = reverseCuthillMcKee(mesh);
    const count = each * ranks.length;
    const rows = ints(count);
    const first = ints(count);
    const offset = ints(count);
    for (let i = 0; i < count; i++) {
      rows[i] = each * ranks[i / each] + (i % each);
      first[i] = i & ~3;
    }
    // Each four rows share an even first column, which is kept in the place of the first of them.
    for (let h = 0; h < mesh.triangles.length; h++) {
      const tail = each * ranks[mesh.triangles[h]];
      const head = each * ranks[mesh.head(h)];
      const group = max(tail, head) & ~3;
      first[group] = min(first[group], min(tail, head) & ~1);
    }
    let stored = 0;
    for (let i = 0; i < count; i++) {
      first[i] = first[i & ~3];
      offset[i] = stored - first[i];
      stored += i - first[i] + 1;
    }
    this.rows = rows;
    this.first = first;
    this.offset = offset;
    this.values = doubles(stored);
    this.permuted = doubles(3 * count);
  }

  clear(): void {
    memory.fill(changetype<usize>(this.values), 0, 8 * this.values.length);
  }

  /** Adds to the entry that couples unknowns i and j, and so to its mirror image. */
  add(i: i32, j: i32, value: f64): void {
    const row = this.rows[i];
    const column = this.rows[j];
    this.values[this.offset[max(row, column)] + min(row, column)] += value;
  }

  /** Raises each entry of the diagonal by a share of itself, and by a constant. */
  damp(share: f64, constant: f64): void {
    for (let row = 0; row < this.offset.length; row++) {
      const at = this.offset[row] + row;
      this.values[at] += share * this.values[at] + constant;
    }
  }

  /** Says whether it was positive definite. */
  factor(): bool {
    const first = changetype<usize>(this.first);
    const offset = changetype<usize>(this.offset);
    return factorRows(first, offset, changetype<usize>(this.values), 0, this.rows.length) > 0;
  }

  /** Solves the factored system in place. `right` may have up to three columns, interleaved as the coordinates of points are. */
  solve(right: Doubles): void {
    const rows = this.rows;
    const x = this.permuted;
    const first = changetype<usize>(this.first);
    const offset = changetype<usize>(this.offset);
    const columns = right.length / rows.length;
    for (let i = 0; i < rows.length; i++)
      for (let c = 0; c < 3; c++) x[3 * rows[i] + c] = c < columns ? right[columns * i + c] : 0;
    solveDouble(rows.length, first, offset, changetype<usize>(this.values), changetype<usize>(x));
    for (let i = 0; i < rows.length; i++)
      for (let c = 0; c < columns; c++) right[columns * i + c] = x[3 * rows[i] + c];
  }
}

/**
 * A rank for each vertex that keeps neighbours close, and so the envelope narrow: reversed breadth-first order from a
 * far vertex (Cuthill and McKee 1969; George 1971).
 */
function reverseCuthillMcKee(mesh: EditableMesh): Ints {
  const count = mesh.leaving.length;
  const order = ints(count);
  const ranks = ints(count);
  for (let search = 0; search < 3; search++) {
    memory.fill(changetype<usize>(ranks), 0xff, 4 * count);
    order[0] = order[count - 1];
    ranks[order[0]] = count - 1;
    for (let next = 0, end = 1; next < end; next++) {
      for (
        let h = mesh.leaving[order[next]], other = mesh.head(h);
        ;
        other = mesh.tip(h), h = mesh.nextInFan(h)
      ) {
        if (ranks[other] < 0) {
          order[end++] = other;
          ranks[other] = count - end;
        }
        if (h < 0) break;
      }
    }
  }
  return ranks;
}
