import { boundsOf, diagonalOf } from '../../core/bounds';
import { cross, dot, length, listPoints, normalize, subtract, type Vec3 } from '../../core/vector';

/** Where the drawing's x and y lie in space. */
export interface DrawingSheet {
  right: Vec3;
  up: Vec3;
  /** The plane is none of the coordinate planes, so the drawing's coordinates are not the model's. */
  tilted: boolean;
}

/** Points this near a plane, as a share of their diagonal, lie in it as far as any drawing can show. */
const FLAT = 1e-6;

// prettier-ignore
const [X, Y, Z]: Vec3[] = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];

/** The plane that flat xyz points lie in, if they do. */
export function sheetOf(flat: Float64Array): DrawingSheet | undefined {
  const bounds = boundsOf(flat);
  const tolerance = FLAT * diagonalOf(bounds);
  const [wide, deep, high] = subtract(bounds.max, bounds.min);
  if (high <= tolerance) return { right: X, up: Y, tilted: false };
  if (deep <= tolerance) return { right: X, up: Z, tilted: false };
  if (wide <= tolerance) return { right: Y, up: Z, tilted: false };

  const offsets = listPoints(flat).map((point, _, [first]) => subtract(point, first));
  const along = longest(offsets);
  const widest = longest(offsets.map((offset) => cross(along, offset)));
  const straight = length(widest) <= tolerance * length(along);
  const normal = normalize(straight ? cross(along, Z) : widest);
  if (offsets.some((offset) => Math.abs(dot(offset, normal)) > tolerance)) return undefined;
  // The plane is seen from above, with its level lines running across.
  const facing = normal[2] < 0 ? subtract([0, 0, 0], normal) : normal;
  const right = normalize(cross(Z, facing));
  return { right, up: cross(facing, right), tilted: true };
}

const longest = (vectors: Vec3[]): Vec3 => vectors.reduce((a, b) => (length(b) > length(a) ? b : a));
