// Searches of the grid of shared/fit/verify/surface-grid.ts, which documents the arrays. Cell k has triangles 2k and 2k + 1.
import { BOX_BYTES, squaredToBox } from './boxes';
import { Bytes, Doubles, doubles, Ints, ints } from './heap';
import { double, setDouble, square } from './memory';
import { footShares, push, pushChildren, squaredToTriangle } from './nearest';

/** The surface may stand off from a cell by this share of its diagonal. */
const SAG = 0.08;
/** Cells are tried for a clearance together, in blocks with this side, and one by one only if that fails. */
const BLOCK = 4;

/** Scratch for two vectors. */
const normals = memory.data(48, 16);

class GridFace {
  readonly rows: i32;
  readonly columns: i32;

  constructor(
    private linesU: Doubles,
    private guideU: Ints,
    private linesV: Doubles,
    private guideV: Ints,
    readonly firstCell: i32,
  ) {
    this.rows = linesU.length - 1;
    this.columns = linesV.length - 1;
  }

  cellAt(u: f64, v: f64): i32 {
    return (
      this.firstCell +
      stepAt(this.linesU, this.guideU, u) * this.columns +
      stepAt(this.linesV, this.guideV, v)
    );
  }

  /** Whether two cells are of this face, and the same or neighbours, side by side or corner to corner. */
  areBeside(cell: i32, other: i32): bool {
    const a = cell - this.firstCell;
    const b = other - this.firstCell;
    const columns = this.columns;
    if (b < 0 || b >= this.rows * columns) return false;
    return abs(a / columns - b / columns) <= 1 && abs((a % columns) - (b % columns)) <= 1;
  }
}

/** As `findSpan`, but for rounding, and without a search. */
function stepAt(lines: Doubles, guide: Ints, t: f64): i32 {
  const last = lines.length - 1;
  const part = <i32>(((t - lines[0]) / (lines[last] - lines[0])) * (guide.length - 1));
  let step = guide[min(max(part, 0), guide.length - 1)];
  while (step < last - 1 && lines[step + 1] <= t) step++;
  return step;
}

export function openGridFace(
  linesU: Doubles,
  guideU: Ints,
  linesV: Doubles,
  guideV: Ints,
  firstCell: i32,
): GridFace {
  return new GridFace(linesU, guideU, linesV, guideV, firstCell);
}

class Grid {
  readonly stack: usize;

  constructor(
    private positions: usize,
    readonly triangles: Ints,
    readonly uvs: Doubles,
    readonly owners: StaticArray<u16>,
    readonly nodes: Ints,
    readonly elements: Ints,
    readonly boxes: usize,
    readonly faces: StaticArray<GridFace>,
  ) {
    this.stack = changetype<usize>(doubles(nodes.length + 2));
  }

  /** The address of the tail of a half-edge. */
  corner(h: i32): usize {
    return this.positions + 24 * this.triangles[h];
  }

  squaredTo(triangle: i32, target: usize): f64 {
    const h = 3 * triangle;
    return squaredToTriangle(this.corner(h), this.corner(h + 1), this.corner(h + 2), target);
  }

  /** Whether no triangle of the cells around one is nearer than its `squared` distance, but for rounding. */
  private isLocallyNearest(triangle: i32, target: usize, squared: f64): bool {
    const face = this.faces[this.owners[this.triangles[3 * triangle]]];
    const i = ((triangle >> 1) - face.firstCell) / face.columns;
    const j = ((triangle >> 1) - face.firstCell) % face.columns;
    for (let row = max(0, i - 1); row <= i + 1 && row < face.rows; row++) {
      const first = face.firstCell + row * face.columns;
      for (let other = 2 * (first + max(0, j - 1)); other < 2 * (first + min(j + 2, face.columns)); other++)
        if (this.squaredTo(other, target) < (1 - 1e-9) * squared) return false;
    }
    return true;
  }

  /** Writes the cross product of a cell's diagonals. */
  writeNormal(cell: i32, normal: usize): void {
    const a = this.corner(6 * cell);
    const b = this.corner(6 * cell + 1);
    const c = this.corner(6 * cell + 2);
    const d = this.corner(6 * cell + 5);
    for (let k = 0; k < 3; k++) {
      const l = (k + 1) % 3;
      const m = (k + 2) % 3;
      const ahead = (double(c, l) - double(a, l)) * (double(d, m) - double(b, m));
      setDouble(normal, k, ahead - (double(c, m) - double(a, m)) * (double(d, l) - double(b, l)));
    }
  }

  /** Whether two cells face opposite ways, as on the two sides of a knife edge. */
  private areOpposed(cell: i32, other: i32): bool {
    this.writeNormal(cell, normals);
    this.writeNormal(other, normals + 24);
    return cosineOf(normals, normals + 24) < 0;
  }

  /**
   * The nearest triangle within a squared distance, or −1. Those around a `cell` of the `face` do not count, nor, if it
   * must be `separate`, do those that only slope toward them. One that is opposed to the cell always counts.
   * A ridge that turns within one cell can still hide its other side.
   */
  nearest(target: usize, least: f64, face: GridFace | null, cell: i32, separate: bool): i32 {
    const stack = this.stack;
    let best = -1;
    for (let top = push(stack, 0, 0); top > stack;) {
      top -= 16;
      if (!(load<f64>(top) < least)) continue;
      const first = this.nodes[2 * load<i32>(top, 8)];
      const size = this.nodes[2 * load<i32>(top, 8) + 1];
      if (size === 0) top = pushChildren(top, this.boxes, first, target);
      for (let i = first; i < first + size; i++) {
        const triangle = this.elements[i];
        const isBeside = face ? face.areBeside(cell, triangle >> 1) : false;
        if (isBeside && !this.areOpposed(cell, triangle >> 1)) continue;
        const squared = this.squaredTo(triangle, target);
        if (!(squared < least)) continue;
        if (
          separate &&
          !this.areOpposed(cell, triangle >> 1) &&
          !this.isLocallyNearest(triangle, target, squared)
        )
          continue;
        least = squared;
        best = triangle;
      }
    }
    return best;
  }
}

export function openGrid(
  positions: usize,
  triangles: Ints,
  uvs: Doubles,
  owners: StaticArray<u16>,
  nodes: Ints,
  elements: Ints,
  boxes: usize,
  faces: StaticArray<GridFace>,
): Grid {
  return new Grid(positions, triangles, uvs, owners, nodes, elements, boxes, faces);
}

/** Lists the feet that are not `settled`, or lie beyond the clearance of their cell, and returns their number. */
export function listDoubtful(
  gridFaces: StaticArray<GridFace>,
  clearances: Doubles,
  faces: StaticArray<u16>,
  parameters: Doubles,
  distances: Doubles,
  settled: Bytes,
  found: Ints,
): i32 {
  let listed = 0;
  for (let i = 0; i < distances.length; i++) {
    const cell = gridFaces[faces[i]].cellAt(parameters[2 * i], parameters[2 * i + 1]);
    if (!(settled[i] && abs(distances[i]) < clearances[cell])) found[listed++] = i;
  }
  return listed;
}

/**
 * Moves the feet of some points to the nearest place on the grid, or with `rivals` to the nearest away from where they
 * are, if the surface may be nearer there than their distance. Says in `moved` which have found one.
 */
export function findStarts(
  grid: Grid,
  rivals: bool,
  separate: bool,
  points: usize,
  distances: Doubles,
  faces: StaticArray<u16>,
  parameters: Doubles,
  moved: Bytes,
  from: i32,
  to: i32,
): void {
  for (let i = from; i < to; i++) {
    const target = points + 24 * i;
    let triangle: i32;
    if (rivals) {
      const face = grid.faces[faces[i]];
      const cell = face.cellAt(parameters[2 * i], parameters[2 * i + 1]);
      const reach =
        abs(distances[i]) + SAG * distanceBetween(grid.corner(6 * cell), grid.corner(6 * cell + 2));
      triangle = grid.nearest(target, square(reach), face, cell, separate);
    } else triangle = grid.nearest(target, Infinity, null, 0, false);
    if (triangle < 0) continue;
    grid.squaredTo(triangle, target);
    for (let d = 0; d < 2; d++) {
      const start = grid.uvs[2 * grid.triangles[3 * triangle] + d];
      const toB = grid.uvs[2 * grid.triangles[3 * triangle + 1] + d] - start;
      const toC = grid.uvs[2 * grid.triangles[3 * triangle + 2] + d] - start;
      parameters[2 * i + d] = start + double(footShares, 0) * toB + double(footShares, 1) * toC;
    }
    faces[i] = grid.owners[grid.triangles[3 * triangle]];
    moved[i] = 1;
  }
}

function squaredBetween(a: usize, b: usize): f64 {
  return (
    square(double(a, 0) - double(b, 0)) +
    square(double(a, 1) - double(b, 1)) +
    square(double(a, 2) - double(b, 2))
  );
}

function distanceBetween(a: usize, b: usize): f64 {
  return sqrt(squaredBetween(a, b));
}

function cosineOf(a: usize, b: usize): f64 {
  return double(a, 0) * double(b, 0) + double(a, 1) * double(b, 1) + double(a, 2) * double(b, 2);
}

/** A vector with no direction stays zero. */
function normalize(vector: usize): void {
  const length = sqrt(cosineOf(vector, vector));
  for (let c = 0; c < 3 && length > 0; c++) setDouble(vector, c, double(vector, c) / length);
}

// The record of a cell, in bytes: a ball around it, its unit normal, and the heading of u.
const RADIUS = 24;
const NORMAL = 32;
const HEADING = 56;
const CELL_BYTES = 80;

/** A foot nearer than a cell's own would lie within twice the distance of it, so all of the grid in reach must be one gentle sheet. */
class Clearances {
  private cells: usize;
  /** The last trial that had each cell in reach, and has not yet come to it. */
  private trials: Ints;
  private trial: i32 = 0;
  private pending: Ints;

  constructor(
    readonly grid: Grid,
    private allowed: Doubles,
  ) {
    this.cells = changetype<usize>(doubles((allowed.length * CELL_BYTES) / 8));
    this.trials = ints(allowed.length);
    this.pending = ints(allowed.length);
  }

  private at(cell: i32): usize {
    return this.cells + CELL_BYTES * cell;
  }

  /** It also allows the cell a quarter of its shorter side. */
  measure(cell: i32): void {
    const own = this.at(cell);
    const a = this.grid.corner(6 * cell);
    const b = this.grid.corner(6 * cell + 1);
    const c = this.grid.corner(6 * cell + 2);
    const d = this.grid.corner(6 * cell + 5);
    this.grid.writeNormal(cell, own + NORMAL);
    for (let k = 0; k < 3; k++) {
      setDouble(own + HEADING, k, double(b, k) - double(a, k));
      setDouble(own, k, (double(a, k) + double(c, k)) / 2);
    }
    normalize(own + NORMAL);
    normalize(own + HEADING);
    store<f64>(
      own + RADIUS,
      sqrt(max(squaredBetween(a, own), max(squaredBetween(b, own), squaredBetween(d, own)))),
    );
    this.allowed[cell] = 0.25 * min(distanceBetween(a, b), distanceBetween(a, d));
  }

  /** Takes the clearance from those cells that fail, of the block that starts at row i and column j. */
  tryBlock(face: GridFace, i: i32, j: i32): void {
    const height = min(BLOCK, face.rows - i);
    const width = min(BLOCK, face.columns - j);
    const first = face.firstCell + i * face.columns + j;
    const hub = first + (height >> 1) * face.columns + (width >> 1);
    let reach = 0.0;
    for (let k = 0; k < height * width; k++) {
      const cell = first + (k / width) * face.columns + (k % width);
      reach = max(reach, distanceBetween(this.at(cell), this.at(hub)) + this.reachOf(cell));
    }
    if (this.isOneSheet(face, hub, reach, true)) return;
    for (let k = 0; k < height * width; k++) {
      const cell = first + (k / width) * face.columns + (k % width);
      if (!this.isOneSheet(face, cell, this.reachOf(cell), false)) this.allowed[cell] = 0;
    }
  }

  private reachOf(cell: i32): f64 {
    return load<f64>(this.at(cell) + RADIUS) + 2 * this.allowed[cell];
  }

  /** Whether the cells within `reach` of one's centre hang together, and each lies much as it does. */
  private isOneSheet(face: GridFace, cell: i32, reach: f64, isHub: bool): bool {
    this.trial++;
    const count = this.markInReach(this.at(cell), reach, isHub);
    return count >= 0 && this.countJoined(face, cell) === count;
  }

  /** Returns how many, or −1 if one is turned too far. */
  private markInReach(own: usize, reach: f64, isHub: bool): i32 {
    const grid = this.grid;
    const stack = changetype<Ints>(grid.stack);
    let count = 0;
    stack[0] = 0;
    for (let top = 1; top > 0;) {
      const node = stack[--top];
      if (!(squaredToBox(grid.boxes + BOX_BYTES * node, own) < square(reach))) continue;
      const first = grid.nodes[2 * node];
      const size = grid.nodes[2 * node + 1];
      for (let k = 0; k < 2 && size === 0; k++) stack[top++] = first + k;
      for (let i = first; i < first + size; i++) {
        const cell = grid.elements[i] >> 1;
        const other = this.at(cell);
        if (this.trials[cell] === this.trial) continue;
        if (squaredBetween(other, own) > square(reach + load<f64>(other + RADIUS))) continue;
        // Normals within 30° of a hub's are within 60° of each other. Alike headings keep a block from winding over itself.
        const facing = cosineOf(own + NORMAL, other + NORMAL);
        if (!(isHub ? min(facing, cosineOf(own + HEADING, other + HEADING)) > sqrt(0.75) : facing > 0.5))
          return -1;
        this.trials[cell] = this.trial;
        count++;
      }
    }
    return count;
  }

  /**
   * The marked cells that can be reached from one, side by side or corner to corner. The way stays within the sides
   * of the face, since two ends that overlap have cells with consecutive numbers too.
   */
  private countJoined(face: GridFace, cell: i32): i32 {
    const pending = this.pending;
    let count = 1;
    pending[0] = cell;
    this.trials[cell] = 0;
    for (let next = 0; next < count; next++) {
      const i = (pending[next] - face.firstCell) / face.columns;
      const j = (pending[next] - face.firstCell) % face.columns;
      for (let k = max(0, i - 1); k <= i + 1 && k < face.rows; k++) {
        for (let l = max(0, j - 1); l <= j + 1 && l < face.columns; l++) {
          const to = face.firstCell + k * face.columns + l;
          if (this.trials[to] !== this.trial) continue;
          this.trials[to] = 0;
          pending[count++] = to;
        }
      }
    }
    return count;
  }
}

/** Writes the clearance of each cell. */
export function findClearances(grid: Grid, allowed: Doubles): void {
  const clearances = new Clearances(grid, allowed);
  for (let cell = 0; cell < allowed.length; cell++) clearances.measure(cell);
  for (let k = 0; k < grid.faces.length; k++) {
    const face = grid.faces[k];
    for (let i = 0; i < face.rows; i += BLOCK)
      for (let j = 0; j < face.columns; j += BLOCK) clearances.tryBlock(face, i, j);
  }
}
