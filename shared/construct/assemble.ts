// From what a maker states to a finished Body.
import {
  POLE,
  SHARP_ANGLE,
  type Body,
  type BodyFace,
  type Coedge,
  type Draft,
  type Edge,
  type Shell,
} from '../brep/body';
import { exactCurve } from '../brep/curves';
import { approximate } from '../brep/follow';
import { edgeEnds, liftedCurve, liftedPoints, usesOf, type Use } from '../brep/loops';
import { sizeOfBody } from '../brep/measure';
import { sew } from '../brep/sew';
import { draftRounding, splitFaces } from '../brep/split';
import {
  angleBetween,
  cross,
  distance,
  dot,
  flattenPoints,
  length,
  pointAt,
  scale,
  subtract,
  type Vec3,
} from '../core/vector';
import { DisjointSets } from '../mesh/disjoint-sets';
import type { Mesh } from '../mesh/mesh';
import { curveEvaluator, curvePoints, type Curve } from '../spline/curve';
import { normalEvaluator } from '../spline/differential';
import { mergeCurveJoints, mergeSurfaceJoints } from '../spline/joints';
import { breakpoints, domainOf, sampleParameters } from '../spline/knots';
import { measureRegions } from '../spline/measure';
import { surfacePoints } from '../spline/sampling';
import type { Face, Surface } from '../spline/surface';
import { tessellateBody } from '../tessellate/body';

/** An edge's curve and the image of its pcurve agree to this share of the body's size. */
const AGREEMENT = 1e-6;
/** Samples can miss the widest point of a gap by a little. */
const GAP_MARGIN = 1.5;

/** The body of loose faces. Its edges stray from their trims by at most `slack`, and always by very little. */
export function bodyOfFaces(faces: readonly Face[], slack = Infinity): Body {
  return assemble(sew(faces.map(inOnePiece), slack));
}

/**
 * Faces are cut at their creases and halved where they close, and those with no area are left out. A closed shell
 * that faces inward is a cavity if it lies inside a solid, and is turned over if it does not.
 */
export function assemble(draft: Draft): Body {
  const split = splitFaces({ ...draft, faces: draft.faces.map(inOnePiece) }, true);
  const { faces, numbers } = renumbered(split.faces);
  const uses = usesOf(faces);
  const size = sizeOfBody({ faces });
  const rounding = draftRounding(split);
  const { ends, count } = edgeEnds(faces);

  const vertices: Vec3[] = Array.from({ length: count });
  let gap = Math.max(AGREEMENT * size, rounding);
  const edges = numbers.map((stated, k): Edge => {
    const [start, end] = ends.get(k)!;
    const given = split.curves?.get(stated);
    const { curve, exactOn } = given
      ? { curve: given }
      : curveOf(faces, uses.get(k)!, AGREEMENT * size + rounding);
    [start, end].forEach((vertex, i) => {
      const point = pointAt(curve.points, i * (curve.points.length / 3 - 1));
      gap = Math.max(gap, distance((vertices[vertex] ??= point), point));
    });
    for (const { face, coedge } of uses.get(k)!)
      if (coedge !== exactOn) gap = Math.max(gap, gapBetween(curve, faces[face].surface, coedge.pcurve));
    return {
      start,
      end,
      curve: { ...mergeCurveJoints(curve), closed: start === end },
      sharp: isSharp(faces, uses.get(k)!),
    };
  });
  return {
    vertices: flattenPoints(vertices),
    edges,
    ...orient(faces, shellsOf(faces, uses)),
    tolerance: GAP_MARGIN * gap,
  };
}

/** Refuses a surface with a gap, which would otherwise pass for a crease. */
const inOnePiece = <T extends Face>(face: T): T => ({ ...face, surface: mergeSurfaceJoints(face.surface) });

/** The faces with their edges numbered from 0 and their pcurves in CAD's form, and the number that each edge had. */
function renumbered(given: BodyFace[]): { faces: BodyFace[]; numbers: number[] } {
  const numbers = [...usesOf(given).keys()];
  const places = new Map(numbers.map((edge, k) => [edge, k]));
  const faces = given.map((face) => ({
    ...face,
    loops: face.loops.map((loop) =>
      loop.map(({ edge, backward, pcurve }) => ({
        edge: places.get(edge) ?? POLE,
        backward,
        pcurve: mergeCurveJoints(pcurve),
      })),
    ),
  }));
  return { faces, numbers };
}

/** The exact image of a pcurve across a surface has a very high degree, so a cubic stands in for it. */
function curveOf(faces: BodyFace[], uses: Use[], tolerance: number): { curve: Curve; exactOn?: Coedge } {
  for (const { face, coedge } of uses) {
    const curve = exactCurve(faces[face].surface, coedge.pcurve);
    if (curve) return { curve, exactOn: coedge };
  }
  const [{ face, coedge }] = uses;
  const { pcurve } = coedge;
  const breaks = breakpoints(pcurve.knots, pcurve.degree);
  return { curve: approximate(liftedCurve(faces[face].surface, pcurve), breaks, tolerance) };
}

function gapBetween(curve: Curve, surface: Surface, pcurve: Curve): number {
  const { knots, degree } = curve.knots.length > pcurve.knots.length ? curve : pcurve;
  const stops = sampleParameters(knots, degree, knots.length > 16 ? 5 : 16);
  const onEdge = curvePoints(curve, stops);
  const onFace = surfacePoints(
    surface,
    curvePoints(pcurve, stops).filter((_, at) => at % 3 < 2),
  );
  return stops.reduce((most, _, k) => Math.max(most, distance(pointAt(onEdge, k), pointAt(onFace, k))), 0);
}

function isSharp(faces: BodyFace[], uses: Use[]): boolean {
  if (uses.length < 2) return false;
  const [one, other] = uses.map(({ face, coedge: { pcurve } }) => {
    const [normalAt, along] = [normalEvaluator(faces[face].surface), curveEvaluator(pcurve)];
    const [start, end] = domainOf(pcurve.knots, pcurve.degree);
    return [0.1, 0.3, 0.5, 0.7, 0.9].map((share) => {
      const [u, v] = along(start + share * (end - start));
      return scale(normalAt(u, v), faces[face].reversed ? -1 : 1);
    });
  });
  return one.some((normal, k) => angleBetween(normal, other[k]) > SHARP_ANGLE);
}

function shellsOf(faces: BodyFace[], uses: Map<number, Use[]>): Shell[] {
  const joined = new DisjointSets(faces.length);
  for (const [a, b] of uses.values()) if (b) joined.union(a.face, b.face);
  const shells = new Map<number, Shell>();
  faces.forEach((_, face) => {
    if (!shells.get(joined.find(face))?.faces.push(face)) shells.set(face, { faces: [face], closed: true });
  });
  for (const [a, b] of uses.values()) if (!b) shells.get(joined.find(a.face))!.closed = false;
  return [...shells.values()];
}

function orient(faces: BodyFace[], shells: Shell[]): Pick<Body, 'faces' | 'shells'> {
  const facesOf = (shell: Shell): BodyFace[] => shell.faces.map((k) => faces[k]);
  const volumes = shells.map((shell) => (shell.closed ? measureRegions(facesOf(shell)).volume : 0));
  const smallestFirst = [...shells.keys()]
    .filter((k) => volumes[k] > 0)
    .sort((a, b) => volumes[a] - volumes[b]);
  const meshes: Mesh[] = [];
  const meshOf = (k: number): Mesh => (meshes[k] ??= tessellateBody({ faces: facesOf(shells[k]) }));
  const turned = new Set<number>();
  const nested = shells.map((shell, k) => {
    if (volumes[k] >= 0) return shell;
    const { surface, loops } = faces[shell.faces[0]];
    const [point] = liftedPoints(surface, loops[0][0].pcurve, [0.5]);
    const within = smallestFirst.find(
      (j) => volumes[j] > -volumes[k] && windingNumber(meshOf(j), point) > 0.5,
    );
    if (within === undefined) for (const face of shell.faces) turned.add(face);
    return within === undefined ? shell : { ...shell, within };
  });
  return {
    faces: faces.map((face, k) => (turned.has(k) ? { ...face, reversed: !face.reversed } : face)),
    shells: nested,
  };
}

/** 1 inside a closed mesh and 0 outside: its solid angle over 4π (Van Oosterom and Strackee 1983). */
function windingNumber({ positions, triangles }: Mesh, point: Vec3): number {
  let sum = 0;
  for (let t = 0; t < triangles.length; t += 3) {
    const [a, b, c] = [0, 1, 2].map((k) => subtract(pointAt(positions, triangles[t + k]), point));
    const [la, lb, lc] = [a, b, c].map(length);
    sum += Math.atan2(dot(a, cross(b, c)), la * lb * lc + dot(a, b) * lc + dot(b, c) * la + dot(c, a) * lb);
  }
  return sum / (2 * Math.PI);
}
