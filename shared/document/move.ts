// Moving, turning, mirroring and scaling objects. Every transform here but a placement is a similarity: it keeps angles.
import { mapSentence } from '../core/sentences';
import {
  determinant,
  compose,
  IDENTITY,
  inverseOf,
  mapPoint,
  mapVector,
  scaleFactor,
  scaling,
  type Transform,
} from '../core/transform';
import { MILLIMETRES, type Units } from '../core/units';
import { normalize, scale, type Vec3 } from '../core/vector';
import type { FitOptions, Tolerance } from '../fit/options';
import type { Fit } from '../fit/result';
import type { Solid } from '../fit/solid';
import { withWarnings } from '../fit/verify/words';
import { gather, submesh, triangleCount, vertexCount, type Mesh } from '../mesh/mesh';
import { mapMesh } from '../mesh/transform';
import { curveTrack, isSurface } from './build';
import type {
  DocumentObject,
  FitObject,
  KnotDocument,
  LoftObject,
  ObjectId,
  Stage,
  SurfaceObject,
} from './document';
import {
  cutFrom,
  findObject,
  keepObjects,
  mapAnchors,
  namer,
  referencesOf,
  updateObject,
  withMeasurements,
} from './edit';
import { renamedSection } from './sections';
import { isMade, withSolidKept } from './solid';
import { faceMap, mapBody, mapCurve, mapShape, withUReversed } from './transform';

/**
 * What a move of these objects takes along. A scan and its fits move as one, and so do a surface and its solid. A scan's
 * sections follow it, with what is built of them alone. A surface is built where its curves are and then put in its
 * place, so the curves of one that moves stay; but a loft is the same wherever it is built, and its sections go along.
 */
export function movingWith(document: KnotDocument, ids: Iterable<ObjectId>): DocumentObject[] {
  const { objects } = document;
  const moving = new Set([...ids].map((id) => findObject(document, id, 'solid')?.source ?? id));
  for (const object of objects) {
    if (moving.has(object.id) && (object.kind === 'fit' || object.kind === 'comparison'))
      moving.add(object.scan);
  }
  const sections = new Set(objects.filter((object) => moving.has(cutFrom(object)!)).map(({ id }) => id));
  const surfaces = objects.filter((object) => isSurface(object) && referencesOf(object).length > 0);
  const isOfSections = (surface: DocumentObject): boolean =>
    referencesOf(surface).every((id) => sections.has(id));
  for (const id of [...sections, ...surfaces.filter(isOfSections).map((surface) => surface.id)])
    moving.add(id);

  // One surface that needs a section to stay holds all of them, since the lofts through that one must then stay too.
  const users = surfaces.filter((surface) => referencesOf(surface).some((id) => sections.has(id)));
  const areCarried = users.every((surface) => surface.kind === 'loft' && isOfSections(surface));
  for (const surface of surfaces) {
    for (const id of referencesOf(surface)) {
      if (sections.has(id) ? !areCarried : moving.has(surface.id)) moving.delete(id);
    }
  }
  for (const object of objects) {
    const leader = object.kind === 'fit' ? object.scan : object.kind === 'solid' ? object.source : undefined;
    if (leader !== undefined && moving.has(leader)) moving.add(object.id);
  }
  return objects.filter(({ id }) => moving.has(id));
}

/** Moves objects of any kind, and what goes with them. A fit keeps its result, and so does a solid unless it is scaled. */
export function moveObjects(
  document: KnotDocument,
  ids: Iterable<ObjectId>,
  transform: Transform,
): KnotDocument {
  const moving = new Set(movingWith(document, ids));
  const mapped = document.objects.map((object) => {
    if (!moving.has(object)) return object;
    const isCarried = object.kind === 'loft' && moving.has(findObject(document, object.sections[0])!);
    return isCarried ? carriedLoft(transform, object, document) : mapObject(transform, object, document);
  });
  // A section's new name may be taken.
  const keepsName = (object: DocumentObject, i: number): boolean => object.name === document.objects[i].name;
  const unique = namer(mapped.filter(keepsName));
  const objects = mapped.map((object, i) =>
    keepsName(object, i) ? object : { ...object, name: unique(object.name) },
  );
  const moved = withAnchorsMoved(transform, { ...document, objects }, moving);
  if (Math.abs(scaleFactor(transform) - 1) > 1e-12) return moved;
  return [...moving].reduce(
    (all, object) =>
      object.kind === 'solid' && isMade(document, object) ? withSolidKept(all, object.id) : all,
    moved,
  );
}

/** Gives a surface another placement, which may stretch it, or none. Its measurements go along. */
export function placeSurface(
  document: KnotDocument,
  id: ObjectId,
  transform: Transform | undefined,
): KnotDocument {
  const { transform: before = IDENTITY } = findObject(document, id) as SurfaceObject;
  return withAnchorsMoved(
    compose(transform ?? IDENTITY, inverseOf(before)),
    updateObject<SurfaceObject>(document, id, { transform }),
    movingWith(document, [id]),
  );
}

function withAnchorsMoved(
  transform: Transform,
  document: KnotDocument,
  moved: Iterable<DocumentObject>,
): KnotDocument {
  const ids = new Set([...moved].map(({ id }) => id));
  const measurements = mapAnchors(document, (anchor) =>
    ids.has(anchor.object) ? { ...anchor, point: mapPoint(transform, anchor.point) } : anchor,
  );
  return withMeasurements(document, measurements);
}

/** Moves every object, and the cameras and lights with them. */
export function moveDocument(document: KnotDocument, transform: Transform): KnotDocument {
  const ids = document.objects.map(({ id }) => id);
  return mapScenery(transform, moveObjects(document, ids, transform));
}

/** Scales objects about the origin. Their curves and dimensions are scaled themselves, so that they read true. */
export function scaleObjects(document: KnotDocument, ids: readonly ObjectId[], factor: number): KnotDocument {
  const transform = scaling([factor, factor, factor]);
  const followers = movingWith(document, ids).map(({ id }) => id);
  const scaled = new Set(keepObjects(document, [...ids, ...followers]).objects);
  const objects = document.objects.map((object) => {
    if (!scaled.has(object)) return object;
    return isSurface(object) ? scaledRecipe(transform, object) : mapObject(transform, object, document);
  });
  return withAnchorsMoved(transform, { ...document, objects }, scaled);
}

/** The same things, measured in another unit. */
export function convertUnits(document: KnotDocument, units: Units): KnotDocument {
  if (units === document.units) return document;
  const factor = MILLIMETRES[document.units] / MILLIMETRES[units];
  const ids = document.objects.map(({ id }) => id);
  return mapScenery(scaling([factor, factor, factor]), scaleObjects({ ...document, units }, ids, factor));
}

function mapObject(transform: Transform, object: DocumentObject, document: KnotDocument): DocumentObject {
  const after = (earlier?: Transform): Transform => (earlier ? compose(transform, earlier) : transform);
  switch (object.kind) {
    case 'scan':
      return { ...object, mesh: mapMesh(transform, object.mesh), placement: after(object.placement) };
    case 'fit':
      return mapFitObject(transform, object, findObject(document, object.scan, 'scan')!.mesh);
    case 'solid':
      return {
        ...object,
        ...(object.thickness && { thickness: scaleFactor(transform) * object.thickness }),
        // It is out of date, but stands in the right place while it is made again.
        ...(object.made && { made: { from: 0, solid: mapSolid(transform, object.made.solid) } }),
      };
    case 'comparison':
      return { ...object, tolerance: mapTolerance(transform, object.tolerance) };
    case 'curve': {
      const shape = mapShape(transform, object.shape);
      if (!object.cut) return { ...object, shape };
      const normal = normalize(mapVector(transform, object.cut.normal));
      const name = 'points' in shape ? renamedSection(object.name, normal, shape.points) : object.name;
      return { ...object, name, shape, cut: { ...object.cut, normal } };
    }
    case 'spline': {
      const [{ curve, face, joined }, mapFace] = [object, faceMap(transform)];
      return {
        ...object,
        ...(curve && { curve: mapCurve(transform, curve) }),
        ...(face && { face: mapFace(face) }),
        ...(joined && { joined: joined.map(mapFace) }),
      };
    }
    default:
      return { ...object, transform: after(object.transform) };
  }
}

/** A surface whose curves are moved, with its placement changed so that it moves as they do. */
function withCurvesMoved<T extends SurfaceObject>(transform: Transform, surface: T): T {
  const placed = surface.transform && compose(transform, surface.transform, inverseOf(transform));
  return { ...surface, ...(placed && { transform: placed }) };
}

/** A closed loft faces outward by itself, but a mirror would turn an open one over. */
function carriedLoft(transform: Transform, loft: LoftObject, document: KnotDocument): LoftObject {
  const turnsOver =
    determinant(transform) < 0 && !loft.sections.some((id) => curveTrack(document, id).closed);
  return { ...withCurvesMoved(transform, loft), flip: loft.flip !== turnsOver };
}

/** A surface whose curves are scaled about the origin, with its own lengths scaled to match. */
function scaledRecipe(transform: Transform, given: SurfaceObject): SurfaceObject {
  const factor = scaleFactor(transform);
  const object = withCurvesMoved(transform, given);
  switch (object.kind) {
    case 'mesh':
      return { ...object, mesh: mapMesh(transform, object.mesh) };
    case 'sphere':
      return { ...object, centre: scale(object.centre, factor), radius: factor * object.radius };
    case 'revolution': {
      const axis = { ...object.axis, origin: scale(object.axis.origin, factor) };
      return { ...object, axis, ...(typeof object.wall === 'number' && { wall: factor * object.wall }) };
    }
    case 'extrusion':
      return { ...object, height: factor * object.height };
    case 'sweep':
    case 'loft':
      return object;
  }
}

function mapScenery(transform: Transform, document: KnotDocument): KnotDocument {
  const at = (point: Vec3): Vec3 => mapPoint(transform, point);
  const along = (vector: Vec3): Vec3 => scale(mapVector(transform, vector), 1 / scaleFactor(transform));
  const mapStage = ({ camera, lights, background }: Stage): Stage => ({
    ...(camera && {
      camera: { ...camera, eye: at(camera.eye), direction: along(camera.direction), up: along(camera.up) },
    }),
    lights: lights.map((light) =>
      'position' in light
        ? { ...light, position: at(light.position) }
        : { ...light, direction: along(light.direction) },
    ),
    background,
  });
  const { view, stage } = document;
  const camera = view.camera && { ...view.camera, eye: at(view.camera.eye), target: at(view.camera.target) };
  return {
    ...document,
    view: { ...view, ...(camera && { camera }) },
    ...(stage && { stage: mapStage(stage) }),
  };
}

/** `scan` is the fit's scan before the move. */
function mapFitObject(transform: Transform, fit: FitObject, scan: Mesh): FitObject {
  const fitted = fit.region && submesh(scan, fit.region);
  const renumbers = determinant(transform) < 0 && triangleCount(scan) > 0;
  // A mirror puts the last triangle first, in the scan and so in a region of it.
  const among = (mesh: Mesh) => (triangles: Uint32Array) =>
    renumbers ? triangles.map((t) => triangleCount(mesh) - 1 - t).reverse() : triangles;
  const renumber = among(fitted ?? scan);
  const region = fit.region && among(scan)(fit.region);
  const options = mapOptions(transform, fit.options, renumber);
  const moved = { ...fit, options, ...(region && { region }) };
  if (!fit.result) return moved;

  const result = mapFit(transform, fit.result, options.within);
  const faces = result.faces.map((face) =>
    face.triangles ? { ...face, triangles: renumber(face.triangles) } : face,
  );
  if (!(renumbers && fitted && region)) return { ...moved, result: { ...result, faces } };
  // A region's vertices are numbered as its triangles meet them.
  const { vertices } = submesh({ ...scan, triangles: scan.triangles.toReversed() }, region);
  const before = new Uint32Array(vertexCount(scan));
  fitted.vertices.forEach((vertex, i) => (before[vertex] = i));
  return {
    ...moved,
    result: withVertexOrder(
      { ...result, faces },
      vertices.map((vertex) => before[vertex]),
    ),
  };
}

function mapOptions(
  transform: Transform,
  options: FitOptions,
  renumber: (triangles: Uint32Array) => Uint32Array,
): FitOptions {
  const { direction, tolerance, edits } = options;
  return {
    ...options,
    direction: direction && normalize(mapVector(transform, direction)),
    tolerance: mapTolerance(transform, tolerance),
    ...(edits && { edits: edits.map((edit) => ({ ...edit, triangles: renumber(edit.triangles) })) }),
  };
}

function mapTolerance(transform: Transform, tolerance: Tolerance): Tolerance {
  return tolerance.percent ? tolerance : { ...tolerance, value: scaleFactor(transform) * tolerance.value };
}

/** Vertex i takes what vertex `order[i]` had. */
function withVertexOrder(fit: Fit, order: Uint32Array): Fit {
  const { distances, parameters, faces, summary } = fit.deviation;
  const outliers = new Set(fit.outliers);
  return {
    ...fit,
    deviation: {
      distances: gather(distances, order, 1),
      parameters: gather(parameters, order, 2),
      faces: Uint16Array.from(order, (vertex) => faces[vertex]),
      summary,
    },
    outliers: order.map((_, i) => i).filter((i) => outliers.has(order[i])),
  };
}

/** The fit of a scan whose points have moved. `within` is the share that its tolerance was to hold for. */
function mapFit(transform: Transform, fit: Fit, within: number): Fit {
  const factor = scaleFactor(transform);
  const lengths = <T extends object>(figures: T): T =>
    Object.fromEntries(Object.entries(figures).map(([name, value]) => [name, factor * value])) as T;
  const mapFace = faceMap(transform);
  const { deviation, tolerance } = fit;
  const mapped: Fit = {
    ...fit,
    faces: fit.faces.map(mapFace),
    body: mapBody(transform, fit.body, mapFace),
    deviation: {
      distances: factor === 1 ? deviation.distances : deviation.distances.map((each) => factor * each),
      parameters: determinant(transform) < 0 ? withUReversed(deviation.parameters, 2) : deviation.parameters,
      faces: deviation.faces,
      summary: lengths(deviation.summary),
    },
    tolerance: tolerance && factor * tolerance,
    bulge: lengths(fit.bulge),
    faults: fit.faults.map((fault) => ({
      ...fault,
      ...(fault.point && { point: mapPoint(transform, fault.point) }),
      ...(fault.distance && { distance: factor * fault.distance }),
    })),
    bodies: fit.bodies.map(({ surfaces, area, volume }) => ({
      surfaces,
      area: factor ** 2 * area,
      volume: volume && factor ** 3 * volume,
    })),
    notes: fit.notes.map((note) => mapSentence(transform, note)),
  };
  const shortfall = /^Tolerance not reached: .*?%\. (.+)$/.exec(fit.warnings.at(-1) ?? '')?.[1];
  return withWarnings(mapped, within, shortfall);
}

/** Its areas, volumes and thicknesses stay, and so hold only after a move that does not scale. */
function mapSolid(transform: Transform, solid: Solid): Solid {
  const mapFace = faceMap(transform);
  const mapPlace = <Place extends { point?: Vec3 }>(place: Place): Place =>
    place.point ? { ...place, point: mapPoint(transform, place.point) } : place;
  return {
    ...solid,
    faces: solid.faces.map(mapFace),
    body: mapBody(transform, solid.body, mapFace),
    faults: solid.faults.map(mapPlace),
    thin: solid.thin.map(mapPlace),
    thick: solid.thick.map(mapPlace),
    warnings: solid.warnings.map((warning) => mapSentence(transform, warning)),
  };
}
