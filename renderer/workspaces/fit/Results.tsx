// The strip under the viewport: how good the fit is, or why there is none.
import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import { formatNumber } from '../../../shared/core/words';
import type { FitObject } from '../../../shared/document/document';
import type { Deviation, Fit } from '../../../shared/fit/result';
import {
  describeBodies,
  describeSoundness,
  describeSurfaces,
  faultPlace,
  faultTitle,
} from '../../../shared/fit/verify/words';
import { CommandButton } from '../../app/frame/CommandButton';
import { NextSteps } from '../../app/frame/NextSteps';
import { doc } from '../../app/store';
import { DeviationFigures } from '../../inspect/DeviationFigures';
import { Note, Section } from '../../ui/panels';
import { adviceOn, stepsAfterFailure } from './advice';
import { shownFit } from './control';
import { faultsOf, lookAtFault } from './faults';
import { attemptOf, isPending, running } from './fitting';
import { deviationLegend, deviationLimit, specimens } from './scene';
import { activeFit, outlined, sizeOf, targetOf } from './state';

export function Results(): VNode | null {
  const fit = activeFit.value;
  if (!fit) return null;
  return (
    <section class="results" aria-label="Result">
      <Figures key={fit.id} fit={fit} />
      <div class="results-notes" tabIndex={0} role="group" aria-label="Verdict">
        <Verdict fit={fit} />
      </div>
    </section>
  );
}

function Figures({ fit }: { fit: FitObject }): VNode | null {
  const target = targetOf(fit);
  // During a refit the last figures stay, dimmed, to be compared with.
  const last = useRef<{ deviation: Deviation; bulge?: number; limit: number; target: object }>(undefined);
  const shown = shownFit(fit);
  if (shown && fit.result) {
    last.current = {
      deviation: shown.deviation,
      bulge: shown.judged?.bulge.max,
      limit: deviationLegend.value?.range[1] ?? deviationLimit(fit, fit.result),
      target,
    };
  } else if (!isPending(fit) || last.current?.target !== target) last.current = undefined;
  if (!last.current) return null;

  const { deviation, bulge, limit } = last.current;
  return <DeviationFigures {...{ deviation, bulge, limit }} size={sizeOf(target)} stale={!shown} />;
}

function Judgement({ result }: { result: Fit }): VNode {
  const { faces, tolerance, toleranceMet, sound } = result;
  const { units } = doc.value;
  const limit = `${formatNumber(tolerance ?? 0)} ${units}`;
  const met = sound ? `Tolerance of ${limit} met` : `Within ${limit} at the points only`;
  const goal =
    tolerance === null ? 'Fitted with a fixed net' : toleranceMet ? met : `Tolerance of ${limit} not reached`;
  return (
    <>
      <Note tone={sound ? 'success' : 'error'}>
        <strong>{describeSoundness(result)}</strong>
        <p>{describeBodies(result, units)}</p>
      </Note>
      <Note tone={toleranceMet === false ? 'warning' : toleranceMet && sound ? 'success' : 'info'}>
        <strong>{goal}</strong>
        <p>{describeSurfaces(faces)}</p>
      </Note>
    </>
  );
}

function Verdict({ fit }: { fit: FitObject }): VNode {
  const shown = shownFit(fit);
  if (shown?.judged) return <Judgement result={shown.judged} />;
  if (shown) {
    return (
      <Note tone="info">
        <strong>Moving a control point</strong>
        <p>The model is checked again when you let go</p>
      </Note>
    );
  }
  if (fit === outlined.value || fit.region?.length === 0) {
    const next =
      fit.region?.length === 0
        ? 'The region is empty. Mark part of the scan with the brush or the lasso.'
        : 'Press Enter to fit the region.';
    return <Note tone="info">{next}</Note>;
  }
  const attempt = attemptOf(fit).value;
  if (attempt.kind === 'failed' || attempt.kind === 'cancelled') {
    const steps = attempt.kind === 'failed' ? stepsAfterFailure(fit, attempt.message) : [];
    return (
      <>
        <div role="alert">
          <Note tone={attempt.kind === 'failed' ? 'error' : 'info'}>
            {attempt.kind === 'failed' ? attempt.message : 'The fit was cancelled.'}
          </Note>
        </div>
        <NextSteps steps={steps}>
          {steps.length === 0 && <CommandButton command="fit.run" label="Fit again" look="outlined" />}
          {attempt.kind === 'failed' && (
            <CommandButton command="fit.brush" label="Choose a region" look="outlined" />
          )}
        </NextSteps>
      </>
    );
  }
  const stage = running.value?.attempt === attemptOf(fit) && running.value.stage;
  return (
    <Note tone="info">
      <strong>Fitting…</strong>
      <p>{stage ? describeSurfaces(stage) : 'Laying the scan out'}</p>
    </Note>
  );
}

/** A row for each kind of fault, with its places numbered as in the view. */
export function Faults(): VNode | null {
  const faults = activeFit.value ? faultsOf(activeFit.value) : [];
  if (faults.length === 0) return null;
  const worst = faults.filter(({ kind }, i) => kind !== faults[i - 1]?.kind);
  return (
    <Section title="Faults">
      <div class="fit-faults" role="group" aria-label="Faults">
        {worst.map(({ kind, distance }) => (
          <div>
            <p>
              {faultTitle({ kind })}
              {distance && <span>{`up to ${formatNumber(distance)} ${doc.value.units}`}</span>}
            </p>
            {faults.map(
              (fault, i) =>
                fault.kind === kind &&
                fault.point && (
                  <button
                    type="button"
                    aria-label={`${faultTitle(fault)} ${i + 1}`}
                    title={`Look at ${faultPlace(fault)}`}
                    onClick={() => lookAtFault(fault, specimens.peek())}
                  >
                    {i + 1}
                  </button>
                ),
            )}
          </div>
        ))}
      </div>
    </Section>
  );
}

/** Repairs and warnings, in full. They go under the object list, where there is room and nothing is pushed aside. */
export function Warnings(): VNode | null {
  const fit = activeFit.value;
  const advice = fit?.result ? adviceOn(fit, fit.result) : [];
  if (advice.length === 0) return null;
  return (
    <Section title="Notes on the fit">
      <div class="fit-warnings" role="group" aria-label="Repairs and warnings">
        {advice.map(({ text, steps }) => (
          <Note tone="warning">
            {text}
            <NextSteps steps={steps} />
          </Note>
        ))}
      </div>
    </Section>
  );
}
