// Cropping in a document. A scan keeps its original, and its fits are carried over to the triangles that are left.
import { splineTrack } from '../construct/track';
import { boundsOf, diagonalOf } from '../core/bounds';
import { concerning, KnotworkError, type Warn } from '../core/errors';
import { inUnits, withUnit } from '../core/sentences';
import { inverseOf, mapPoints } from '../core/transform';
import { pointAt } from '../core/vector';
import { alignmentOnto } from '../fit/align';
import { fitScan } from '../fit/fit';
import { centroidOf } from '../fit/machined/survey';
import { buildBvh, elementCount } from '../mesh/bvh';
import { cropMesh, planeField, type Cropped } from '../mesh/crop';
import { submesh, triangleCount, type Mesh } from '../mesh/mesh';
import { nearestFinder } from '../mesh/nearest';
import { heightsAbove, type CuttingPlane } from '../mesh/section';
import { combine, elementsWhere } from '../mesh/selection';
import { mapMesh } from '../mesh/transform';
import { weld } from '../mesh/weld';
import { levelCrossings } from '../spline/crossings';
import { curveEvaluator, type Curve } from '../spline/curve';
import { segmentOf } from '../spline/insertion';
import { domainOf } from '../spline/knots';
import { meshOf } from '../tessellate/part';
import { freestanding } from './align';
import { partsOf } from './derive';
import type { DocumentObject, FitObject, KnotDocument, ObjectId, ScanObject } from './document';
import {
  addObject,
  findObject,
  keepObjects,
  objectsOfKind,
  referencesOf,
  removeObjects,
  updateObject,
  type NewObject,
} from './edit';

/** Gives a scan what a crop has left of it. The fits that this touches lose their results. */
export function withCrop(document: KnotDocument, id: ObjectId, { mesh, sources }: Cropped): KnotDocument {
  const scan = findObject(document, id, 'scan')!;
  if (elementCount(mesh) === 0)
    throw new KnotworkError('geometry', `Nothing of "${scan.name}" would be left.`);
  const original =
    scan.original ?? (scan.placement ? mapMesh(inverseOf(scan.placement), scan.mesh) : scan.mesh);
  return withMesh(document, scan, { mesh, original }, (elements) => {
    const member = new Uint8Array(elementCount(scan.mesh));
    for (const element of elements) member[element] = 1;
    return elementsWhere(mesh, (element) => member[sources[element]] === 1);
  });
}

/** Undoes every crop of a scan. It stays where it has been moved to, and its regions where they were. */
export function withoutCrops(document: KnotDocument, id: ObjectId): KnotDocument {
  const scan = findObject(document, id, 'scan');
  if (!scan?.original) return document;
  const mesh = scan.placement ? mapMesh(scan.placement, scan.original) : scan.original;
  let nearest: ReturnType<typeof nearestFinder> | undefined;
  const sourceOf = (element: number): number =>
    (nearest ??= nearestFinder(buildBvh(mesh), mesh))(
      triangleCount(mesh) > 0 ? centroidOf(scan.mesh, element) : pointAt(scan.mesh.positions, element),
    ).element;
  return withMesh(document, scan, { mesh, original: undefined }, (elements) =>
    combine(mesh, [], 'add', elements.map(sourceOf)),
  );
}

/** `carry` finds the elements of the new mesh that stand for some of the old one. */
function withMesh(
  document: KnotDocument,
  scan: ScanObject,
  changes: Pick<ScanObject, 'mesh' | 'original'>,
  carry: (elements: Uint32Array) => Uint32Array,
): KnotDocument {
  const fits = objectsOfKind(document, 'fit').filter((fit) => fit.scan === scan.id);
  return fits.reduce(
    (changed, fit) => {
      const region = fit.region && carry(fit.region);
      if (fit.region && region && isSame(submesh(scan.mesh, fit.region), submesh(changes.mesh, region)))
        return updateObject<FitObject>(changed, fit.id, { region });
      // Edits of faces count the triangles of the region, and not those of the scan.
      const places = new Map(
        Array.from(fit.options.edits ? (region ?? []) : [], (element, place) => [element, place]),
      );
      const edits = fit.options.edits?.flatMap((edit) => {
        const carried = carry(edit.triangles.map((t) => fit.region?.[t] ?? t));
        const triangles = region ? carried.filter((t) => places.has(t)).map((t) => places.get(t)!) : carried;
        return triangles.length > 0 ? [{ ...edit, triangles }] : [];
      });
      const options = { ...fit.options, ...(edits && { edits }) };
      return updateObject<FitObject>(changed, fit.id, { region, options, result: undefined });
    },
    updateObject<ScanObject>(document, scan.id, changes),
  );
}

const isSame = (a: Mesh, b: Mesh): boolean =>
  (['positions', 'triangles'] as const).every(
    (key) => a[key].length === b[key].length && a[key].every((x, i) => x === b[key][i]),
  );

/**
 * Keeps what lies on the side of every plane that its normal points to. Scans and meshes are cut, and fits made again.
 * Curves are cut exactly. A surface that a plane passes through can only be cut as triangles, `chord` from it.
 */
export function cropDocument(
  given: KnotDocument,
  planes: readonly CuttingPlane[],
  warn: Warn,
  chord?: number,
): KnotDocument {
  let document = given;
  for (const plane of planes) {
    const sources = new Set(
      document.objects.filter(({ kind }) => kind !== 'comparison').flatMap(referencesOf),
    );
    const spare = document.objects.filter(({ id }) => sources.has(id));
    for (const object of freestanding(document))
      if (findObject(document, object.id)) document = cropObject(document, object, plane, warn, chord);
    // What a surface that is gone was built from would now be written in its place. A new piece may have a freed id.
    const wanted = document.objects.filter(
      ({ id, kind }) => !spare.some((old) => old.id === id && old.kind === kind),
    );
    document = keepObjects(
      document,
      wanted.map(({ id }) => id),
    );
  }
  if (document.objects.length === 0)
    throw new KnotworkError(
      'geometry',
      'The crop leaves nothing. It keeps the side that its direction points to: 0,0,-1=-5 keeps what is below z = 5.',
    );
  const stale = objectsOfKind(document, 'fit').filter(
    ({ id, result }) => !result && findObject(given, id, 'fit')?.result,
  );
  return stale.reduce(
    (refitted, fit) => refit(refitted, fit, findObject(given, fit.id, 'fit')!, warn),
    document,
  );
}

function cropObject(
  document: KnotDocument,
  object: DocumentObject,
  plane: CuttingPlane,
  warn: Warn,
  chord?: number,
): KnotDocument {
  const { id, name, color, visible } = object;
  const [part] = partsOf(document, { ids: [id], chord });
  const mesh = part && meshOf(part, chord);
  const replacedBy = (drafts: NewObject[]): KnotDocument => {
    if (drafts.length === 0) warn(`"${name}" lies wholly outside the crop, and was left out.`);
    return drafts.reduce(
      (changed, draft) => addObject(changed, draft).document,
      removeObjects(document, [id]),
    );
  };
  const base = { name, visible, ...(color && { color }) };
  if (!mesh) {
    const pieces = part?.curve && cropCurve(part.curve, plane);
    return pieces && pieces[0] !== part.curve
      ? replacedBy(pieces.map((curve) => ({ ...base, kind: 'spline', curve })))
      : document;
  }
  const slack = 1e-9 * diagonalOf(boundsOf(mesh.positions));
  if (heightsAbove(mesh, plane).every((height) => height >= -slack)) return document;
  const cropped = cropMesh(object.kind === 'scan' ? mesh : weld(mesh), planeField(plane));
  if (elementCount(cropped.mesh) === 0) return replacedBy([]);
  if (object.kind === 'scan') return withCrop(document, id, cropped);
  if (part.faces)
    warn(
      `"${name}" is now a mesh, since the crop cuts through its exact surfaces. To get surfaces again, fit that mesh.`,
    );
  return replacedBy([{ ...base, kind: 'mesh', mesh: cropped.mesh }]);
}

/** The stretches of a curve that the plane's normal points to. It is the curve itself if that is all of it. */
function cropCurve(curve: Curve, plane: CuttingPlane): Curve[] {
  const level = { ...curve, points: mapPoints(alignmentOnto(plane.point, plane.normal), curve.points) };
  const slack = 1e-9 * diagonalOf(boundsOf(curve.points));
  const [start, end] = domainOf(curve.knots, curve.degree);
  const breaks = [start, ...levelCrossings(level, 2, [0], slack), end];
  const evaluate = curveEvaluator(level);
  const kept: [from: number, to: number][] = [];
  breaks.slice(1).forEach((to, i) => {
    const [from, last] = [breaks[i], kept.at(-1)];
    if (to === from || evaluate((from + to) / 2)[2] < -slack) return;
    if (last?.[1] === from) last[1] = to;
    else kept.push([from, to]);
  });
  const hasBothEnds = kept.at(0)?.[0] === start && kept.at(-1)![1] === end;
  if (hasBothEnds && kept.length === 1) return [curve];
  const pieces = kept.map(([from, to]) => segmentOf(curve, from, to));
  return hasBothEnds && splineTrack(curve, 1).closed
    ? [endToEnd(pieces.at(-1)!, pieces[0]), ...pieces.slice(1, -1)]
    : pieces;
}

/** One curve, and then another that starts where it ends. Both are clamped, and of one degree. */
function endToEnd({ degree, knots, points, weights }: Curve, next: Curve): Curve {
  const laterKnots = next.knots.subarray(degree + 1).map((t) => t - next.knots[0] + knots.at(-1)!);
  const laterWeights = next.weights?.subarray(1).map((w) => (w * weights!.at(-1)!) / next.weights![0]);
  return {
    degree,
    knots: Float64Array.from([...knots.subarray(0, -1), ...laterKnots]),
    points: Float64Array.from([...points, ...next.points.subarray(3)]),
    ...(laterWeights && { weights: Float64Array.from([...weights!, ...laterWeights]) }),
    closed: false,
  };
}

function refit(document: KnotDocument, fit: FitObject, before: FitObject, warn: Warn): KnotDocument {
  const { id, name, region, options } = fit;
  if (region?.length === 0) {
    warn(`"${name}" lies wholly outside the crop, and was left out.`);
    return removeObjects(document, [id]);
  }
  const { mesh } = findObject(document, fit.scan, 'scan')!;
  const result = concerning(`"${name}"`, () =>
    inUnits(document.units, () => fitScan(region ? submesh(mesh, region) : mesh, options)),
  );
  const lost = before.result?.reshaped ? ' Its moved control points are lost.' : '';
  warn(`"${name}" was fitted again, to what is left of its scan.${lost}`);
  for (const sentence of result.warnings) warn(`"${name}": ${withUnit(sentence, document.units)}`);
  return updateObject<FitObject>(document, id, { result });
}
