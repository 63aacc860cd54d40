import { expect } from 'vitest';
import { fitScan } from '../../shared/fit/fit';
import { faceKind } from '../../shared/fit/machined/inventory';
import { valid } from './bodies';

/** The fit of a part, once it has proved machined, sound and valid. */
export function fitted(mesh, options = {}) {
  const fit = fitScan(mesh, options);
  valid(fit.body);
  expect([fit.faces[0].shape, fit.faults]).toEqual(['machined', []]);
  return fit;
}

export function countKinds({ faces }) {
  const counts = {};
  for (const kind of faces.map(faceKind)) counts[kind] = (counts[kind] ?? 0) + 1;
  return counts;
}

export const primitivesOf = ({ faces }, kind) =>
  faces.filter((face) => faceKind(face) === kind).map((face) => face.primitive);

/** Of cylinders, spheres and the tubes of tori. */
export const radiiOf = (fit) =>
  ['cylinder', 'sphere', 'torus']
    .flatMap((kind) => primitivesOf(fit, kind))
    .map(({ radius, minorRadius }) => minorRadius ?? radius);
