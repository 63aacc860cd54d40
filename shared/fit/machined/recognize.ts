// Whether a mesh is a machined part: first by a glance at a few places, which every scan gets, and then by its regions.
import { distanceField, type Primitive } from '../../brep/primitive';
import { sum } from '../../core/statistics';
import { across, angleBetween, cross, distance, length, pointAt, subtract } from '../../core/vector';
import { BOUNDARY, triangleOf, type HalfedgeMesh } from '../../mesh/halfedges';
import { gather, triangleCount, triangleNormal } from '../../mesh/mesh';
import { areaOf, normalAt, patchesOf, SMOOTH, thinned, type MeshRegion } from './regions';
import { fitPrimitive, rmsFrom, type PrimitiveKind } from './regression';
import { centroidOf, lengthOfSide, sharpLength, type Glance, type Survey } from './survey';
import { traceBorders } from './topology';

/** Of the diagonal: the radius of the places at which a scan is tried. */
const PLACE = 0.025;
const PLACES = 40;
/** Of the diagonal. A part has at least this length of sharp edges, unless it is filleted all over. */
const SHARP_LENGTH = 0.3;
/** The noisiest scan, as a share of the diagonal, on which a plane can still be told from a gentle curve. */
const MOST_NOISE = 3.5e-4;

/** Of the diagonal. With a wider spacing, a place is over a seventh of it across. */
const SPARSE = 0.016;

/**
 * An export has flat facets, and has sharp edges or is closed. On a scan, a good part of some places are planes,
 * cylinders or cones to within the noise.
 */
export function mayBeMachined(mesh: HalfedgeMesh, glance: Glance): boolean {
  const { exported, flatShare, drawn, size, noise, spacing } = glance;
  if (exported) {
    if (triangleCount(mesh) > LARGE && !hasBroadPlanes(mesh, drawn)) return false;
    // A coarse grid over a ridge bends sharply too, but hardly by 60°.
    const isOpen = mesh.twins.includes(BOUNDARY);
    const hasEdges = (): boolean =>
      sharpLength(mesh, isOpen ? 0.5 : SMOOTH, SHARP_LENGTH * size) > SHARP_LENGTH * size;
    return flatShare > 0.15 && ((flatShare > 0.5 && !isOpen) || hasEdges());
  }
  // The exact points of flat faces, too few for a place to lie clear of the edges.
  if (glance.mostlyPlanar && spacing > SPARSE * size) return true;
  if (noise > MOST_NOISE * size) return false;
  const reach = Math.max(PLACE * size, 4.5 * spacing);
  const around = placeFinder(mesh);
  const kindAt = (first: number, widening: number): PrimitiveKind | undefined => {
    const some = thinned(around(first, widening * reach, 2000 * widening ** 2), 60);
    const sample = {
      points: gather(
        mesh.positions,
        some.map((t) => mesh.triangles[3 * t]),
        3,
      ),
      centres: some.map((t) => centroidOf(mesh, t)),
      normals: some.map((t) => triangleNormal(mesh, t)),
      areas: some.map((t) => lengthOfSide(mesh, 3 * t) ** 2),
    };
    return (['plane', 'cylinder', 'cone'] as const).find((kind) => {
      const primitive = fitPrimitive(kind, sample);
      return primitive && rmsFrom(primitive, sample.points) < 1.3 * noise;
    });
  };
  const places = thinned(drawn, PLACES).map((first) => ({ first, kind: kindAt(first, 1) }));
  const simple = places.filter(({ kind }) => kind);
  if (simple.length < PLACES / 5) return false;
  // Of the 40 places, 15 and 21 are flat on scans of two plate-like parts, and no more than 5 on smooth shapes.
  const isFlatSided = simple.filter(({ kind }) => kind === 'plane').length >= PLACES / 5;
  const isDense = triangleCount(mesh) > DENSE;
  if (isFlatSided && !isDense) return true;
  // Of the 40 places, 6 to 28 are so on imitated scans of six parts, and 2 and 3 on the benchmark's crown and bone.
  const needed = Math.max(STILL_SIMPLE * simple.length, isDense ? PLACES / 8 : 0);
  let wider = 0;
  for (let k = 0; wider < needed && wider + simple.length - k >= needed; k++)
    if (kindAt(simple[k].first, 2)) wider++;
  return wider >= needed;
}

/** A function to the triangles within `reach` of one and those beside them, nearest first, and not many more than `most`. */
function placeFinder(mesh: HalfedgeMesh): (first: number, reach: number, most: number) => number[] {
  const { positions: p, triangles, twins } = mesh;
  const seen = new Uint8Array(triangleCount(mesh));
  return (first, reach, most) => {
    const [x, y, z] = centroidOf(mesh, first);
    const near = [first];
    seen[first] = 1;
    for (let i = 0; i < near.length && near.length <= most; i++) {
      const at = 3 * triangles[3 * near[i]];
      if ((p[at] - x) ** 2 + (p[at + 1] - y) ** 2 + (p[at + 2] - z) ** 2 > reach * reach) continue;
      for (let h = 3 * near[i]; h < 3 * near[i] + 3; h++) {
        const t = triangleOf(twins[h]);
        if (twins[h] < 0 || seen[t]) continue;
        seen[t] = 1;
        near.push(t);
      }
    }
    for (let i = 0; i < near.length; i++) seen[near[i]] = 0;
    return near;
  };
}

/**
 * A small place on a noisy scan passes for a cylinder whatever its shape, so this share of such places must stay simple
 * when they are twice as wide. From 40% to 87% do on imitated scans of five parts, and up to 19% on four smooth shapes.
 */
const STILL_SIMPLE = 0.25;
/** In triangles. Many small flats are worth finding the regions for, unless that takes a quarter of a minute. */
const DENSE = 400_000;

/** A scan whose triangles were subdivided has flat facets too. Past this many, finding its regions takes too long. */
const LARGE = 100_000;

/** Whether a twentieth of the triangles drawn face exactly as a hundredth of them do. */
function hasBroadPlanes(mesh: HalfedgeMesh, drawn: number[]): boolean {
  const normals = drawn.map((t) => triangleNormal(mesh, t));
  const alike = normals.map(
    (a) => normals.filter((b) => Math.abs(a[0] - b[0]) < 1e-3 && distance(a, b) < 1e-3).length,
  );
  return alike.filter((count) => count > Math.max(2, drawn.length / 100)).length > drawn.length / 20;
}

/**
 * Primitives that only tile a smooth scan meet askew at slight kinks, along so many times the length of their sharp
 * edges. A hand of blended rods has 4.8 times, and imitated scans of ten parts have under two thirds.
 */
const MOSAIC = 3;

/** Whether both are turned about one line, as a shaft and its taper are. A plane has no centre, and a sphere no axis. */
function areCoaxial(a: Primitive, b: Primitive, slack: number): boolean {
  const hasLine = ({ kind }: Primitive): boolean => kind !== 'plane' && kind !== 'sphere';
  const [line, other] = hasLine(a) ? [a, b] : [b, a];
  return (
    hasLine(line) &&
    (other.kind === 'sphere' || length(cross(line.axis, other.axis)) < 0.02) &&
    (other.kind === 'plane' || length(across(subtract(other.origin, line.origin), line.axis)) < slack)
  );
}

/**
 * Much of a machined part lies in faces of some size on primitives, and some of these meet at an angle. That leaves
 * out a bone, and a plate, tube or ball that is one smooth surface.
 */
export function isMachined(survey: Survey, regions: readonly MeshRegion[]): boolean {
  const { mesh, exported, size, spacing } = survey;
  const whole = sum(survey.areas);
  const patches = regions.flatMap((region) =>
    patchesOf(survey, region.triangles).map((triangles) => ({ ...region, triangles })),
  );
  const areas = patches.flatMap(({ primitive, triangles }) =>
    primitive ? [areaOf(survey, triangles) / whole] : [],
  );
  const [explained, broad] = [sum(areas), sum(areas.filter((share) => share > 0.005))];
  if (patches.length < 3 || explained < (exported ? 0.35 : 0.8) || broad < (exported ? 0.3 : 0.6))
    return false;
  const fields = patches.map(({ primitive }) => primitive && distanceField(primitive));
  let [sharp, kinked, askew] = [0, 0, 0];
  for (const { left, right, vertices } of traceBorders(survey, patches).chains) {
    const [a, b] = [fields[left], fields[right ?? -1]];
    const points = vertices.map((vertex) => pointAt(mesh.positions, vertex));
    const middle = points[points.length >> 1];
    const bend = a && b ? angleBetween(normalAt(a, middle), normalAt(b, middle)) : 0;
    const extent = sum(points.slice(1).map((point, i) => distance(point, points[i])));
    if (Math.sin(bend) >= 0.3) sharp += extent;
    else if (Math.sin(bend) > 0.02) {
      kinked += extent;
      if (!areCoaxial(patches[left].primitive!, patches[right!].primitive!, spacing)) askew += extent;
    }
  }
  // The bands of a smooth profile, as of a vase, are true cones that meet at slight kinks.
  const isFreeForm = exported && patches.some(({ primitive }) => !primitive);
  if (isFreeForm && kinked > sharpLength(mesh, SMOOTH, 2 * kinked) / 2) return false;
  const flat = sum(
    patches.map(({ primitive, triangles }) => (primitive?.kind === 'plane' ? areaOf(survey, triangles) : 0)),
  );
  if (!exported && flat < 0.2 * whole && askew > MOSAIC * sharp) return false;
  if (sharp > SHARP_LENGTH * size) return true;
  if (mesh.twins.includes(BOUNDARY) || explained <= 0.95) return false;
  // A part may be filleted all over, but then it has flat faces, or lies exactly on primitives as a rounded pin does.
  return (flat > 0.2 * whole && patches.length > 4) || (exported && !isFreeForm && kinked === 0);
}
