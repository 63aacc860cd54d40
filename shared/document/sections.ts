// Plane sections of scans and models, as curves that can be edited.
import { meshOfCloud } from '../cloud/reconstruct';
import { boundsOf, diagonalOf } from '../core/bounds';
import { concerning, KnotworkError, type Warn } from '../core/errors';
import { checkLimit, LIMITS } from '../core/limits';
import { encloses, signedArea } from '../core/polygon';
import type { Progress } from '../core/progress';
import { quantile, sum } from '../core/statistics';
import {
  addScaled,
  clamp,
  cross,
  dot,
  flattenPoints,
  length,
  perpendicular,
  pointAt,
  type Pair,
  type Vec3,
} from '../core/vector';
import { formatCount, formatNumber } from '../core/words';
import { triangleCount, type Mesh } from '../mesh/mesh';
import { outlinesAt, type SectionChain } from '../mesh/outlines';
import { heightsAbove } from '../mesh/section';
import { measureCurve } from '../spline/measure';
import { finePart } from './derive';
import type { KnotDocument, ObjectId } from './document';
import { addObject, keepObjects, objectsOfKind } from './edit';
import type { Part } from './part';
import { curveOf, DEFAULT_STEPS, type PointShape } from './shape';
import { finestTolerance, traceChain } from './tracing';

/** Planes across a unit normal: at some positions along it, and at each multiple of a length. */
export interface Planes {
  normal: Vec3;
  positions: number[];
  every?: number;
}

export interface SectionCurve {
  /** The name of the object that was cut. */
  object: string;
  shape: PointShape;
  length: number;
  /** What a closed curve encloses. */
  area?: number;
  /** It lies inside an odd number of its object's other curves. */
  hole?: boolean;
}

export interface PlaneSection {
  normal: Vec3;
  position: number;
  /** Of each object, the longest first. Closed ones run counter-clockwise about the normal. */
  curves: SectionCurve[];
}

/** The default tolerance is the lesser of these shares of the diagonal of the object, and of that of the outline. */
const TOLERANCE = { scan: 1e-3, model: 1e-4, outline: 2.5e-3 };
/** Nor is it over a share of a closed outline's width, or a thin sheet would lose its ends; down to a share of the above. */
const THIN = { width: 1 / 5, least: 1 / 100 };
/** Of the object's diagonal: a gap that is closed, and an outline that is dropped as a mere touch. */
const CRACK = 1e-3;
const SPECK = 1e-4;

interface Solid {
  name: string;
  mesh: Mesh;
  size: number;
  tolerance: number;
}

/** The sections of each set of planes in turn, in order along its normal. */
export function sectionParts(
  parts: readonly Part[],
  stacks: readonly Planes[],
  { tolerance, warn, progress }: { tolerance?: number; warn?: Warn; progress?: Progress } = {},
): PlaneSection[] {
  const solids = parts.flatMap((part) => solidOf(part, warn) ?? []);
  if (solids.length === 0) throw new KnotworkError('geometry', 'There is no scan or surface to cut.');
  return stacks.flatMap(({ normal, positions: named, every }) => {
    const multiples = every ? multiplesOf(every, normal, solids) : [];
    const positions = [...new Set([...named, ...multiples])].sort((a, b) => a - b);
    const chains = solids.map(({ mesh, size }) => outlinesAt(mesh, normal, positions, CRACK * size));
    checkLimit('objects', chains.flat(2).length);
    const sections = positions.map((position, k): PlaneSection => {
      progress?.('Tracing', k / positions.length);
      const curves = solids.flatMap((solid, i) => curvesOf(solid, chains[i][k], normal, position, tolerance));
      return { normal, position, curves };
    });
    const longest = sections
      .flatMap(({ curves }) => curves)
      .reduce((most, { length }) => Math.max(most, length), 0);
    if (tolerance && tolerance < finestTolerance(longest))
      warn?.(
        `On the longest curve, a tolerance under ${formatNumber(finestTolerance(longest))} holds only at its samples.`,
      );
    // The first and last multiple may only touch.
    const ends = [multiples[0], multiples.at(-1)].filter((end) => !named.includes(end!));
    return sections.filter(({ curves, position }) => curves.length > 0 || !ends.includes(position));
  });
}

function solidOf(part: Part, warn?: Warn): Solid | undefined {
  const { name } = part;
  let mesh = finePart(part)?.mesh;
  if (!mesh) return undefined;
  if (triangleCount(mesh) === 0) {
    const cloud = mesh;
    const meshed = concerning(`"${name}"`, () => meshOfCloud(cloud));
    for (const sentence of meshed.warnings) warn?.(sentence);
    ({ mesh } = meshed);
  }
  const size = diagonalOf(boundsOf(mesh.positions));
  return { name, mesh, size, tolerance: size * TOLERANCE[part.faces?.length ? 'model' : 'scan'] };
}

function multiplesOf(step: number, normal: Vec3, solids: Solid[]): number[] {
  let [low, high] = [Infinity, -Infinity];
  for (const { mesh } of solids) {
    for (const height of heightsAbove(mesh, { point: [0, 0, 0], normal }))
      [low, high] = [Math.min(low, height), Math.max(high, height)];
  }
  const slack = 1e-6 * (high - low);
  const first = Math.ceil((low - slack) / step);
  const count = Math.floor((high + slack) / step) - first + 1;
  if (!(count <= LIMITS.sections.most)) {
    throw new KnotworkError(
      'limit',
      `A plane every ${formatNumber(step)} over a length of ${formatNumber(high - low)} is over the limit of ${formatCount(LIMITS.sections.most)} ${LIMITS.sections.of}. Space them wider.`,
    );
  }
  // Three times 0.1 should read 0.3.
  return Array.from({ length: count }, (_, k) => Number(((first + k) * step).toPrecision(15)) + 0);
}

function curvesOf(
  solid: Solid,
  chains: SectionChain[],
  normal: Vec3,
  position: number,
  tolerance?: number,
): SectionCurve[] {
  const right = perpendicular(normal);
  const up = cross(normal, right);
  const inPlane = (point: Vec3): Pair => [dot(point, right), dot(point, up)];
  const outlines = chains
    .map(({ points: given, closed }) => {
      const points = given.map((point) => addScaled(point, normal, position - dot(point, normal)));
      const size = diagonalOf(boundsOf(flattenPoints(points)));
      return { points, closed, size, polygon: points.map(inPlane) };
    })
    .filter(({ size }) => size > SPECK * solid.size);

  const curves = outlines.map((outline): SectionCurve => {
    const { closed, size, polygon } = outline;
    // All outlines of a stack run one way and start on one side, whatever the order of the triangles.
    const backward = closed ? signedArea(polygon) < 0 : polygon[0][0] > polygon.at(-1)![0];
    const points = backward ? outline.points.toReversed() : outline.points;
    const start = closed
      ? points.reduce((best, point, i) => (dot(point, right) > dot(points[best], right) ? i : best), 0)
      : 0;
    const shape = traceChain(
      { points: [...points.slice(start), ...points.slice(0, start)], closed },
      tolerance ?? usualTolerance(solid, outline),
    );
    const { length, areaVector } = measureCurve(curveOf(shape));
    if (!closed) return { object: solid.name, shape, length };
    const around = outlines.filter(
      (other) => other.closed && other.size > size && encloses(other.polygon, polygon[0]),
    );
    return {
      object: solid.name,
      shape,
      length,
      area: Math.abs(dot(areaVector, normal)),
      hole: around.length % 2 === 1,
    };
  });
  return curves.sort((a, b) => b.length - a.length);
}

function usualTolerance(
  solid: Solid,
  { closed, size, polygon }: { closed: boolean; size: number; polygon: Pair[] },
): number {
  const bySize = Math.min(solid.tolerance, TOLERANCE.outline * size);
  if (!closed) return bySize;
  const sides = polygon.map(([x, y], i) => Math.hypot(x - polygon.at(i - 1)![0], y - polygon.at(i - 1)![1]));
  const width = (2 * Math.abs(signedArea(polygon))) / sum(sides);
  return clamp(THIN.width * width, THIN.least * bySize, bySize);
}

/** The area of the material in a section: what its closed curves enclose, less the holes. */
export const netArea = ({ curves }: PlaneSection): number =>
  sum(curves.map(({ area = 0, hole }) => (hole ? -area : area)));

/** "z = 20", or "at 20" across a slanted direction. */
export function planeName({ normal, position }: Pick<PlaneSection, 'normal' | 'position'>): string {
  const axis = normal.findIndex((x) => Math.abs(x) === 1);
  return axis < 0
    ? `at ${formatNumber(position, 6)}`
    : `${'xyz'[axis]} = ${formatNumber(normal[axis] * position, 6)}`;
}

/** The name of a section that has moved to these points. One that the user has chosen stays. */
export function renamedSection(name: string, normal: Vec3, points: readonly Vec3[]): string {
  if (points.length === 0) return name;
  const position = quantile(
    Float64Array.from(points, (point) => dot(point, normal)),
    0.5,
  );
  // Rounding is all that parts a turned plane from an axis, or from the origin.
  const plane = {
    normal: pointAt(
      normal.map((x) => Number(x.toFixed(12))),
      0,
    ),
    position: Math.abs(position) > 1e-9 * length(points[0]) ? position : 0,
  };
  return name.replace(/^Section \((?:[xyz] =|at) [^)]*\)/, `Section (${planeName(plane)})`);
}

/** Adds a curve for each outline. One of a scan, or of its fit or that one's solid, will move with the scan. */
export function addSections(
  document: KnotDocument,
  sections: readonly PlaneSection[],
): { document: KnotDocument; ids: ObjectId[] } {
  const ids: ObjectId[] = [];
  const scanBehind = (name: string): ObjectId | undefined => {
    const named = document.objects.filter((object) => object.name === name).map(({ id }) => id);
    return objectsOfKind(keepObjects(document, named), 'scan').at(0)?.id;
  };
  for (const section of sections) {
    section.curves.forEach(({ shape, object }, i, all) => {
      // In brackets, since a number at the end of a name is taken for a count of copies.
      const name = `Section (${planeName(section)})${all.length > 1 ? ` ${i + 1}` : ''}`;
      const scan = scanBehind(object);
      const cut = { normal: section.normal, ...(scan && { scan }) };
      const added = addObject(document, {
        kind: 'curve',
        name,
        shape,
        steps: DEFAULT_STEPS[shape.type],
        cut,
      });
      ({ document } = added);
      ids.push(added.id);
    });
  }
  return { document, ids };
}
