// Changing a finished fit by its control points.
import { draftOf } from '../brep/sew';
import { assemble } from '../construct/assemble';
import { KnotworkError } from '../core/errors';
import { pointAt, type Vec3 } from '../core/vector';
import type { Mesh } from '../mesh/mesh';
import type { Surface } from '../spline/surface';
import { edgeSlack } from './join';
import { networkMover } from './network/edit';
import { isOneSurface, type FitOptions } from './options';
import { pushFaces, type Stroke } from './push';
import type { Fault, Fit, FittedFace, FittedModel } from './result';
import { judge } from './verify/judge';
import { withWarnings } from './verify/words';

/** A function that gives the faces with one control point moved to a place, and whatever must follow it. */
export function controlPointMover(
  model: FittedModel,
  face: number,
  index: number,
): (to: Vec3) => FittedFace[] {
  const { shape, surface } = model.faces[face];
  if (shape === 'network') return networkMover(model, face, index);
  if (!isOneSurface(shape))
    throw new KnotworkError(
      'usage',
      'A face of a machined part cannot be moved by a control point: it would tear from its neighbours.',
    );
  return (to) =>
    model.faces.with(face, { ...model.faces[face], surface: moveControlPoint(surface, index, to) });
}

/** Moves a control point with all that coincide with it, so that seams and poles stay shut. */
export function moveControlPoint(surface: Surface, index: number, to: Vec3): Surface {
  const from = pointAt(surface.points, index);
  const points = surface.points.slice();
  for (let at = 0; at < points.length; at += 3) {
    if (from.every((x, c) => x === points[at + c])) points.set(to, at);
  }
  return { ...surface, points };
}

/** The fit with its surfaces moved to `faces`, judged afresh under the options that it was made with. */
export function reshapeFit(scan: Mesh, fit: Fit, faces: FittedFace[], options: FitOptions): Fit {
  const { tolerance, outliers, notes } = fit;
  const model = movedModel(fit, faces);
  const verdict = judge(scan, model, { ...options, tolerance }, { outliers });
  return withWarnings({ ...model, ...verdict, reshaped: true, notes }, options.within);
}

/** The fit after a stroke of the brush. That leaves the scan on purpose, so it adds no bulge or miss to the faults. */
export function pushFit(scan: Mesh, fit: Fit, stroke: Stroke, options: FitOptions): Fit {
  const moved = reshapeFit(scan, fit, pushFaces(fit, stroke), options);
  const strays = ({ kind }: Fault): boolean => kind === 'bulge' || kind === 'miss';
  const faults = [...moved.faults.filter((fault) => !strays(fault)), ...fit.faults.filter(strays)];
  return withWarnings({ ...moved, faults, sound: faults.length === 0 }, options.within);
}

/** Surfaces that stand alone are bounded again. Faces that meet keep their loops, and only their edges are new. */
function movedModel({ body, tolerance }: Fit, faces: FittedFace[]): FittedModel {
  if (faces.every(({ shape }) => isOneSurface(shape)))
    return { faces, body: assemble(draftOf(faces, edgeSlack(tolerance))) };
  const bounded = body.faces.map((face) => {
    const { surface, primitive } = faces[face.source];
    return { ...face, surface, primitive };
  });
  return { faces, body: assemble({ faces: bounded }) };
}
