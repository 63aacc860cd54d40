// What STEP and IGES have in common: the parts of an export as bodies and curves, with what CAD programs will mind.
import type { Body } from '../brep/body';
import { assemble, bodyOfFaces } from '../construct/assemble';
import { boundsOf, centreOf, diagonalOf, type Bounds } from '../core/bounds';
import { concerning, KnotworkError, type Warn } from '../core/errors';
import { MILLIMETRES, type Units } from '../core/units';
import type { Vec3 } from '../core/vector';
import { formatCount, formatNumber, plural } from '../core/words';
import type { Part } from '../document/part';
import type { Curve } from '../spline/curve';
import { clampCurve } from '../spline/insertion';
import { mergeCurveJoints } from '../spline/joints';
import type { Export } from './format';
import { quoted } from './text/errors';
import { writableSurfaces } from './writable';

/** Open CASCADE, and so FreeCAD, refuses a higher degree. */
const USUAL_DEGREE = 25;

/** Parasolid holds a model within this many millimetres of the origin along each axis. */
const PARASOLID_REACH = 500_000;

/** A gap of this share of a body's size can be seen. */
const WIDE_GAP = 1e-3;

/** The tolerance of a curve, which meets nothing, as a share of its size. */
const CURVE_TOLERANCE = 1e-6;

export interface CadPart {
  name: string;
  color?: Vec3;
  curve?: Curve;
  body: Body;
  /** Around the control points of its curve and its edges. */
  bounds: Bounds;
  /** No two things that are meant to meet lie further apart than this. */
  tolerance: number;
  /** A hole or a shaft is to be one face, as in the design that a machined part was made from. */
  wholeRounds: boolean;
}

export function cadParts({ parts, units }: Export, warn: Warn): CadPart[] {
  const held = writableSurfaces(parts, 'splines', warn, (part) =>
    part.curve || part.faces?.length
      ? concerning(quoted(part.name), () => cadPart(part, units, warn))
      : undefined,
  ).filter(({ curve, body }) => curve || body.faces.length > 0);
  if (held.length === 0)
    throw new KnotworkError('geometry', 'The faces have no area, so there is nothing to write.');
  warnOfReach(boundsOf(held.flatMap(({ bounds }) => [...bounds.min, ...bounds.max])), units, warn);
  return held;
}

function cadPart(part: Part, units: Units, warn: Warn): CadPart {
  const { name, color, curve, faces = [], draft, body = draft ? assemble(draft) : bodyOfFaces(faces) } = part;
  const degrees = [curve?.degree ?? 0, ...faces.flatMap(({ surface }) => surface.degree)];
  if (degrees.some((degree) => degree > USUAL_DEGREE)) {
    warn(`${quoted(name)} has a degree above ${USUAL_DEGREE}, which many CAD programs do not read.`);
  }
  const lost = faces.length - new Set(body.faces.map(({ source }) => source)).size;
  if (lost > 0) warn(`Left out ${plural(lost, 'face')} of ${quoted(name)} with no area.`);

  const clamped = curve && mergeCurveJoints(clampCurve(curve));
  const curves = [...(clamped ? [clamped] : []), ...body.edges.map((edge) => edge.curve)];
  const bounds = boundsOf(curves.flatMap(({ points }) => Object.values(boundsOf(points)).flat()));
  const tolerance = Math.max(body.tolerance, clamped ? CURVE_TOLERANCE * (diagonalOf(bounds) || 1) : 0);
  if (body.tolerance > WIDE_GAP * diagonalOf(bounds))
    warn(
      `The faces of ${quoted(name)} leave gaps of up to ${formatNumber(body.tolerance)} ${units} between them.`,
    );
  return { name, color, curve: clamped, body, bounds, tolerance, wholeRounds: part.fitted !== undefined };
}

function warnOfReach(bounds: Bounds, units: Units, warn: Warn): void {
  const reach = PARASOLID_REACH / MILLIMETRES[units];
  const farthest = Math.max(...[...bounds.min, ...bounds.max].map(Math.abs));
  if (farthest <= reach) return;
  const widest = Math.max(...bounds.max.map((high, axis) => high - bounds.min[axis]));
  const centre = centreOf(bounds)
    .map((x) => Math.round(x))
    .join(', ');
  const remedies = [
    ...(farthest > widest ? [`move it there by subtracting (${centre}) from its coordinates`] : []),
    ...(widest > 2 * reach ? [`scale it down, since it is ${formatNumber(widest)} ${units} across`] : []),
  ];
  warn(
    `The model reaches ${formatCount(Math.round(farthest))} ${units}, which is far from the origin: CAD programs ` +
      'built on Parasolid, such as SolidWorks, NX and Onshape, take only a box of 1,000 m about it. For those, ' +
      `${remedies.join(', and ') || `centre it by subtracting (${centre}) from its coordinates`}.`,
  );
}
