import { describe, expect, it } from 'vitest';
import { lumpsOf, measureBody } from '../../../shared/brep/measure';
import { bodyOfFaces } from '../../../shared/construct/assemble';
import { meshArea } from '../../../shared/mesh/mesh';
import { measureFaces } from '../../../shared/spline/measure';
import { tessellateBody } from '../../../shared/tessellate/body';
import { valid } from '../../support/bodies';
import { expectClose } from '../../support/close';
import { survey } from '../../support/solids';
import { SHAPES } from '../formats/cad/shapes';

const bodyOf = ({ faces, body = bodyOfFaces(faces) }) => body;

describe.each(Object.keys(SHAPES))('the body of a %s', (name) => {
  it('is valid, with the area and volume of its surfaces', () => {
    const shape = SHAPES[name]();
    const body = valid(bodyOf(shape));
    expect(body.faces).toHaveLength(shape.count);
    expect(lumpsOf(body).filter(({ closed }) => closed)).toHaveLength(shape.solids);
    const [ours, theirs] = [measureBody(body), measureFaces(shape.faces)];
    expectClose(ours.area / theirs.area, 1, shape.faces.some(({ trim }) => trim) ? 2e-3 : 1e-6);
    if (shape.solids) expectClose(ours.volume / Math.abs(theirs.volume), 1, 1e-4);
  });

  it('gives a manifold mesh at any chord, closed if it is a solid', () => {
    const shape = SHAPES[name]();
    const body = bodyOf(shape);
    for (const chord of [100, 0.3, undefined]) {
      const mesh = tessellateBody(body, chord);
      const { open, miswound, volume } = survey(mesh);
      expect({ closed: open === 0, miswound }).toEqual({ closed: shape.solids > 0, miswound: 0 });
      if (chord) continue;
      expectClose(meshArea(mesh) / measureBody(body).area, 1, 5e-3);
      if (shape.solids) expectClose(volume / measureBody(body).volume, 1, 1e-2);
    }
  });
});
