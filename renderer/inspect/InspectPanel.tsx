import { signal } from '@preact/signals';
import type { VNode } from 'preact';
import { LIMITS } from '../../shared/core/limits';
import type { Pair } from '../../shared/core/vector';
import { formatTotal } from '../../shared/core/words';
import type { DocumentObject } from '../../shared/document/document';
import { CommandButton } from '../app/frame/CommandButton';
import { runJob, type OutputOf } from '../app/jobs';
import { doc, selectedObjects } from '../app/store';
import { workspaceId } from '../app/workspace';
import { Field, PairInput, Segmented, Select, Slider } from '../ui/fields';
import { Readout, Section, useFolded } from '../ui/panels';
import { follower } from './derived';
import { RangeField } from './RangeField';
import {
  adjust,
  defaults,
  settings,
  shadeBy,
  SHADING_TITLES,
  shadingsOf,
  shownCurvature,
  type Shading,
} from './settings';
import { recipeOf } from './specimens';

const HINTS: Record<Shading, string> = {
  deviation: 'Orange: the scan is in front. Blue: it is behind.',
  kinds: 'The kind of surface that each face lies on.',
  plain: 'The surface in its own colour.',
  gaussian: 'Orange on domes and bowls, blue on saddles.',
  mean: 'Orange in hollows, blue on bulges.',
  k1: 'The principal curvature k1. Orange marks grooves.',
  k2: 'The principal curvature k2. Blue marks ridges.',
  zebra: 'They break at creases, and kink at curvature jumps.',
};

export function InspectPanel(): VNode {
  const { shading, zebra, isolines, strips } = settings.value;
  const usual = defaults.value;
  return (
    <Section title="Inspect">
      <Field
        label="Shading"
        hint={HINTS[shading]}
        onReset={shading !== usual.shading && (() => shadeBy(usual.shading))}
      >
        <Select
          value={shading}
          options={shadingsOf(workspaceId.value).map((value) => ({ value, label: SHADING_TITLES[value] }))}
          onChange={shadeBy}
        />
      </Field>
      <RangeField units={shownCurvature.value ? undefined : doc.value.units} />
      {shading === 'zebra' && (
        <>
          <Field
            label="Stripes"
            onReset={
              zebra.count !== usual.zebra.count &&
              (() => adjust({ zebra: { ...zebra, count: usual.zebra.count } }))
            }
          >
            <Slider
              value={zebra.count}
              min={2}
              max={60}
              onChange={(count) => adjust({ zebra: { ...zebra, count } })}
            />
          </Field>
          <Field
            label="Angle"
            onReset={zebra.angle !== 0 && (() => adjust({ zebra: { ...zebra, angle: 0 } }))}
          >
            <Slider
              value={zebra.angle}
              min={0}
              max={180}
              unit="°"
              onChange={(angle) => adjust({ zebra: { ...zebra, angle } })}
            />
          </Field>
        </>
      )}
      <Field
        label="Isolines"
        hint="Lines of constant u and of constant v."
        onReset={isolines !== usual.isolines && (() => adjust({ isolines: usual.isolines }))}
      >
        <Segmented
          value={isolines}
          options={
            [
              { value: 'none', label: 'None' },
              { value: 'knots', label: 'Knots' },
              { value: 'even', label: 'Even' },
            ] as const
          }
          onChange={(value) => adjust({ isolines: value })}
        />
      </Field>
      {isolines === 'even' && (
        <Field label="Strips" onReset={strips !== usual.strips && (() => adjust({ strips: usual.strips }))}>
          <Slider value={strips} min={2} max={100} onChange={(value) => adjust({ strips: value })} />
        </Field>
      )}
    </Section>
  );
}

/** The surface that was selected last, or else the last visible one. A scan counts only if it is selected. */
export function measuredObject(): DocumentObject | undefined {
  const shown = doc.value.objects.filter(({ visible, kind }) => visible && kind !== 'scan');
  return [...shown, ...selectedObjects.value].findLast((object) => recipeOf(object));
}

export const tableSamples = signal<Pair>([50, 50]);

export function MeasurePanel(): VNode | null {
  const object = measuredObject();
  // Folded, it costs nothing while a surface is being shaped.
  return object ? (
    <Section title="Area and volume" folded>
      <Measures object={object} />
      <Field label="Table grid" hint="The probe's values over the whole domain, as CSV.">
        <PairInput
          value={tableSamples.value}
          integer
          min={2}
          max={Math.sqrt(LIMITS.probes.most)}
          onChange={(value) => (tableSamples.value = value)}
        />
      </Field>
      <CommandButton command="inspect.table" />
    </Section>
  ) : null;
}

const measured = follower<OutputOf<'measure'>>('measure');

function Measures({ object }: { object: DocumentObject }): VNode {
  const recipe = useFolded() ? undefined : recipeOf(object);
  const measures =
    recipe &&
    measured.follow(object.id, recipe.keys, (options) => runJob('measure', recipe.source(), options));
  const { units } = doc.value;
  const written = (value: number | undefined, power: string): string =>
    !measures?.current
      ? '…'
      : value === undefined
        ? 'not closed'
        : `${formatTotal(value, 6)} ${units}${power}`;
  return (
    <Readout
      rows={[
        ['Object', object.name],
        ['Area', written(measures?.value.area, '²')],
        ['Volume', written(measures?.value.volume, '³')],
      ]}
    />
  );
}
