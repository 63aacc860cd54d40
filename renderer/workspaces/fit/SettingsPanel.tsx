import { Minus, Plus } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { LIMITS } from '../../../shared/core/limits';
import { clamp, type Pair } from '../../../shared/core/vector';
import { formatNumber, plural } from '../../../shared/core/words';
import type { FitObject } from '../../../shared/document/document';
import {
  DEFAULT_FIT_OPTIONS,
  FIT_SHAPES,
  isOneSurface,
  KNOT_RULES,
  statedTolerance,
  type FitOptions,
  type FitShape,
} from '../../../shared/fit/options';
import { distinctNetSize } from '../../../shared/spline/surface';
import { doc } from '../../app/store';
import { IconButton } from '../../ui/buttons';
import {
  Field,
  NumberInput,
  PairInput,
  Segmented,
  Select,
  Switch,
  VectorInput,
  optionsOf,
  unlessDirection,
  unlessPositive,
} from '../../ui/fields';
import { Section } from '../../ui/panels';
import { scalesOf } from '../../ui/quantity';
import { changeFit, changeShape } from './fitting';
import { latestResult, shapesOf, sizeOf, targetOf } from './state';

const SHAPE_HINTS: Record<FitOptions['shape'], string> = {
  auto: 'How the scan is laid out. Choose one to override.',
  plane: 'Projects along a direction; no overhangs.',
  patch: 'Flattens an open sheet, overhangs and all.',
  tube: 'Wraps around, between two rims.',
  closed: 'One watertight surface, with two poles.',
  network: 'Smooth patches, for handles and branches.',
  machined: 'Planes, cylinders and cones with sharp edges.',
};

/** The settings that only some shapes heed. */
const HEEDED_BY: Partial<Record<keyof FitOptions, (shape: FitShape) => boolean>> = {
  control: isOneSurface,
  degree: isOneSurface,
  knots: isOneSurface,
  rounds: isOneSurface,
  holes: isOneSurface,
  trim: isOneSurface,
  smoothing: (shape) => shape !== 'machined',
  patches: (shape) => shape === 'network',
  edits: (shape) => shape === 'machined',
};

/** Until Auto has chosen, the settings are those of one surface. */
function heeds(fit: FitObject, name: keyof FitOptions): boolean {
  const shapes = shapesOf(fit);
  return shapes.length > 0
    ? shapes.some(HEEDED_BY[name] ?? (() => true))
    : (HEEDED_BY[name]?.('patch') ?? true);
}

interface SettingProps<Key extends keyof FitOptions> {
  fit: FitObject;
  name: Key;
  label: string;
  hint: string;
  wide?: boolean;
  children: (control: {
    value: FitOptions[Key];
    onChange: (value: FitOptions[Key]) => void;
  }) => ComponentChildren;
}

/**
 * One option with its explanation and reset. A change is one undo step, and refits.
 * An option that the shape does not heed shows only if it has been set, so that it can be taken back.
 */
function Setting<Key extends keyof FitOptions>({
  fit,
  name,
  children,
  ...field
}: SettingProps<Key>): VNode | null {
  const value = fit.options[name];
  const differs = (other: FitOptions[Key]): boolean => JSON.stringify(other) !== JSON.stringify(value);
  const onChange = (next: FitOptions[Key]): void => {
    if (differs(next))
      changeFit(`Change ${field.label.toLowerCase()}`, fit, { options: { ...fit.options, [name]: next } });
  };
  const usual = DEFAULT_FIT_OPTIONS[name];
  const heeded = heeds(fit, name);
  if (!heeded && !differs(usual)) return null;
  const hint = heeded ? field.hint : `It does not apply to the shape ${shapesOf(fit).join(' or ')}.`;
  return (
    <Field {...field} hint={hint} onReset={differs(usual) && (() => onChange(usual))}>
      {children({ value, onChange })}
    </Field>
  );
}

const MORE = ['degree', 'knots', 'rounds', 'holes', 'trim'] as const;

export function SettingsPanel({ fit }: { fit: FitObject }): VNode {
  const hasMore = MORE.some(
    (name) => heeds(fit, name) || `${fit.options[name]}` !== `${DEFAULT_FIT_OPTIONS[name]}`,
  );
  return (
    <>
      <Section title={`Fit: ${fit.name}`}>
        <ShapeSettings fit={fit} />
        <PatchSettings fit={fit} />
        <NetSettings fit={fit} />
        <Setting fit={fit} name="smoothing" label="Smoothing" hint="More is fairer; 0 is pure least squares.">
          {(control) => <NumberInput {...control} min={0} max={1e6} step={0.5} unit="×" />}
        </Setting>
        <Setting
          fit={fit}
          name="robust"
          label="Discount outliers"
          hint="Stray points are marked, and pull no more."
        >
          {(control) => <Switch {...control} />}
        </Setting>
        {fit.options.edits && (
          <Setting fit={fit} name="edits" label="Face edits" hint="They outlast a change of settings.">
            {({ value = [] }) => plural(value.length, 'edit')}
          </Setting>
        )}
      </Section>
      {hasMore && <MoreSettings fit={fit} />}
    </>
  );
}

function MoreSettings({ fit }: { fit: FitObject }): VNode {
  return (
    <Section title="More settings" folded>
      <Setting fit={fit} name="degree" label="Degree" hint="3 is smooth in curvature, and suits most CAD.">
        {(control) => <PairInput {...control} integer min={1} max={LIMITS.fitDegree.most} />}
      </Setting>
      <Setting
        fit={fit}
        name="knots"
        label="Knots"
        hint="Where the error is, evenly, or where the points are."
      >
        {(control) => <Select {...control} options={optionsOf(KNOT_RULES)} />}
      </Setting>
      <Setting
        fit={fit}
        name="rounds"
        label="Rounds"
        hint="Parameter corrections. Auto goes on while they help."
      >
        {({ value, onChange }) => (
          <NumberInput
            value={value ?? NaN}
            onChange={onChange}
            placeholder="Auto"
            integer
            min={0}
            max={LIMITS.rounds.most}
          />
        )}
      </Setting>
      <Setting fit={fit} name="holes" label="Holes" hint="Cut the scan's holes out, or cover them.">
        {(control) => <Segmented {...control} options={optionsOf(['keep', 'bridge'] as const)} />}
      </Setting>
      <Setting fit={fit} name="trim" label="Trim" hint="End the surface where the scan ends.">
        {(control) => <Switch {...control} />}
      </Setting>
    </Section>
  );
}

function ShapeSettings({ fit }: { fit: FitObject }): VNode {
  const { shape, direction } = fit.options;
  const chosen = new Set(shape === 'auto' ? fit.result?.faces.map((face) => face.shape) : []);
  const shapes = [
    { value: 'auto' as const, label: chosen.size > 0 ? `Auto: ${[...chosen].join(', ')}` : 'Auto' },
    ...optionsOf(FIT_SHAPES),
  ];
  const axis = direction?.filter(Boolean).join() === '1' ? direction.indexOf(1) : -1;
  const directions = ['Best', 'X', 'Y', 'Z'].map((label, i) => ({ label, value: i - 1 }));
  return (
    <>
      <Setting
        fit={fit}
        name="shape"
        label="Shape"
        hint={SHAPE_HINTS[chosen.size === 1 && !isOneSurface([...chosen][0]) ? [...chosen][0] : shape]}
      >
        {({ value }) => <Select value={value} onChange={(next) => changeShape(fit, next)} options={shapes} />}
      </Setting>
      {(shape === 'plane' || direction) && (
        <Setting
          fit={fit}
          name="direction"
          label="Direction"
          hint="The axis that the shape Plane projects along."
        >
          {({ onChange }) => (
            <Segmented
              value={direction && axis < 0 ? NaN : axis}
              options={directions}
              onChange={(to) =>
                onChange(to < 0 ? null : [Number(to === 0), Number(to === 1), Number(to === 2)])
              }
            />
          )}
        </Setting>
      )}
      {direction && (
        <Setting fit={fit} name="direction" label="Vector" hint="Any other direction." wide>
          {({ onChange }) => (
            <VectorInput value={direction} step={0.1} refuse={unlessDirection} onChange={onChange} />
          )}
        </Setting>
      )}
    </>
  );
}

/** The factor on the number of patches, of one press of Fewer or More. */
const PATCH_STEP = 1.5;

function PatchSettings({ fit }: { fit: FitObject }): VNode {
  const { faces = [], bodies = [] } = latestResult(fit) ?? {};
  const count = faces.filter(({ shape }) => shape === 'network').length;
  const now = fit.result && count > 0 ? ` It has ${count}.` : '';
  const hint =
    bodies.length > 1
      ? `The number that all parts share, as networks.${now}`
      : `The number to aim for.${now}`;
  return (
    <Setting fit={fit} name="patches" label="Patches" hint={hint}>
      {({ value, onChange }) => {
        const ask = (wanted: number): void => onChange(clamp(Math.round(wanted), 1, LIMITS.patches.most));
        // A layout misses its aim a little, and a step should still be felt.
        const known = [value, fit.result || !value ? count : 0].filter((n): n is number => Boolean(n));
        return (
          <>
            <IconButton
              icon={Minus}
              label="Fewer patches"
              disabled={known.length === 0}
              onClick={() => ask(Math.min(...known) / PATCH_STEP)}
            />
            <NumberInput
              value={value ?? NaN}
              onChange={onChange}
              placeholder="Auto"
              integer
              min={1}
              max={LIMITS.patches.most}
              step={10}
            />
            <IconButton
              icon={Plus}
              label="More patches"
              disabled={known.length === 0}
              onClick={() => ask(Math.max(...known) * PATCH_STEP)}
            />
          </>
        );
      }}
    </Setting>
  );
}

const FIRST_NET: Pair = [32, 32];

function NetSettings({ fit }: { fit: FitObject }): VNode {
  const { control, tolerance } = fit.options;
  const { units } = doc.value;
  const hundredth = fit.region?.length === 0 ? NaN : sizeOf(targetOf(fit)) / 100;
  const other = tolerance.percent ? tolerance.value * hundredth : tolerance.value / hundredth;
  const equal = tolerance.percent
    ? `${formatNumber(other)} ${units}`
    : `${formatNumber(other)}% of the diagonal`;
  const sheet = fit.result?.faces.find(({ shape }) => isOneSurface(shape));
  const reached = sheet && distinctNetSize(sheet.surface);
  return (
    <>
      <Setting fit={fit} name="control" label="Net" hint="Auto is as fine as the tolerance needs.">
        {({ onChange }) => (
          <Segmented
            value={control !== null}
            options={[
              { value: false, label: 'Auto' },
              { value: true, label: 'Fixed' },
            ]}
            onChange={(fixed) => onChange(fixed ? (reached ?? FIRST_NET) : null)}
          />
        )}
      </Setting>
      {control && heeds(fit, 'control') ? (
        <Setting fit={fit} name="control" label="Control points" hint="More follow the scan more closely.">
          {({ onChange }) => (
            <PairInput value={control} onChange={onChange} integer min={2} max={LIMITS.netSide.most} />
          )}
        </Setting>
      ) : (
        <>
          <Setting
            fit={fit}
            name="tolerance"
            label="Tolerance"
            hint={`The deviation allowed${other > 0 ? `: ${equal}` : ''}.`}
          >
            {({ onChange }) => (
              <>
                <NumberInput
                  value={tolerance.value}
                  step={10 ** Math.floor(Math.log10(tolerance.value) - 0.01)}
                  scales={
                    tolerance.percent
                      ? { '%': 1, ...scalesOf(units, 1 / hundredth) }
                      : { ...scalesOf(units), '%': hundredth }
                  }
                  refuse={unlessPositive}
                  onChange={(value) => onChange(statedTolerance({ value, percent: tolerance.percent }))}
                />
                <Select
                  label="unit"
                  value={tolerance.percent}
                  options={[
                    { value: true, label: '%' },
                    { value: false, label: units },
                  ]}
                  onChange={(percent) =>
                    onChange({ percent, value: Number(other.toPrecision(3)) || tolerance.value })
                  }
                />
              </>
            )}
          </Setting>
          <Setting fit={fit} name="within" label="Holds for" hint="The share of points that must meet it.">
            {(within) => <NumberInput {...within} min={1} max={100} unit="%" />}
          </Setting>
        </>
      )}
    </>
  );
}
