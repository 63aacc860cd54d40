// The lengths and places in warnings and errors. The geometry that writes those knows no unit, and a saved fit keeps
// them as sentences, so they are found again by their wording: a new sentence with a length uses one of these leads.
import { KnotworkError } from './errors';
import { mapPoint, scaleFactor, type Transform } from './transform';
import type { Units } from './units';
import { formatNumber, formatPoint } from './words';

const LEADS = [
  'a handle,',
  'a length of',
  'a tolerance under',
  'bulges',
  'diagonal is',
  'lie within',
  'plane every',
  'room for it:',
  'the scan by',
  'thicker:',
  'thinner than',
  'tolerance is',
];

const NUMBER = String.raw`-?\d+(?:\.\d+)?(?:e[-+]\d+)?`;
const LENGTH = new RegExp(`(?<=(?:${LEADS.join('|')}) )${NUMBER}(?![\\d.]*%)`, 'g');
const PLACE = new RegExp(String.raw`(?<=(?:at|near) )\((${NUMBER}), (${NUMBER}), (${NUMBER})\)`, 'g');

export const withUnit = (sentence: string, units: Units): string =>
  sentence.replace(LENGTH, `$& ${units}`).replace(PLACE, `$& ${units}`);

/** Runs `work`, giving a unit to the lengths in any expected failure. */
export function inUnits<T>(units: Units, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof KnotworkError)) throw error;
    throw new KnotworkError(error.kind, withUnit(error.message, units));
  }
}

/** What a sentence would say of something that has been moved or scaled. */
export function mapSentence(transform: Transform, sentence: string): string {
  return sentence
    .replace(LENGTH, (length) => formatNumber(scaleFactor(transform) * Number(length)))
    .replace(PLACE, (_, x: string, y: string, z: string) => formatPoint(mapPoint(transform, [+x, +y, +z])));
}
