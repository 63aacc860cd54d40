// The Measure tool, and the measurements that the document keeps, drawn and listed.
import { computed, signal } from '@preact/signals';
import { Trash2 } from 'lucide-preact';
import type { VNode } from 'preact';
import { flattenPoints } from '../../shared/core/vector';
import { formatNumber } from '../../shared/core/words';
import { PICKS, type Anchor, type Measurement } from '../../shared/document/document';
import { findObject, keepObjects, withMeasurements } from '../../shared/document/edit';
import { gaugePoints, type GaugeReading } from '../../shared/document/measure';
import { runJob } from '../app/jobs';
import { doc, edit } from '../app/store';
import { follower, memoized } from '../inspect/derived';
import { Button, ButtonRow, IconButton } from '../ui/buttons';
import { Field, Segmented } from '../ui/fields';
import { Section } from '../ui/panels';
import type { Drawable } from '../viewport/scene';
import { AXIS_NAMES } from '../workspaces/model/snapping';
import { ToolPanel } from './panels';
import { dropPicks, hovered, pickingTool, pickMarks, picks, type Mode } from './state';

type Kind = Measurement['kind'];

const KINDS: Record<Kind, { title: string; explanation: string; steps: string[] }> = {
  distance: {
    title: 'Distance',
    explanation: 'Between two points. They snap to corners nearby, unless Alt is held.',
    steps: ['Click the first point', 'Click the second point'],
  },
  angle: {
    title: 'Angle',
    explanation: 'At the second of three points.',
    steps: ['Click a point on one arm', 'Click the corner', 'Click a point on the other arm'],
  },
  radius: {
    title: 'Radius',
    explanation: 'Of the cylinder, cone, sphere or fillet that fits best around a point.',
    steps: ['Click a round face'],
  },
  girth: {
    title: 'Girth',
    explanation: 'The length of the outline through a point, along the surface.',
    steps: ['Click where the outline is to pass'],
  },
  thickness: {
    title: 'Wall',
    explanation: 'The thickness from a point straight in to the other side.',
    steps: ['Click the wall'],
  },
};

const kind = signal<Kind>('distance');
const axis = signal<Measurement['axis']>(undefined);

const measurementOf = (anchors: readonly Anchor[]): Measurement => ({
  kind: kind.peek(),
  picks: anchors,
  ...(kind.peek() === 'girth' && axis.peek() && { axis: axis.peek() }),
});

function change(label: string, changed: (measurements: readonly Measurement[]) => Measurement[]): void {
  edit(label, (document) => withMeasurements(document, changed(document.measurements ?? [])));
}

/** A figure, why there is none, or undefined while it is worked out. */
type Outcome = GaugeReading | string | undefined;

const gauged = follower<Map<Measurement, Outcome>>('gauge');
const gaugedPoints = memoized(gaugePoints);

function outcomeOf(measurement: Measurement): Outcome {
  const direct = gaugedPoints(measurement);
  if (direct) return direct;
  const id = measurement.picks[0].object;
  const document = keepObjects(doc.value, [id]);
  const measurements = (document.measurements ?? []).filter(
    (each) => PICKS[each.kind] === 1 && each.picks[0].object === id,
  );
  const answer = gauged.follow(id, [...document.objects, ...measurements], async (options) => {
    const outcomes = await runJob('gauge', { document, id, measurements }, options);
    return outcomes && new Map(measurements.map((each, i) => [each, outcomes[i]]));
  });
  return answer?.value.get(measurement);
}

const readings = computed(() =>
  (doc.value.measurements ?? []).map((measurement) => ({ measurement, outcome: outcomeOf(measurement) })),
);

const written = (of: Kind, { value }: GaugeReading): string =>
  formatNumber(value, 4) + (of === 'angle' ? '°' : ` ${doc.value.units}`);

const shapeOf = memoized(({ line }: GaugeReading, { picks: anchors }: Measurement) => ({
  line: flattenPoints(line),
  points: flattenPoints(
    anchors.length > 1 ? anchors.map(({ point }) => point) : line.length === 2 ? line : [anchors[0].point],
  ),
}));

function drawn(name: string, measurement: Measurement, outcome: GaugeReading): Drawable[] {
  const { line, points } = shapeOf(outcome, measurement);
  const look = { color: 'ink', onTop: true, guide: true } as const;
  const text = (measurement.kind === 'radius' ? 'R ' : '') + written(measurement.kind, outcome);
  const whole = {
    ...look,
    kind: 'lines',
    id: `${name} line`,
    positions: line,
    width: 1.75,
    cased: true,
  } as const;
  // Of a girth, the part behind the surface is faint.
  const front = { ...whole, id: `${name} front`, onTop: false, width: 2.25, lift: outcome.value / 100 };
  return [
    ...(measurement.kind === 'girth' ? [{ ...whole, opacity: 0.25, cased: false }, front] : [whole]),
    { ...look, kind: 'points', id: `${name} ends`, positions: points, size: 7 },
    { ...look, kind: 'label', id: `${name} label`, position: outcome.label, text },
  ];
}

/** Those whose objects are all shown. */
export const measurementDrawables = computed(() =>
  readings.value.flatMap(({ measurement, outcome }, i) => {
    const isShown = measurement.picks.every(({ object }) => findObject(doc.value, object)?.visible);
    return isShown && typeof outcome === 'object' ? drawn(`measurement ${i + 1}`, measurement, outcome) : [];
  }),
);

export function Measurements(): VNode | null {
  if (readings.value.length === 0) return null;
  const remove = (gone: Measurement): void =>
    change('Delete measurement', (all) => all.filter((each) => each !== gone));
  return (
    <Section title="Measurements">
      <ul class="measurements" aria-label="Measurements">
        {readings.value.map(({ measurement, outcome }) => {
          const { title } = KINDS[measurement.kind];
          const names = new Set(measurement.picks.map(({ object }) => findObject(doc.value, object)?.name));
          return (
            <li>
              <span>{title}</span>
              <b>{typeof outcome === 'object' ? written(measurement.kind, outcome) : outcome ? '–' : '…'}</b>
              <IconButton
                icon={Trash2}
                label={`Delete this ${title.toLowerCase()}`}
                onClick={() => remove(measurement)}
              />
              <p class="hint">{typeof outcome === 'string' ? outcome : [...names].join(', ')}</p>
            </li>
          );
        })}
      </ul>
      {readings.value.length > 1 && (
        <ButtonRow>
          <Button onClick={() => change('Delete measurements', () => [])}>Delete all</Button>
        </ButtonRow>
      )}
    </Section>
  );
}

function Panel(): VNode {
  return (
    <>
      <ToolPanel title="Measure">
        <Field label="What" hint={KINDS[kind.value].explanation} wide>
          <Segmented
            value={kind.value}
            options={(Object.keys(KINDS) as Kind[]).map((value) => ({ value, label: KINDS[value].title }))}
            onChange={(value) => {
              dropPicks();
              kind.value = value;
            }}
          />
        </Field>
        {kind.value === 'girth' && (
          <Field label="Around" hint="Auto is square to the way that the limb or tube runs there." wide>
            <Segmented
              value={axis.value}
              options={[undefined, ...AXIS_NAMES].map((value) => ({
                value,
                label: value?.toUpperCase() ?? 'Auto',
              }))}
              onChange={(value) => (axis.value = value)}
            />
          </Field>
        )}
      </ToolPanel>
      <Measurements />
    </>
  );
}

/** The figure that a click would give, where the points alone decide it. */
function preview(): Drawable[] {
  const anchors = [...picks.value, ...(hovered.value ? [hovered.value] : [])];
  const measurement = measurementOf(anchors);
  const outcome = anchors.length === PICKS[kind.value] && gaugePoints(measurement);
  return outcome ? drawn('measuring', measurement, outcome) : pickMarks();
}

export const measureMode: Mode = {
  tool: () =>
    pickingTool(PICKS[kind.value], (picked) =>
      change(`Measure ${kind.peek()}`, (all) => [...all, measurementOf(picked)]),
    ),
  scene: (scene) => ({
    ...scene,
    drawables: [...scene.drawables, ...preview()],
    hint: `${KINDS[kind.value].steps[picks.value.length]} · Esc when done`,
  }),
  Panel,
  cancel: dropPicks,
};
