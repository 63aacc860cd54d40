// IGES 5.3. Each face is a trimmed surface of its own; CAD programs stitch them into solids as they read.
import type { Warn } from '../core/errors';
import type { Units } from '../core/units';
import { cadParts, type CadPart } from './cad';
import { isIges, readCadMesh } from './cad-mesh';
import type { Format } from './format';
import { addColorDefinition, curveEntity, trimmedSurfacesIn, type IgesEntity } from './iges/entities';
import { hollerith, IgesFile } from './iges/sections';
import { quoted } from './text/errors';
import { oneLine } from './text/names';
import { real } from './text/reals';

const NAME_PROPERTY = { type: 406, form: 15 };

const UNIT_FLAGS: Record<Units, [string, string]> = {
  in: ['1', 'INCH'],
  mm: ['2', 'MM'],
  m: ['6', 'M'],
  cm: ['10', 'CM'],
};

/** The header must have a date. A fixed one lets the same model give the same bytes. */
const DATE = '19700101.000000';

export const iges: Format = {
  id: 'iges',
  label: 'IGES',
  extensions: ['igs', 'iges'],
  recognize: isIges,
  read: ({ bytes }, warn, context) => readCadMesh('iges', bytes, warn, context),
  write(name, content, warn) {
    const parts = cadParts(content, warn);
    const file = new IgesFile();
    for (const part of parts) addPart(file, part, warn);
    return [
      { name, chunks: file.finish('B-spline curves and surfaces', globalsOf(name, content.units, parts)) },
    ];
  },
};

/** Accents are dropped, and any other sign that ASCII lacks becomes an underscore. */
const ascii = (text: string): string =>
  oneLine(text)
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/[^ -~]/gu, '_');

function addPart(file: IgesFile, part: CadPart, warn: Warn): void {
  const name = ascii(part.name);
  if (name !== oneLine(part.name))
    warn(`IGES holds only ASCII, so ${quoted(part.name)} is named ${quoted(name)}.`);
  const color = part.color && -addColorDefinition(file, part.color);
  const addNamed = ({ parameters, ...entry }: IgesEntity): void => {
    const property = file.add({ ...NAME_PROPERTY, dependent: true }, ['1', hollerith(name)]);
    // After its own parameters, an entity lists its associativities (none) and its properties.
    file.add({ ...entry, color, label: name.slice(0, 8) }, [...parameters, '0', '1', String(property)]);
  };

  if (part.curve) addNamed(curveEntity(file, part.curve));
  const faceEntity = trimmedSurfacesIn(file, part.body);
  for (const face of part.body.faces) addNamed(faceEntity(face));
}

function globalsOf(fileName: string, units: Units, parts: CadPart[]): string[] {
  const [name, program, date] = [ascii(fileName), 'Knotwork', DATE].map(hollerith);
  const [unitFlag, unitName] = UNIT_FLAGS[units];
  const tolerance = Math.max(...parts.map((part) => part.tolerance));
  const farthest = parts.reduce(
    (most, { bounds }) => Math.max(most, ...[...bounds.min, ...bounds.max].map(Math.abs)),
    0,
  );
  return Object.values({
    delimiters: [hollerith(','), hollerith(';')],
    productFileAndSystem: [name, name, program, program],
    integerBits: '32',
    singleRangeAndDigits: ['38', '6'],
    doubleRangeAndDigits: ['308', '15'],
    productForReceiver: name,
    scale: real(1),
    units: [unitFlag, hollerith(unitName)],
    lineWeights: ['1', real(1)],
    written: date,
    resolution: real(tolerance),
    largestCoordinate: real(farthest),
    authorAndOrganization: ['', ''],
    version53: '11',
    draftingStandard: '0',
    modified: date,
  }).flat();
}
