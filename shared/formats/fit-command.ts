// The command line that repeats a fit.
import type { Units } from '../core/units';
import type { Pair } from '../core/vector';
import { DEFAULT_FIT_OPTIONS, type FitOptions } from '../fit/options';

const pairArgument = ([u, v]: Pair): string => (u === v ? `${u}` : `${u}x${v}`);

/** The arguments of `knotwork` that fit a file with these options. Defaults are left out. */
export function fitArguments(file: string, options: FitOptions, units: Units): string[] {
  const flags = (given: FitOptions): Record<string, string | boolean | null> => ({
    shape: given.shape,
    direction: given.shape === 'plane' && (given.direction?.join() ?? null),
    degree: pairArgument(given.degree),
    control: given.control && pairArgument(given.control),
    tolerance: !given.control && `${given.tolerance.value}${given.tolerance.percent ? '%' : ''}`,
    within: !given.control && `${given.within}`,
    knots: given.knots,
    smoothing: `${given.smoothing}`,
    rounds: given.rounds === null ? null : `${given.rounds}`,
    patches: given.patches ? `${given.patches}` : null,
    robust: given.robust,
    holes: given.holes,
    'no-trim': !given.trim,
  });
  // To state the knots at all is to ask for one surface.
  const defaults = {
    ...flags(DEFAULT_FIT_OPTIONS),
    ...(options.oneSurface && { knots: null }),
    ...(options.tolerance.stated && { tolerance: null }),
  } as ReturnType<typeof flags>;
  const stated = Object.entries(flags(options)).flatMap(([flag, value]) =>
    !value || value === defaults[flag] ? [] : value === true ? [`--${flag}`] : [`--${flag}`, value],
  );
  return ['fit', file.replace(/^-/, './-'), ...stated, ...(units === 'mm' ? [] : ['--units', units])];
}

/** Double quotes suit every shell, unless one would expand what is inside them. */
function shellWord(word: string): string {
  if (/^[\p{L}\p{N}_.,%+/-]+$/u.test(word)) return word;
  return /["$`\\!]/.test(word) ? `'${word.replaceAll("'", "'\\''")}'` : `"${word}"`;
}

export function fitCommand(file: string, options: FitOptions, units: Units): string {
  return ['knotwork', ...fitArguments(file, options, units), '-o', 'fit.step'].map(shellWord).join(' ');
}
