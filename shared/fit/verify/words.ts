// The verdict in words, the same for the command line, the report and the window.
import { withUnit } from '../../core/sentences';
import { sizeWithin, sum } from '../../core/statistics';
import type { Units } from '../../core/units';
import { formatCount, formatNumber, formatPoint, formatTotal, plural } from '../../core/words';
import { distinctNetSize } from '../../spline/surface';
import { isOneSurface } from '../options';
import { FAULT_KINDS, type Fault, type Fit, type FittedFace, type Verdict } from '../result';

const SHORTFALL = 'Tolerance not reached';
const RESHAPED_WARNING =
  'Control points were moved after the fit. The deviation is that of the moved surface; fitting again undoes the moves.';

/** `shortfall` is why a fitter stopped short of the tolerance, if one did. */
export function withWarnings(fit: Omit<Fit, 'warnings'>, within: number, shortfall?: string): Fit {
  const warnings = [
    ...(fit.reshaped ? [RESHAPED_WARNING] : []),
    ...fit.notes,
    ...describeFaults(fit).map(({ text }) => text),
  ];
  if (fit.tolerance !== null && fit.held !== null && !fit.toleranceMet) {
    const { distances } = fit.deviation;
    // Rounded down, so that it never reads as the share that was asked for.
    const share = Math.floor((1e4 * fit.held) / distances.length) / 100;
    const trimmedAway = sizeWithin(distances, within) <= fit.tolerance;
    const reason = trimmedAway
      ? 'The surface passes nearer, but beyond its edges.'
      : !fit.reshaped && (shortfall ?? 'The rest are outliers or specks.');
    const figures = `${share}% of the points lie within ${formatNumber(fit.tolerance)}, not ${within}%.`;
    const outvoted = `${share}% of the points lie within ${formatNumber(fit.tolerance)}, but under ${within}% of those where the cloud is sparse.`;
    const words = share >= within ? [outvoted, shortfall] : [figures, reason];
    warnings.push(`${SHORTFALL}: ${words.filter(Boolean).join(' ')}`);
  }
  return { ...fit, warnings };
}

interface Warning {
  text: string;
  about?: Fault['kind'] | 'tolerance' | 'moves';
}

/** A fit's warnings with the name of the part and the unit of length, neither of which a fitter knows. */
export function warningsAbout(fit: Fit, name: string, units: Units): Warning[] {
  // A saved fit has the advice of the release that made it, so a fault's sentence is known by its start.
  const [bare, named] = [describeFaults({ ...fit, reshaped: true }), describeFaults(fit, `“${name}”`)];
  return fit.warnings.map((sentence) => {
    const about =
      sentence === RESHAPED_WARNING ? 'moves' : sentence.startsWith(SHORTFALL) ? 'tolerance' : undefined;
    const warning: Warning = named[bare.findIndex(({ text }) => sentence.startsWith(text))] ?? {
      text: sentence,
      about,
    };
    return { ...warning, text: withUnit(warning.text, units) };
  });
}

/** `pastTolerance` is the advice where the tolerance is out of reach already, so that a finer one would not help. */
const FAULT_WORDS: Record<
  Fault['kind'],
  { title: string; says: (distance: string) => string; advice: string; pastTolerance?: string }
> = {
  fold: { title: 'Fold', says: () => 'folds', advice: 'Try more smoothing, another shape, or regions.' },
  crossing: {
    title: 'Self-crossing',
    says: () => 'passes through itself',
    advice: 'Try a finer tolerance, another shape, or regions.',
    pastTolerance: 'Try another shape, or regions.',
  },
  bulge: {
    title: 'Bulge',
    says: (distance) => `bulges ${distance} away from the scan`,
    advice: 'Try more control points, more smoothing, or regions.',
  },
  miss: {
    title: 'Missed scan',
    says: (distance) => `misses the scan by ${distance}`,
    advice: 'Try a finer tolerance or another shape, or discount outliers.',
    pastTolerance: 'Try another shape, or discount outliers.',
  },
  opening: {
    title: 'Opening',
    says: () => 'is open, though the scan is closed,',
    advice: 'Try another shape.',
  },
  invalid: {
    title: 'Invalid body',
    says: () => 'may be refused by CAD programs',
    advice: 'Try another shape.',
  },
};

export const faultTitle = ({ kind }: Fault): string => FAULT_WORDS[kind].title;

export const faultPlace = ({ point, detail = '' }: Fault): string => (point ? formatPoint(point) : detail);

/** A sentence for each kind of fault, with its worst place. */
function describeFaults(
  { faults, reshaped, toleranceMet }: Pick<Fit, 'faults' | 'reshaped' | 'toleranceMet'>,
  subject = 'The model',
): Warning[] {
  return FAULT_KINDS.flatMap((kind) => {
    const [first, ...others] = faults.filter((fault) => fault.kind === kind);
    if (!first) return [];
    const { says, advice: usual, pastTolerance = usual } = FAULT_WORDS[kind];
    const advice = toleranceMet === false ? pastTolerance : usual;
    const more = others.length > 0 ? `, and in ${plural(others.length, 'more place')}` : '';
    const where = first.point ? ` at ${faultPlace(first)}${more}.` : `. ${faultPlace(first)}`;
    const what = says(formatNumber(first.distance ?? 0));
    return { text: `${subject} ${what}${where}${reshaped ? '' : ` ${advice}`}`, about: kind };
  });
}

/** "Sound", or "Not sound: fold, bulge". */
export function describeSoundness({ sound, faults }: Pick<Verdict, 'sound' | 'faults'>): string {
  return sound ? 'Sound' : `Not sound: ${[...new Set(faults.map(faultTitle))].join(', ').toLowerCase()}`;
}

/** "met", "not reached", and never a bare "met" of a model that is not sound. */
export function describeTolerance({ toleranceMet, sound }: Verdict): string {
  return !toleranceMet ? 'not reached' : sound ? 'met' : 'met at the points only';
}

/** "1 solid of 36,091 mm³", "2 open sheets of 512 mm²", or both. */
export function describeBodies({ bodies }: Pick<Verdict, 'bodies'>, units: Units): string {
  const volumes = bodies.flatMap(({ volume }) => volume ?? []);
  const areas = bodies.flatMap(({ volume, area }) => (volume === null ? area : []));
  const kinds = [
    volumes.length > 0 && `${plural(volumes.length, 'solid')} of ${formatTotal(sum(volumes))} ${units}³`,
    areas.length > 0 && `${plural(areas.length, 'open sheet')} of ${formatTotal(sum(areas))} ${units}²`,
  ];
  return kinds.filter(Boolean).join(', ');
}

/** "32 × 24 control points, patch", or for several surfaces their number and that of all their control points. */
export function describeSurfaces(faces: readonly FittedFace[]): string {
  const nets = faces.map(({ surface }) => distinctNetSize(surface));
  if (faces.length === 1) return `${nets[0].join(' × ')} control points, ${faces[0].shape}`;
  const joined = new Set(faces.map(({ shape }) => shape).filter((shape) => !isOneSurface(shape)));
  if (faces.every(({ shape }) => shape === 'machined')) return `${plural(faces.length, 'face')}, machined`;
  const total = `${formatCount(sum(nets.map(([u, v]) => u * v)))} control points`;
  return [plural(faces.length, joined.size > 0 ? 'face' : 'surface'), total, ...joined].join(', ');
}
