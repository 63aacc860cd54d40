import { useSignal } from '@preact/signals';
import { RotateCcw } from 'lucide-preact';
import { createContext, type ComponentChildren, type VNode } from 'preact';
import { useContext, useEffect, useId, useReducer, useRef, useState } from 'preact/hooks';
import { toFailure } from '../../shared/core/errors';
import { clamp, type Pair, type Vec3 } from '../../shared/core/vector';
import { capitalized, formatNumber } from '../../shared/core/words';
import { IconButton } from './buttons';
import { parseQuantity, scalesOf, type Scales } from './quantity';

/** Lets the controls in a field take their accessible name and description from it. */
const FieldContext = createContext<{ label?: string; hintId?: string }>({});

function useNaming(own?: string): { 'aria-label': string; 'aria-describedby'?: string } {
  const { label, hintId } = useContext(FieldContext);
  return { 'aria-label': [label, own].filter(Boolean).join(' '), 'aria-describedby': hintId };
}

interface FieldProps {
  label: string;
  /** One line on what the setting does. */
  hint?: string;
  /** Shows a reset button. Give it only while the value differs from the default. */
  onReset?: (() => void) | false;
  /** Puts the control under the label, at full width. */
  wide?: boolean;
  children: ComponentChildren;
}

/** One setting: a label, a control, an explanation and a reset. */
export function Field({ label, hint, onReset, wide, children }: FieldProps): VNode {
  const hintId = useId();
  return (
    <div class={wide ? 'field wide' : 'field'}>
      <div class="field-label">
        <span>{label}</span>
        {onReset && <IconButton icon={RotateCcw} label={`Reset ${label.toLowerCase()}`} onClick={onReset} />}
      </div>
      <div class="field-control">
        <FieldContext.Provider value={{ label, hintId: hint && hintId }}>{children}</FieldContext.Provider>
      </div>
      {hint && (
        <p class="hint" id={hintId}>
          {hint}
        </p>
      )}
    </div>
  );
}

interface ControlProps<Value> {
  value: Value;
  onChange: (value: Value) => void;
  /** Its accessible name, after that of the field around it. */
  label?: string;
  disabled?: boolean;
}

interface Limits {
  /** A number beyond these is brought to them, with a message. */
  min?: number;
  max?: number;
  /** What the arrow keys add. */
  step?: number;
  integer?: boolean;
  /** Shown after the number. Others of its kind may be typed, and are converted. */
  unit?: string;
  /** What may be typed, where that does not follow from `unit`. */
  scales?: Scales;
}

/** Says why a value cannot be taken, if it cannot. */
interface Refusing<Value> {
  refuse?: (value: Value) => string | false | undefined;
}

type NumberProps = ControlProps<number> & Limits & Refusing<number>;

export const unlessPositive = (value: number): string | false => value <= 0 && 'It must be more than 0.';

export const unlessDirection = (vector: Vec3): string | false =>
  !vector.some(Boolean) && 'A direction cannot be 0, 0, 0. Set another of the three first.';

const COMPLAINT_MILLISECONDS = 6000;

/**
 * Takes effect on Enter, on leaving, or with the arrow keys. It reads arithmetic and units, and says what was wrong
 * with anything that it does not take as typed. NaN shows the placeholder.
 */
export function NumberInput(props: NumberProps & { prefix?: string; placeholder?: string }): VNode {
  const { value, onChange, min = -Infinity, max = Infinity, step = 1, integer, unit, prefix } = props;
  // A signal, since `onChange` may take the focus away before the next render, and the number must not be entered twice.
  const draft = useSignal<string | undefined>(undefined);
  const [complaint, setComplaint] = useState<{ text: string }>();
  const box = useRef<HTMLLabelElement>(null);
  useEffect(() => {
    // Not once the field is left: that would shift what the user is clicking.
    if (box.current?.matches(':focus-within'))
      box.current.querySelector('.complaint')?.scrollIntoView({ block: 'nearest' });
    const timer = complaint && setTimeout(() => setComplaint(undefined), COMPLAINT_MILLISECONDS);
    return () => clearTimeout(timer);
  }, [complaint]);

  const complain = (text: string | false | undefined): void => setComplaint(text ? { text } : undefined);
  const written = (number: number): string => `${formatNumber(number, 9)} ${unit ?? ''}`.trim();
  const commit = (number: number): void => {
    const allowed = clamp(integer ? Math.round(number) : number, min, max);
    const refusal = props.refuse?.(allowed);
    if (refusal) return complain(refusal);
    const limit = number < min ? `The least is ${written(min)}.` : `The most is ${written(max)}.`;
    complain(allowed !== number && (number < min || number > max ? limit : `Rounded to ${allowed}.`));
    draft.value = undefined;
    if (allowed !== value) onChange(allowed);
  };
  /** What is wrong stays in the field, to be put right. */
  const enter = (steps = 0): void => {
    const text = draft.peek()?.trim();
    if (!text && !steps) return void (draft.value = undefined);
    let typed: number;
    try {
      typed = text ? parseQuantity(text, props.scales ?? scalesOf(unit)) : value || 0;
    } catch (error) {
      return complain(toFailure(error).message);
    }
    commit(steps ? Number((typed + steps * step).toPrecision(12)) : typed);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const direction = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    if (direction) enter(direction * (event.shiftKey ? 10 : 1));
    else if (event.key === 'Enter' && draft.peek() !== undefined) enter();
    else if (event.key === 'Escape' && draft.peek() !== undefined) type(undefined);
    else return;
    event.preventDefault();
  };
  const type = (text: string | undefined): void => {
    draft.value = text;
    complain(false);
  };
  return (
    <label class="number" ref={box}>
      {prefix && <span class="affix">{prefix}</span>}
      <input
        {...useNaming(props.label ?? prefix)}
        autocomplete="off"
        spellcheck={false}
        disabled={props.disabled}
        placeholder={props.placeholder}
        aria-invalid={draft.value !== undefined && complaint !== undefined}
        value={draft.value ?? (Number.isNaN(value) ? '' : formatNumber(value, 9))}
        onInput={(event) => type(event.currentTarget.value)}
        onFocus={(event) => event.currentTarget.select()}
        onBlur={() => {
          enter();
          draft.value = undefined;
        }}
        onKeyDown={onKeyDown}
      />
      {unit && <span class="affix">{unit}</span>}
      {complaint && (
        <span class="complaint" role="alert">
          {complaint.text}
        </span>
      )}
    </label>
  );
}

/** A number for u and one for v. */
export function PairInput({ value: [u, v], onChange, ...rest }: ControlProps<Pair> & Limits): VNode {
  return (
    <>
      <NumberInput {...rest} prefix="u" value={u} onChange={(number) => onChange([number, v])} />
      <NumberInput {...rest} prefix="v" value={v} onChange={(number) => onChange([u, number])} />
    </>
  );
}

/** x, y and z. It needs a wide field, and even that has no room to show the unit three times. */
export function VectorInput(props: ControlProps<Vec3> & Limits & Refusing<Vec3>): VNode {
  const { value, onChange, refuse, unit, ...rest } = props;
  const [x, y, z] = value;
  const part = (prefix: string, now: number, whole: (number: number) => Vec3): VNode => (
    <NumberInput
      scales={scalesOf(unit)}
      {...rest}
      prefix={prefix}
      value={now}
      refuse={(number) => refuse?.(whole(number))}
      onChange={(number) => onChange(whole(number))}
    />
  );
  return (
    <>
      {part('x', x, (number) => [number, y, z])}
      {part('y', y, (number) => [x, number, z])}
      {part('z', z, (number) => [x, y, number])}
    </>
  );
}

/** A slider with its number beside it. It reports every move. */
export function Slider(props: NumberProps & { min: number; max: number }): VNode {
  const { value, onChange, min, max, step = 1, label } = props;
  return (
    <div class="slider">
      <input
        {...useNaming(label)}
        type="range"
        min={min}
        max={max}
        step={step}
        value={value}
        disabled={props.disabled}
        style={{ '--filled': `${clamp((100 * (value - min)) / (max - min), 0, 100)}%` }}
        onInput={(event) => onChange(event.currentTarget.valueAsNumber)}
      />
      <NumberInput integer={Number.isInteger(step)} {...props} label={label ? `${label} value` : 'value'} />
    </div>
  );
}

/** `onChange`, and then a render: the browser has changed the control, and the owner of the value may not follow. */
function useChange<Value>(onChange: (value: Value) => void): (value: Value) => void {
  const [, render] = useReducer<number, void>((count) => count + 1, 0);
  return (value) => {
    onChange(value);
    render();
  };
}

interface ChoiceProps<Value> extends ControlProps<Value> {
  options: readonly { value: Value; label: string; disabled?: boolean }[];
}

export function Select<Value>({ value, onChange, options, label, disabled }: ChoiceProps<Value>): VNode {
  const change = useChange(onChange);
  return (
    <select
      {...useNaming(label)}
      disabled={disabled}
      value={String(value)}
      onChange={(event) => change(options[event.currentTarget.selectedIndex].value)}
    >
      {options.map((option) => (
        <option value={String(option.value)} disabled={option.disabled}>
          {option.label}
        </option>
      ))}
    </select>
  );
}

/** A few short choices side by side. */
export function Segmented<Value>({ value, onChange, options, label, disabled }: ChoiceProps<Value>): VNode {
  const name = useId();
  const change = useChange(onChange);
  return (
    <div class="segmented" role="radiogroup" {...useNaming(label)}>
      {options.map((option) => (
        <label>
          <input
            type="radio"
            name={name}
            checked={option.value === value}
            disabled={disabled || option.disabled}
            onChange={() => change(option.value)}
          />
          {option.label}
        </label>
      ))}
    </div>
  );
}

export function Switch({ value, onChange, label, disabled }: ControlProps<boolean>): VNode {
  const change = useChange(onChange);
  return (
    <input
      {...useNaming(label)}
      class="switch"
      type="checkbox"
      role="switch"
      checked={value}
      disabled={disabled}
      onChange={(event) => change(event.currentTarget.checked)}
    />
  );
}

/** `#rrggbb`. It reports once, when the picker closes. */
export function ColorInput({ value, onChange, label }: ControlProps<string>): VNode {
  return (
    <input
      {...useNaming(label)}
      type="color"
      value={value}
      onChange={(event) => onChange(event.currentTarget.value)}
    />
  );
}

/** Options that are labelled by their own values. */
export function optionsOf<Value extends string>(values: readonly Value[]): { value: Value; label: string }[] {
  return values.map((value) => ({ value, label: capitalized(value) }));
}
