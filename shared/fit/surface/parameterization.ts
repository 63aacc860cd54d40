import type { Pair } from '../../core/vector';
import type { Mesh } from '../../mesh/mesh';
import type { FitShape } from '../options';
import type { AffineMap } from './affine';

/** A scan, or a part of one, with first parameters in the unit square for all of its points. */
export interface Parameterization {
  shape: FitShape;
  /** Its triangles face as du × dv does, unless `reversed`. */
  mesh: Mesh;
  reversed: boolean;
  /** The scan is closed and faces inward, so `mesh` is the scan turned inside out. */
  inward?: boolean;
  /** The `sweptAreas` of the mesh. */
  swept: Float64Array;
  /** For a robust fit of a mesh, the `findProtrusions` of it. */
  protrusions?: Float64Array;
  /** The vertices along each rim, with the scan on their left as seen in (u, v). */
  rims: Uint32Array[];
  /** Of a cloud's mesh: how far its flat triangles hang from the surface through their corners. */
  sag?: number;
  /** The `strataOf` an uneven cloud. Each has an equal say in the fit, and the tolerance must hold in each. */
  strata?: Uint32Array[];
  /** How long the square is on the scan, along u and along v, in any one unit. */
  extent: Pair;
  /** The flat (u, v) of some flat xyz points of the scan, each of which is at or beside one of `vertices`. */
  locate: (points: Float64Array, vertices: Uint32Array) => Float64Array;
  /** The same, where it is an affine map. */
  affine?: AffineMap;
  /** What was changed on the way, in sentences. */
  notes: string[];
}

/** The square reaches past a free rim by this share of its side, so that the trim is a curve inside it. */
const MARGIN = 0.005;

export function withMargin([low, high]: Pair): Pair {
  return [low - MARGIN * (high - low), high + MARGIN * (high - low)];
}
