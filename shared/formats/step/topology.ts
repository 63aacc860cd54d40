// Advanced faces (ISO 10303-511), with their loops, edges and vertices.
import { POLE, type Body, type Loop } from '../../brep/body';
import { conicOf } from '../../brep/curves';
import { reverseLoop, usesOf } from '../../brep/loops';
import { placementOf, type WholeFace } from '../../brep/placement';
import type { Primitive } from '../../brep/primitive';
import { pointAt, type Vec3 } from '../../core/vector';
import type { Surface } from '../../spline/surface';
import { logical, text, TRUE, UNNAMED, type ExchangeFile } from './exchange';
import { addConic, addCurve, addPoint, addPrimitive, addSurface } from './geometry';

/** `make`, done once for each key. */
function once<Key>(make: (key: Key) => string): (key: Key) => string {
  const made = new Map<Key, string>();
  return (key) => made.get(key) ?? made.set(key, make(key)).get(key)!;
}

/**
 * A function that writes a face of a body, perhaps turned over, and returns the reference to it. STEP has no edge of
 * zero length: a loop simply passes through the vertex at a pole.
 */
export function advancedFacesIn(
  file: ExchangeFile,
  body: Body,
): (face: WholeFace, turned: boolean) => string {
  const { vertices, edges, faces } = body;
  const uses = usesOf(faces);
  const parameterSpace = once((name: string) =>
    file.addComplex(
      ['GEOMETRIC_REPRESENTATION_CONTEXT', '2'],
      ['PARAMETRIC_REPRESENTATION_CONTEXT'],
      ['REPRESENTATION_CONTEXT', text(name), text('2D')],
    ),
  );
  const splineOf = once((surface: Surface) => addSurface(file, surface));
  const placed = new Map<string, string>();
  const primitiveOf = (primitive: Primitive, x: Vec3): string => {
    const key = JSON.stringify([primitive, x]);
    return placed.get(key) ?? placed.set(key, addPrimitive(file, primitive, x)).get(key)!;
  };
  const vertexOf = once((vertex: number) =>
    file.add('VERTEX_POINT', UNNAMED, addPoint(file, pointAt(vertices, vertex))),
  );

  // Conics and primitives have parameters of their own in STEP, to which our pcurves do not apply.
  const curveOf = (edge: number): string => {
    const { curve } = edges[edge];
    const conic = conicOf(curve);
    if (conic) return addConic(file, conic);
    const pcurves = uses.get(edge)!.flatMap(({ face, coedge }) => {
      if (faces[face].primitive) return [];
      const inDomain = addCurve(file, coedge.pcurve, 2);
      const form = file.add('DEFINITIONAL_REPRESENTATION', UNNAMED, [inDomain], parameterSpace('(u, v)'));
      return [file.add('PCURVE', UNNAMED, splineOf(faces[face].surface), form)];
    });
    const inSpace = addCurve(file, curve, 3);
    return pcurves.length > 0 ? file.add('SURFACE_CURVE', UNNAMED, inSpace, pcurves, '.CURVE_3D.') : inSpace;
  };
  const edgeOf = once((edge: number) =>
    file.add(
      'EDGE_CURVE',
      UNNAMED,
      vertexOf(edges[edge].start),
      vertexOf(edges[edge].end),
      curveOf(edge),
      TRUE,
    ),
  );
  const addLoop = (loop: Loop): string =>
    file.add(
      'EDGE_LOOP',
      UNNAMED,
      loop
        .filter(({ edge }) => edge !== POLE)
        .map(({ edge, backward }) =>
          file.add('ORIENTED_EDGE', UNNAMED, '*', '*', edgeOf(edge), logical(!backward)),
        ),
    );

  return (given, turned) => {
    const face = { ...given, reversed: given.reversed !== turned };
    const { surface, primitive, loops, reversed } = face;
    const bounds = loops.map((loop, i) =>
      file.add(
        i === 0 ? 'FACE_OUTER_BOUND' : 'FACE_BOUND',
        UNNAMED,
        addLoop(reversed ? reverseLoop(loop) : loop),
        TRUE,
      ),
    );
    if (!primitive) return file.add('ADVANCED_FACE', UNNAMED, bounds, splineOf(surface), logical(!reversed));
    const { x, outward } = placementOf(face, primitive);
    return file.add(
      'ADVANCED_FACE',
      UNNAMED,
      bounds,
      primitiveOf(primitive, face.seam ?? x),
      logical(outward),
    );
  };
}
