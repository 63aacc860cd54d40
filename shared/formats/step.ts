// STEP, application protocol 214. Each part is a product, with solids, sheets and a curve as it has them.
import { lumpsOf, type Lump } from '../brep/measure';
import { withSeams } from '../brep/placement';
import { cadParts, type CadPart } from './cad';
import { isStep, readCadMesh } from './cad-mesh';
import type { Format } from './format';
import { ExchangeFile, FALSE, text, UNNAMED } from './step/exchange';
import { addFreeCurve, addPlacement } from './step/geometry';
import { addColor, addContext, productsIn } from './step/product';
import { advancedFacesIn } from './step/topology';

/** The header must have a date. A fixed one lets the same model give the same bytes. */
const DATE = '1970-01-01T00:00:00';

export const step: Format = {
  id: 'step',
  label: 'STEP',
  extensions: ['step', 'stp'],
  recognize: isStep,
  read: ({ bytes }, warn, context) => readCadMesh('step', bytes, warn, context),
  write(name, content, warn) {
    const parts = cadParts(content, warn);
    const program = text('Knotwork');
    const file = new ExchangeFile([
      ['FILE_DESCRIPTION', [text('B-spline curves and surfaces')], text('2;1')],
      ['FILE_NAME', text(name), text(DATE), [UNNAMED], [UNNAMED], program, program, UNNAMED],
      ['FILE_SCHEMA', [text('AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }')]],
    ]);
    const addProduct = productsIn(file);
    for (const part of parts) {
      addProduct(text(part.name), addShape(file, part, addContext(file, content.units, part.tolerance)));
    }
    return [{ name, chunks: file.finish() }];
  },
};

/** Each kind of geometry has its own kind of representation. Where there are several, a plain one ties them together. */
function addShape(file: ExchangeFile, part: CadPart, context: string): string {
  const { body, curve, color } = part;
  const name = text(part.name);
  const addFace = advancedFacesIn(file, body);
  const addLump = ({ shells: [outer, ...cavities], closed }: Lump): string => {
    const addShell = (shell: number, turned: boolean): string =>
      file.add(
        closed ? 'CLOSED_SHELL' : 'OPEN_SHELL',
        UNNAMED,
        withSeams(
          body.shells[shell].faces.map((k) => body.faces[k]),
          part.wholeRounds,
        ).map((face) => addFace(face, turned)),
      );
    const skin = addShell(outer, false);
    if (!closed) return file.add('SHELL_BASED_SURFACE_MODEL', name, [skin]);
    if (cavities.length === 0) return file.add('MANIFOLD_SOLID_BREP', name, skin);
    // A void is written facing outward, as if it were a solid itself, and then marked as turned over.
    const voids = cavities.map((shell) =>
      file.add('ORIENTED_CLOSED_SHELL', UNNAMED, '*', addShell(shell, true), FALSE),
    );
    return file.add('BREP_WITH_VOIDS', name, skin, voids);
  };
  const lumps = lumpsOf(body);
  const [solids, sheets] = [true, false].map((solid) =>
    lumps.filter(({ closed }) => closed === solid).map(addLump),
  );
  const wires = curve ? [file.add('GEOMETRIC_CURVE_SET', name, [addFreeCurve(file, curve, name)])] : [];
  if (color && lumps.length > 0) addColor(file, color, [...solids, ...sheets], context);

  const origin = addPlacement(file, [0, 0, 0], [0, 0, 1], [1, 0, 0]);
  const kinds = { ADVANCED_BREP: solids, MANIFOLD_SURFACE: sheets, GEOMETRICALLY_BOUNDED_WIREFRAME: wires };
  const shapes = Object.entries(kinds)
    .filter(([, items]) => items.length > 0)
    .map(([kind, items]) => file.add(`${kind}_SHAPE_REPRESENTATION`, name, [origin, ...items], context));
  if (shapes.length === 1) return shapes[0];
  const whole = file.add('SHAPE_REPRESENTATION', name, [origin], context);
  for (const shape of shapes) file.add('SHAPE_REPRESENTATION_RELATIONSHIP', UNNAMED, UNNAMED, whole, shape);
  return whole;
}
