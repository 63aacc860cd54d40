// What the window says about a fit that fell short, and the changes of setting that it offers as buttons.
import { sizeWithin } from '../../../shared/core/statistics';
import { formatNumber } from '../../../shared/core/words';
import type { FitObject } from '../../../shared/document/document';
import { FIT_SHAPES, isOneSurface, statedTolerance, type FitOptions } from '../../../shared/fit/options';
import type { Fault, Fit } from '../../../shared/fit/result';
import { warningsAbout } from '../../../shared/fit/verify/words';
import type { NextStep } from '../../app/notices';
import { doc } from '../../app/store';
import { roundedUp } from '../../inspect/specimens';
import { changeFit, changeShape, fitAgain } from './fitting';
import { scanOf, shapesOf } from './state';

interface Advice {
  text: string;
  steps: NextStep[];
}

const setting = (fit: FitObject, label: string, changes: Partial<FitOptions>): NextStep => ({
  label,
  run: () => changeFit(label, fit, { options: { ...fit.options, ...changes } }),
});

const reshaping = (fit: FitObject, shape: FitOptions['shape']): NextStep => ({
  label:
    shape === 'auto'
      ? 'Find the shape'
      : `Fit as ${shape === 'closed' || shape === 'machined' ? '' : 'a '}${shape}`,
  run: () => changeShape(fit, shape),
});

/** Those that would change something, of the remedies that the warning names. */
function remediesFor(kind: Fault['kind'], fit: FitObject): NextStep[] {
  const { shape, smoothing, tolerance, robust } = fit.options;
  const shapes = shapesOf(fit);
  const smoother =
    !shapes.includes('machined') && setting(fit, 'Smooth more', { smoothing: 4 * smoothing || 1 });
  const halved = statedTolerance({ ...tolerance, value: tolerance.value / 2 });
  // A tolerance that is out of reach already would give the same fit at half its size.
  const finer =
    fit.result?.toleranceMet === true && setting(fit, 'Halve the tolerance', { tolerance: halved });
  const discounting = !robust && setting(fit, 'Discount outliers', { robust: true });
  const networkSuits = scanOf(fit).mesh.triangles.length > 0 && shapes.some((one) => one !== 'network');
  const other =
    shape !== 'auto' && isOneSurface(shape)
      ? reshaping(fit, 'auto')
      : networkSuits && reshaping(fit, 'network');
  const remedies: Record<Fault['kind'], (NextStep | false)[]> = {
    fold: [smoother, other],
    crossing: [finer, other],
    bulge: [finer, smoother],
    miss: [finer, discounting],
    opening: [other],
    invalid: [other],
  };
  return remedies[kind].filter((step) => step !== false);
}

/** The warnings of a result, each with what can be done about it. */
export function adviceOn(fit: FitObject, result: Fit): Advice[] {
  const { units } = doc.value;
  return warningsAbout(result, fit.name, units).map(({ text, about }) => {
    if (about === 'moves') return { text, steps: [{ label: 'Fit again', run: () => fitAgain(fit) }] };
    // No setting is to blame for what the user has moved.
    if (!about || result.reshaped) return { text, steps: [] };
    if (about !== 'tolerance') return { text, steps: remediesFor(about, fit) };
    const value = roundedUp(sizeWithin(result.deviation.distances, fit.options.within));
    const loosen = setting(fit, `Allow ${formatNumber(value)} ${units}`, {
      tolerance: { value, percent: false },
    });
    return { text, steps: value > (result.tolerance ?? Infinity) ? [loosen] : [] };
  });
}

/** A fitter that refuses a scan names the shape to try instead, as in `Try the shape "network"`. */
export function stepsAfterFailure(fit: FitObject, message: string): NextStep[] {
  const named = FIT_SHAPES.find((shape) => message.includes(`Try the shape "${shape}"`));
  if (named) return [reshaping(fit, named)];
  return fit.options.shape === 'auto' ? [] : [reshaping(fit, 'auto')];
}
