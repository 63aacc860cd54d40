import type { VNode } from 'preact';
import type { Units } from '../../shared/core/units';
import { Field, NumberInput, unlessPositive } from '../ui/fields';
import { scene } from '../viewport/views';
import { adjust, settings } from './settings';

/** The reach of the colour scale on screen, if there is one. It has `units` if it is a length. */
export function RangeField({ units }: { units?: Units }): VNode | null {
  const { legend } = scene.value;
  if (!legend || legend.entries) return null;
  return (
    <Field
      label="Range"
      hint="Values beyond it take the end colours."
      onReset={settings.value.limit !== undefined && (() => adjust({ limit: undefined }))}
    >
      <NumberInput
        prefix="±"
        label=""
        value={legend.range[1]}
        step={legend.range[1] / 10}
        unit={units}
        refuse={unlessPositive}
        onChange={(value) => adjust({ limit: value })}
      />
    </Field>
  );
}
