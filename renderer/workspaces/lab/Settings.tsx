import type { VNode } from 'preact';
import type { Pair } from '../../../shared/core/vector';
import { DEFAULT_LAB, FEWEST_POINTS, MOST_NOISE } from '../../../shared/interpolate/lab/setup';
import { KNOT_PLACEMENTS, PARAMETER_RULES, SPLINE_TYPES } from '../../../shared/interpolate/options';
import { Field, NumberInput, Segmented, Select, Slider, optionsOf } from '../../ui/fields';
import { Note, Readout, Section } from '../../ui/panels';
import { adjust, outcome, setup } from './state';

const MOST_POINTS = 120;
const MOST_DEGREE = 25;

function resetOf(key: keyof typeof DEFAULT_LAB): (() => void) | false {
  return String(setup.value[key]) !== String(DEFAULT_LAB[key]) && (() => adjust({ [key]: DEFAULT_LAB[key] }));
}

export function Settings(): VNode {
  const { points, degree, type, parameters, knots, uneven, noise, seed } = setup.value;
  return (
    <>
      <Errors />
      <Section title="Spline">
        <Field wide label="Points" hint="How many the spline passes through." onReset={resetOf('points')}>
          <EachDirection pair={points} onChange={(pair) => adjust({ points: pair })}>
            {(control) => <Slider {...control} min={FEWEST_POINTS} max={MOST_POINTS} />}
          </EachDirection>
        </Field>
        <Field wide label="Degree" hint="Of each polynomial piece." onReset={resetOf('degree')}>
          <EachDirection pair={degree} onChange={(pair) => adjust({ degree: pair })}>
            {(control) => <Slider {...control} min={1} max={MOST_DEGREE} />}
          </EachDirection>
        </Field>
        <Field wide label="Type" hint="End knots repeated, spread out, or wrapped." onReset={resetOf('type')}>
          <EachDirection pair={type} onChange={(pair) => adjust({ type: pair })}>
            {(control) => <Segmented {...control} options={optionsOf(SPLINE_TYPES)} />}
          </EachDirection>
        </Field>
        <Field label="Knots" hint="Following the parameters, or evenly spaced." onReset={resetOf('knots')}>
          <Select
            value={knots}
            options={optionsOf(KNOT_PLACEMENTS)}
            onChange={(rule) => adjust({ knots: rule })}
          />
        </Field>
        <Field
          label="Parameters"
          hint="On evenly spaced points, all three agree."
          onReset={resetOf('parameters')}
        >
          <Select
            value={parameters}
            options={optionsOf(PARAMETER_RULES)}
            onChange={(rule) => adjust({ parameters: rule })}
          />
        </Field>
      </Section>
      <Section title="Data">
        <Field
          wide
          label="Uneven spacing"
          hint="At 1, neighbours can all but meet."
          onReset={resetOf('uneven')}
        >
          <Slider
            value={uneven}
            min={0}
            max={1}
            step={0.05}
            onChange={(share) => adjust({ uneven: share })}
          />
        </Field>
        <Field wide label="Noise" hint="The standard deviation of each radius." onReset={resetOf('noise')}>
          <Slider
            value={noise}
            min={0}
            max={MOST_NOISE}
            step={0.001}
            onChange={(size) => adjust({ noise: size })}
          />
        </Field>
        <Field label="Seed" hint="Picks the spacing, noise and random samples." onReset={resetOf('seed')}>
          <NumberInput
            integer
            value={seed}
            min={0}
            max={1e9}
            onChange={(number) => adjust({ seed: number })}
          />
        </Field>
      </Section>
    </>
  );
}

interface EachDirectionProps<Value> {
  pair: Pair<Value>;
  onChange: (pair: Pair<Value>) => void;
  children: (control: { value: Value; onChange: (value: Value) => void; label?: string }) => VNode;
}

/** One control for the circle; for the sphere, one for u and one for v. */
function EachDirection<Value>({ pair: [u, v], onChange, children }: EachDirectionProps<Value>): VNode {
  if (setup.value.shape === 'circle')
    return children({ value: u, onChange: (both) => onChange([both, both]) });
  return (
    <div class="directions">
      <span title="Around the axis">u</span>
      {children({ label: 'u', value: u, onChange: (value) => onChange([value, v]) })}
      <span title="From pole to pole">v</span>
      {children({ label: 'v', value: v, onChange: (value) => onChange([u, value]) })}
    </div>
  );
}

const figure = (value?: number): string =>
  value === undefined ? '–' : value >= 1 && value < 1000 ? value.toPrecision(3) : value.toExponential(2);

function Errors(): VNode {
  const report = outcome.value?.report;
  return (
    <Section title="Error in the radius">
      <Readout
        rows={[
          ['Largest', figure(report?.error?.max)],
          ['RMS', figure(report?.error?.rms)],
          ['Random samples, largest', figure(report?.sampledError?.max)],
          ['Random samples, mean', figure(report?.sampledError?.mean)],
          ['Condition number', figure(report?.condition ?? undefined)],
        ]}
      />
    </Section>
  );
}

/** Lies over the viewport, where it cannot be missed and moves no control from under the pointer. */
export function Warnings(): VNode {
  const { reliable, warnings = [] } = outcome.value?.report ?? {};
  return (
    <div class="lab-warnings" role="status">
      {warnings.length > 0 && (
        <Note tone={reliable ? 'info' : 'error'}>
          {!reliable && <strong>Not reliable. </strong>}
          {warnings.join(' ')}
        </Note>
      )}
    </div>
  );
}
