import { checkLimit } from '../core/limits';
import { signedArea } from '../core/polygon';
import { dot, flattenPoints, scale, subtract, type Pair } from '../core/vector';
import { joinMeshes } from '../mesh/join';
import type { ShadedMesh } from '../mesh/mesh';
import { triangulatePolygon } from '../mesh/polygon';
import { crossSectionOf, type CrossSection } from './cross-section';
import { courseOf, placeOnRing, type Course, type Ring, type RingOptions } from './rings';
import { emptyGrid, stitch, type VertexGrid } from './stitch';
import { sampleTrack, type Track } from './track';

export interface SweepOptions extends RingOptions {
  /** The middle of the profile rides on the path, and not the origin of its plane. */
  centred: boolean;
  /** Close the ends, where the profile is closed and the path is not. */
  caps: boolean;
  /** Face inward. */
  flip: boolean;
}

export const DEFAULT_SWEEP: SweepOptions = {
  frames: 'minimal',
  axis: [0, 1, 0],
  twist: 0,
  scale: [1, 1],
  closeSeam: true,
  centred: true,
  caps: true,
  flip: false,
};

/** What the mesh and the spline faces of a sweep have in common. */
export interface SweepPlan extends Course {
  section: CrossSection;
  /** The profile must be run from its end to its start, for the front to be where it is wanted. */
  backward: boolean;
  /** The rings that get a cap, each with its end of the path and the side of its tangent that the cap faces. */
  caps: { ring: Ring; last: boolean; facing: 1 | -1 }[];
  /** −1 if the profile as a whole travels against the path, as it does beyond the centre of a bend. */
  heading: 1 | -1;
}

export function planSweep(profile: Track, path: Track, options: SweepOptions): SweepPlan {
  const section = crossSectionOf(profile, options.centred);
  const course = courseOf(path, section.radius, options);
  const heading = headingOf(course, section.centre);
  const front = options.flip === heading > 0 ? -1 : 1;
  const ends: SweepPlan['caps'] = [
    { ring: course.stretches[0].ringAt(0), last: false, facing: front > 0 ? -1 : 1 },
    { ring: course.stretches.at(-1)!.ringAt(1), last: true, facing: front },
  ];
  const caps = options.caps && profile.closed && !path.closed ? ends.filter(({ ring }) => ring.size > 0) : [];
  // Along × around points into a counter-clockwise profile.
  return { ...course, section, backward: section.counterClockwise === front > 0, caps, heading };
}

function headingOf({ stretches }: Course, centre: Pair): 1 | -1 {
  const steps = Math.ceil(16 / stretches.length);
  const rings = [stretches[0].ringAt(0)];
  for (const { ringAt } of stretches) for (let k = 1; k <= steps; k++) rings.push(ringAt(k / steps));
  const advance = (ring: Ring, i: number): number =>
    dot(ring.tangent, subtract(placeOnRing(ring, centre), placeOnRing(rings[i], centre)));
  return rings.slice(1).reduce((sum, ring, i) => sum + advance(ring, i), 0) < 0 ? -1 : 1;
}

export interface SweptMesh {
  mesh: ShadedMesh;
  /** The rings of the mesh. */
  rings: Ring[];
  /** The last ring is the first. */
  closed: boolean;
  /** In degrees: the mismatch of the frames on a closed path, whether or not it was spread. */
  mismatch: number;
  /** Somewhere the profile reaches past the centre of a bend, so that the wall runs backward. */
  folds: boolean;
  warnings: string[];
}

/** The mesh of a generalized cylinder. */
export function sweepMesh(profile: Track, path: Track, options: SweepOptions): SweptMesh {
  checkLimit('builtTriangles', 2 * profile.pieces * profile.steps * path.pieces * path.steps);
  const plan = planSweep(profile, path, options);
  const { section } = plan;
  const samples = sampleTrack(profile);
  if (plan.backward) samples.reverse();
  const outline = samples.map(({ point }) => section.pointOf(point));
  const tangents = samples.map(({ tangent }) =>
    section.vectorOf(plan.backward ? scale(tangent, -1) : tangent),
  );
  const steps = plan.stretches.reduce((sum, stretch) => sum + stretch.steps, 0);
  checkLimit('curvePoints', steps);
  checkLimit('builtTriangles', 2 * steps * (outline.length - 1));

  const rows = rowsOf(plan);
  const grid = emptyGrid(rows.length, outline.length);
  const [flatOutline, flatTangents] = [outline, tangents].map((pairs) => Float64Array.from(pairs.flat()));
  const slowest = rows.map((row, i) => fillRow(grid, i, row, flatOutline, flatTangents, plan.heading));
  const caps = plan.caps.map(({ ring, facing }) => capMesh(ring, facing, outline));

  const warnings = [
    ...(section.flat
      ? []
      : ['The profile does not lie in a coordinate plane, so its shadow on the nearest was swept.']),
    ...(plan.closed && options.twist % 360 !== 0
      ? ['A closed sweep can twist by whole turns only, so its twist was rounded.']
      : []),
  ];
  return {
    mesh: joinMeshes([stitch(grid), ...caps]),
    rings: rows.map(({ ring }) => ring),
    closed: plan.closed,
    mismatch: (plan.mismatch * 180) / Math.PI,
    folds: slowest.some((pace) => pace < -1e-9 * section.radius),
    warnings,
  };
}

/** A ring, with the neighbours that tell which way its points are moving. */
interface Row {
  ring: Ring;
  before: Ring;
  after: Ring;
}

/** A row for each step, and two in the same place at each crease. */
function rowsOf({ stretches, closed }: Course): Row[] {
  const strands: Ring[][] = [];
  for (const { ringAt, steps, creased } of stretches) {
    const previous = strands.at(-1)?.at(-1);
    if (!previous) strands.push([ringAt(0)]);
    else if (creased) strands.push([movedTo(ringAt(0), previous)]);
    for (let k = 1; k <= steps; k++) strands.at(-1)!.push(ringAt(k / steps));
  }
  const lastStrand = strands.at(-1)!;
  if (closed) lastStrand.push(movedTo(lastStrand.pop()!, strands[0][0]));
  const rows = strands.flatMap((rings) =>
    rings.map((ring, i) => ({ ring, before: rings[i - 1] ?? ring, after: rings[i + 1] ?? ring })),
  );
  if (closed && !stretches[0].creased) {
    const [first, last] = [rows[0], rows[rows.length - 1]];
    const before = { ...last.before, roll: last.before.roll - last.ring.roll + first.ring.roll };
    rows[0] = rows[rows.length - 1] = { ...first, before };
  }
  return rows;
}

/** Rings that agree up to rounding must agree exactly, for their vertices to weld. */
const movedTo = (ring: Ring, { origin, x, y }: Ring): Ring => ({ ...ring, origin, x, y });

/** Writes a row's positions and normals. Returns the least advance of any of its points along the path. */
function fillRow(
  grid: VertexGrid,
  row: number,
  { ring, before, after }: Row,
  outline: Float64Array,
  tangents: Float64Array,
  heading: number,
): number {
  const { columns, positions, normals } = grid;
  const { origin, x, y, tangent, normal, binormal } = ring;
  const [pace, paceX, paceY] = (['origin', 'x', 'y'] as const).map((key) =>
    dot(tangent, subtract(after[key], before[key])),
  );
  const [growth, spin] = [after.size - before.size, (after.roll - before.roll) * ring.size];
  let slowest = Infinity;
  for (let j = 0, at = 3 * row * columns; j < columns; j++, at += 3) {
    const a = outline[2 * j];
    const b = outline[2 * j + 1];
    // The cross product of the point's motion with the profile's tangent, both in the frame (N, B, T).
    const advance = pace + a * paceX + b * paceY;
    let n = -advance * tangents[2 * j + 1];
    let m = advance * tangents[2 * j];
    let t = (growth * a - spin * b) * tangents[2 * j + 1] - (growth * b + spin * a) * tangents[2 * j];
    const size = Math.sqrt(n * n + m * m + t * t);
    if (size > 0) {
      n /= size;
      m /= size;
      t /= size;
    } else t = 1;
    for (let c = 0; c < 3; c++) {
      positions[at + c] = origin[c] + a * x[c] + b * y[c];
      normals[at + c] = n * normal[c] + m * binormal[c] + t * tangent[c];
    }
    slowest = Math.min(slowest, heading * advance);
  }
  return slowest;
}

/** The corners of a closed outline, counter-clockwise and each once. */
export function polygonOf(outline: Pair[]): Pair[] {
  const corners = outline.filter(
    ([a, b], i) => i > 0 && (a !== outline[i - 1][0] || b !== outline[i - 1][1]),
  );
  return signedArea(corners) < 0 ? corners.reverse() : corners;
}

function capMesh(ring: Ring, facing: number, outline: Pair[]): ShadedMesh {
  const corners = polygonOf(outline);
  const triangles = Uint32Array.from(triangulatePolygon(flattenPoints(corners.map(([a, b]) => [a, b, 0]))));
  return {
    positions: flattenPoints(corners.map((corner) => placeOnRing(ring, corner))),
    normals: flattenPoints(corners.map(() => scale(ring.tangent, facing))),
    triangles: facing > 0 ? triangles : triangles.reverse(),
  };
}
