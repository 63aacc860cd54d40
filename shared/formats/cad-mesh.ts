// STEP and IGES files open as meshes, which Open CASCADE makes.
import { KnotworkError, type Warn } from '../core/errors';
import type { Units } from '../core/units';
import { plural } from '../core/words';
import { IDENTITY } from '../core/transform';
import { decoderFor } from './decoders/decoder';
import type { Contents, ReadContext } from './format';
import { placeMeshes } from './placed';
import { decodeText, textHead } from './text/decode';

export const isStep = (bytes: Uint8Array): boolean => /^\s*ISO-10303-21\s*;/.test(textHead(bytes));

/** Its lines are numbered in columns 73 to 80, first those of the start section. */
export const isIges = (bytes: Uint8Array): boolean => /^.{72}S[ 0]{6}1\n/.test(textHead(bytes));

export function readCadMesh(
  kind: 'step' | 'iges',
  bytes: Uint8Array,
  warn: Warn,
  context: ReadContext,
): Contents {
  const text = decodeText(bytes);
  if (!(kind === 'step' ? /END-ISO-10303-21/ : /^.{72}T[ \d]{7}/m).test(text))
    throw new KnotworkError(
      'format',
      `This is not a whole ${kind.toUpperCase()} file. It may have been cut short.`,
    );
  const units = kind === 'step' ? stepUnits(text) : igesUnits(text);
  const { meshes, failedFaces } = decoderFor('cad', context)(bytes, { kind, units, chord: context.chord });
  if (meshes.length === 0)
    throw new KnotworkError('format', 'It holds no face that could be meshed. Curves are not read.');
  if (failedFaces > 0) warn(`Left out ${plural(failedFaces, 'face')} that could not be meshed.`);
  return { ...placeMeshes([[meshes, IDENTITY]], () => ({ meshes, children: [] }), warn), units };
}

// The mesh is converted to whichever unit is found here, so it has its true size even if that is not the file's.

/** A named unit, as an inch always is, is defined by way of a metric one, so it counts first. */
function stepUnits(text: string): Units {
  if (/CONVERSION_BASED_UNIT\s*\(\s*'(?:inch|foot)/i.test(text)) return 'in';
  const [, prefix = 'milli'] =
    /CONVERSION_BASED_UNIT\s*\(\s*'(\w*)met(?:re|er)'/i.exec(text) ??
    /SI_UNIT\s*\(\s*[$.](\w*)\.?\s*,\s*\.METRE\./.exec(text) ??
    [];
  return prefix === '' ? 'm' : /^centi$/i.test(prefix) ? 'cm' : 'mm';
}

/** The global section gives the unit's flag, then its name. */
function igesUnits(text: string): Units {
  const globals = [...text.matchAll(/^(.{72})G[ \d]{7}/gm)].map(([, content]) => content.trimEnd()).join('');
  const name = /,\s*\d+\s*,\s*\dH(INCH|IN|FT|MM|CM|M)\s*,/i.exec(globals)?.[1].toLowerCase();
  return name === 'm' || name === 'cm' ? name : name && name !== 'mm' ? 'in' : 'mm';
}
