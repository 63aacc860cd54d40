// From regions to the draft of a body. A face that cannot be built is demoted alone, and the rest are built again.
import type { BodyFace, Coedge, Draft } from '../../brep/body';
import { flatFace, rectangleAround } from '../../brep/loops';
import { distanceField, type Plane } from '../../brep/primitive';
import { splitFaces } from '../../brep/split';
import { KnotworkError } from '../../core/errors';
import { cross, length, meanOf, normalize, scale, subtract, type Pair, type Vec3 } from '../../core/vector';
import { formatCount } from '../../core/words';
import { triangleOf } from '../../mesh/halfedges';
import { tessellateBody } from '../../tessellate/body';
import { findCrossings } from '../verify/crossings';
import { chartFace, curvedFace, welded } from './curved-face';
import { buildWireframe, samplesOf, type Wire, type Wireframe } from './edges';
import { checkFaces } from './face-checks';
import { bisect, layFlat, partAtCrease, type FlatPatch } from './flat-patch';
import { fitFreeForm, type FreeForm } from './free-form';
import { gapAt } from './meeting';
import { rmsFrom } from './regression';
import {
  areaOf,
  borderOf,
  gaugeOf,
  labelsOf,
  patchesOf,
  positionsIn,
  primitivesBeside,
  relabelled,
  senseOf,
  SMOOTH,
  type MeshRegion,
} from './regions';
import { drawOut } from './scanned';
import type { Survey } from './survey';
import { traceBorders, type Link, type Patch } from './topology';

export interface Drafted {
  draft: Draft;
  /** The triangles of each face, by its `source`. */
  patches: Patch[];
  /** How many faces are not on the primitive that was found for them. */
  demoted: number;
  /** The slight patches that were given to their neighbours. */
  dropped: Patch[];
  /** The patches whose faces are faulty or missing even so. */
  faulty: Patch[];
}

/** A free-form patch laid flat. Its spline serves again for as long as its edges stay the same. */
interface Sheet {
  flat: FlatPatch;
  edges?: string;
  fitted?: FreeForm;
}

/** A mesh that needs more faces is no machined part. */
const MOST_FACES = 5000;
/** Two rounds for a face to lose its slight neighbours and its primitive, and ten to halve it down to a thousandth. */
const MOST_ROUNDS = 12;
/** Each meshes the whole draft, and no halving helps where the mesh crosses itself. */
const MOST_SEARCHES = 3;
/** Of the diagonal. With a body's margin, this stays under what the verdict calls a crack. */
const WIDEST_GAP = 5e-4;
/** In roundings. An edge is fitted to within one, and the faces of a file with six digits miss each other by ten. */
const STRAIN = 30;
/** Of free-form patches in two. Each costs a pass over the mesh and two splines. */
const MOST_CUTS = 300;

function requireFew(faces: number): void {
  if (faces <= MOST_FACES) return;
  throw new KnotworkError(
    'geometry',
    `As a machined part the scan would need over ${formatCount(MOST_FACES)} faces. Try the shape "network".`,
  );
}

/**
 * Such a patch is given to its neighbours if there is trouble: on a scan a speck, and in an export a few triangles
 * whose vertices all lie on the surface of one neighbour.
 */
function isSlight(survey: Survey, patches: Patch[], labels: Int32Array, { triangles }: Patch): boolean {
  if (!survey.exported || triangles.length > 12) return !survey.exported && triangles.length < 200;
  const points = positionsIn(survey, triangles);
  const beside = primitivesBeside(survey, triangles, (t) => patches[labels[t]].primitive);
  return beside.some((primitive) => rmsFrom(primitive, points) < STRAIN * survey.rounding);
}

/**
 * Where a shallow groove is meshed coarsely, a triangle of it can lie in the plane beside it. These are the labels with
 * such triangles given back, if there are any. `mayTake` names the curved patches, and the planes, that are in doubt.
 */
function reclaim(
  survey: Survey,
  patches: Patch[],
  labels: Int32Array,
  mayTake: (curved: number, plane: number) => boolean,
): Int32Array | undefined {
  const { twins } = survey.mesh;
  const mended = labels.slice();
  patches.forEach(({ primitive, triangles }, k) => {
    if (!primitive || primitive.kind === 'plane') return;
    const { gap, facing } = gaugeOf(survey, { primitive, triangles });
    for (const t of borderOf(survey, triangles).flatMap((h) => (twins[h] < 0 ? [] : triangleOf(twins[h])))) {
      const isInDoubt = patches[labels[t]].primitive?.kind === 'plane' && mayTake(k, labels[t]);
      if (isInDoubt && gap(t) < survey.rounding && facing(t) > SMOOTH) mended[t] = k;
    }
  });
  return mended.some((label, t) => label !== labels[t]) ? mended : undefined;
}

/**
 * A scan with this share of its faces faulty at once, and so many, is no part. The first round does not count, since its
 * specks are still there: coarse scans of two parts then have 24%, and next 11% and 16%. A hand of blended rods keeps 40%.
 */
const HOPELESS = { share: 0.25, faults: 10 };

/** With `mayGiveUp`, it refuses a scan as soon as that is plainly no part, since each round of mending takes seconds. */
export function draftRegions(
  survey: Survey,
  regions: readonly MeshRegion[],
  tolerance: number,
  mayGiveUp: boolean,
): Drafted {
  const sheets = new Map<number[], Sheet>();
  let cuts = 0;
  const partsOf = ({ triangles, ...rest }: Patch): Patch[] =>
    patchesOf(survey, triangles).flatMap((part): Patch[] => {
      if (rest.primitive || rest.facet) return [{ ...rest, triangles: part }];
      const sides = survey.exported && partAtCrease(survey, part);
      if (sides && sides.every((side) => side.length > 0))
        return sides.flatMap((side) => partsOf({ triangles: side }));
      const flat = part.length > 1 && layFlat(survey, part);
      if (!flat) return halves({ triangles: part });
      sheets.set(part, { flat });
      return [{ triangles: part }];
    });
  const halves = ({ triangles }: Patch): Patch[] => {
    if (++cuts > MOST_CUTS)
      throw new KnotworkError(
        'geometry',
        'Too much of the scan is free-form for a machined part. Try the shape "network".',
      );
    if (triangles.length <= 6) return triangles.map((t) => ({ triangles: [t], facet: true }));
    return bisect(survey, triangles).flatMap((half) => partsOf({ triangles: half }));
  };

  let patches = regions.flatMap(partsOf);
  let demoted = 0;
  const dropped: Patch[] = [];
  // Patches of one surface that have come to touch are one face.
  const regrouped = (before: Patch[], labels: Int32Array): Patch[] => {
    const firsts = before.map(({ primitive }, k) =>
      primitive ? before.findIndex((other) => other.primitive === primitive) : k,
    );
    return relabelled(
      before,
      labels.map((label) => firsts[label]),
    ).flatMap(({ triangles, primitive }, k) =>
      !primitive && triangles.length === before[k].triangles.length
        ? [before[k]]
        : partsOf({ triangles, primitive }),
    );
  };
  // The slight patches at a fault go first, since that may mend it. Otherwise the smallest face at it steps down.
  const demote = ({ faults, strained }: Troubles): Patch[] | undefined => {
    const labels = labelsOf(survey, patches);
    const mayTake = (curved: number, plane: number): boolean =>
      faults.has(curved) || strained.some((sides) => sides.includes(curved) && sides.includes(plane));
    const reclaimed = survey.exported ? reclaim(survey, patches, labels, mayTake) : undefined;
    if (reclaimed) return regrouped(patches, reclaimed);
    const smallest = (suspects: number[]): Patch[] =>
      suspects
        .map((k) => patches[k])
        .sort((a, b) => areaOf(survey, a.triangles) - areaOf(survey, b.triangles))
        .slice(0, 1);
    const slight = new Set(
      [...faults.values()].flatMap((suspects) =>
        smallest(suspects.filter((k) => isSlight(survey, patches, labels, patches[k]))),
      ),
    );
    if (slight.size > 0 && slight.size < patches.length) {
      dropped.push(...slight);
      const kept = patches.filter((patch) => !slight.has(patch));
      const widened = labelsOf(survey, kept);
      drawOut(survey, kept, widened);
      return regrouped(kept, widened);
    }
    // A spline's own parameters may be what makes its edges cross.
    const culprits = new Set(
      [...faults].flatMap(([k, suspects]) =>
        sheets.has(patches[k].triangles)
          ? [patches[k]]
          : smallest(suspects.filter((each) => !patches[each].facet)),
      ),
    );
    if (culprits.size === 0) return undefined;
    demoted += [...culprits].filter(({ primitive }) => primitive).length;
    return patches.flatMap((patch) =>
      !culprits.has(patch)
        ? [patch]
        : patch.primitive
          ? partsOf({ triangles: patch.triangles })
          : halves(patch),
    );
  };
  for (let round = 1, searches = 0; ; round++) {
    requireFew(patches.length);
    const { draft, faults, strained } = attempt(survey, patches, sheets, tolerance, round);
    const isHopeless = round > 1 && faults.size > Math.max(HOPELESS.faults, HOPELESS.share * patches.length);
    if (mayGiveUp && !survey.exported && isHopeless)
      throw new KnotworkError('geometry', 'Too many of its faces cannot be built for a machined part.');
    if (faults.size === 0 && round < MOST_ROUNDS && searches++ < MOST_SEARCHES)
      for (const k of crossingSplines(draft)) faults.set(k, [k]);
    const mended = round < MOST_ROUNDS ? demote({ faults, strained }) : undefined;
    if (!mended)
      return { draft, patches, demoted, dropped, faulty: Array.from(faults.keys(), (k) => patches[k]) };
    patches = mended;
  }
}

interface Troubles {
  /** For each faulty face, the patches that may be to blame. */
  faults: Map<number, number[]>;
  /** The patches on either side of each edge that leaves its surfaces by more than rounding explains. */
  strained: Pair[];
}

/** The faces that can be built. */
function attempt(
  survey: Survey,
  patches: Patch[],
  sheets: Map<number[], Sheet>,
  tolerance: number,
  round: number,
): Troubles & { draft: Draft } {
  const frame = buildWireframe(survey, patches, traceBorders(survey, patches));
  const charts = patches.map(({ primitive, triangles }, k) =>
    primitive && primitive.kind !== 'plane' ? chartFace(survey, frame, k, primitive, triangles) : undefined,
  );
  let edges = frame.wires.length;
  const faceOf = ({ primitive, triangles, facet }: Patch, source: number): BodyFace | undefined => {
    const [loops, chart] = [frame.loops[source], charts[source]];
    const reversed = primitive !== undefined && senseOf(survey, { triangles, primitive }) < 0;
    if (chart) {
      const outward = reversed
        ? loops.map((loop) => loop.toReversed().map((link) => ({ ...link, backward: !link.backward })))
        : loops;
      return chart.turns > 0 && chart.profile[1] > chart.profile[0]
        ? { ...curvedFace(survey, frame, outward, chart, () => edges++), reversed, source }
        : undefined;
    }
    if (primitive || facet)
      return planeFace(
        survey,
        frame,
        loops,
        source,
        primitive && {
          kind: 'plane',
          origin: primitive.origin,
          axis: scale(primitive.axis, reversed ? -1 : 1),
        },
      );
    const [sheet, links] = [sheets.get(triangles)!, loops.flat()];
    const edgesNow = links.map(({ edge }) => frame.wires[edge].curve.points.join()).join();
    if (sheet.edges !== edgesNow)
      sheet.fitted = fitFreeForm(survey, frame, links, triangles, sheet.flat, tolerance);
    sheet.edges = edgesNow;
    if (!sheet.fitted) return undefined;
    const { surface, pcurves } = sheet.fitted;
    const coedgeOf = (link: Link): Coedge => ({ ...link, pcurve: pcurves[links.indexOf(link)] });
    return {
      surface,
      loops: welded(
        loops.map((loop) => loop.map(coedgeOf)),
        survey.rounding,
      ),
      reversed: false,
      source,
    };
  };

  // On a scan a gap is only reported, since no spline would follow the points better.
  const gaps = frame.wires.map((wire) => (survey.exported ? gapOf(patches, wire) : 0));
  const looseEdges = (k: number): number[] =>
    patches[k].primitive
      ? frame.loops[k].flat().flatMap(({ edge }) => (gaps[edge] > WIDEST_GAP * survey.size ? edge : []))
      : [];
  const faults = new Map<number, number[]>();
  // All the edges of such a patch have shrunk to a point.
  const isGone = (k: number): boolean => frame.loops[k].length === 0 && patches.length > 1;
  const built = patches.map((patch, k) => (isGone(k) ? undefined : faceOf(patch, k)));
  const checks = checkFaces(built, survey.size);
  const faces = patches.flatMap((patch, k) => {
    if (isGone(k)) return [];
    const [face, { isUsable }] = [built[k], checks[k]];
    const crossed = face ? [...checks[k].crossed, ...looseEdges(k)] : [];
    // Halving a scan's patch again and again would only chase its noise.
    const strays =
      sheets.get(patch.triangles)?.fitted?.close === false &&
      round <= (survey.exported ? MOST_ROUNDS - 4 : 3);
    if (isUsable && crossed.length === 0 && !strays) return [face!];
    const beside = crossed.flatMap((edge) => [
      frame.wires[edge]?.chain.left ?? k,
      frame.wires[edge]?.chain.right ?? k,
    ]);
    faults.set(k, [k, ...beside]);
    return isUsable ? [face!] : [];
  });
  const strained = frame.wires.flatMap(({ chain: { left, right = left } }, edge): Pair[] =>
    gaps[edge] > STRAIN * survey.rounding ? [[left, right]] : [],
  );
  const curves = new Map(frame.wires.map(({ curve }, edge) => [edge, curve]));
  return { draft: { faces, curves }, faults, strained };
}

/** A facet has no plane of its own: it takes that of its corners, wherever its neighbours have moved them. */
function planeFace(
  { rounding }: Survey,
  { wires }: Wireframe,
  loops: Link[][],
  source: number,
  given?: Plane,
): BodyFace | undefined {
  const outlines = loops.map((loop) =>
    loop.flatMap(({ edge, backward }) => {
      const { points } = samplesOf(wires[edge].curve);
      return backward ? points.reverse() : points;
    }),
  );
  const plane = given ?? planeOfOutline(outlines[0]);
  if (length(plane.axis) === 0) return undefined;
  const curves = loops.map((loop) => loop.map((link) => ({ ...link, curve: wires[link.edge].curve })));
  const face = flatFace(rectangleAround(plane, outlines.flat()), curves, source);
  return { ...face, primitive: plane, loops: welded(face.loops, rounding) };
}

function planeOfOutline(points: Vec3[]): Plane {
  const origin = meanOf(points);
  const fan = points.map((point, i) => cross(subtract(points.at(i - 1)!, origin), subtract(point, origin)));
  return { kind: 'plane', origin, axis: normalize(meanOf(fan)) };
}

/** How far an edge leaves the primitives beside it, where those do not meet. */
function gapOf(patches: Patch[], { curve, chain: { left, right = left } }: Wire): number {
  const fields = [left, right].flatMap((k) => patches[k].primitive ?? []).map(distanceField);
  return samplesOf(curve).points.reduce((most, point) => Math.max(most, gapAt(fields, point)), 0);
}

/** The patches whose splines pass through a face, their own included. A spline is held only at its data, and may swing out. */
function crossingSplines(draft: Draft): number[] {
  if (draft.faces.every(({ primitive }) => primitive)) return [];
  const body = splitFaces(draft);
  const crossing = findCrossings(body.faces, tessellateBody(body)).map(({ face }) => body.faces[face]);
  return crossing.flatMap(({ primitive, source }) => (primitive ? [] : source));
}
