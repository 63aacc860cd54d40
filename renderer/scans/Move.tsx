// The Move tool: the gizmo, the same by numbers, aligning and mirroring.
import { signal } from '@preact/signals';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { diagonalOf } from '../../shared/core/bounds';
import { rotation } from '../../shared/core/transform';
import { AXES, scale, subtract, type Vec3 } from '../../shared/core/vector';
import { listFirst } from '../../shared/core/words';
import { attempt } from '../app/notices';
import { doc, select, toggleSelected } from '../app/store';
import { Button, ButtonRow } from '../ui/buttons';
import { Field, NumberInput, Segmented, unlessPositive, VectorInput } from '../ui/fields';
import { Readout, Section } from '../ui/panels';
import type { Tool } from '../viewport/tool';
import { AXIS_NAMES } from '../workspaces/model/snapping';
import { dragGizmo, gizmoDrawables, hoveredHandle, hoverGizmo, underDrag } from './gizmo';
import {
  about,
  alignAutomatically,
  alignBy,
  displaced,
  extent,
  mirror,
  moveBy,
  moving,
  putBack,
  scaleBy,
  stance,
  takeStance,
  type Datum,
} from './moving';
import { describeSides, roundedTo, ToolPanel } from './panels';
import { anchorUnder, dropPicks, pickingTool, pickMarks, picks, type Mode } from './state';

/** What is being picked to align by. */
const datum = signal<Datum | undefined>(undefined);

const DATUMS: Record<Datum, { label: string; steps: string[] }> = {
  face: { label: 'Face', steps: ['Click the flat face that is to lie on z = 0'] },
  axis: { label: 'Axis', steps: ['Click the hole, shaft or cone whose axis is to be z'] },
  points: {
    label: '3 points',
    steps: [
      'Click the new origin',
      'Click a point on the new x axis',
      'Click a third point of z = 0, on the side of y',
    ],
  },
};

function choose(by: Datum | undefined): void {
  dropPicks();
  datum.value = by;
}

const gizmoTool: Tool = {
  hover: hoverGizmo,
  press: dragGizmo,
  click(pointer) {
    const id = anchorUnder(pointer, true)?.object;
    if (id !== undefined && (pointer.shift || pointer.control)) toggleSelected(id);
    else if (id !== undefined) select([id]);
  },
};

function Placement(): VNode | null {
  const { units } = doc.value;
  if (!stance.value || !extent.value) return null;
  const { centre, angles } = stance.value;
  const size = diagonalOf(extent.value);
  const shown = (vector: Vec3, whole: number): Vec3 => [
    roundedTo(vector[0], whole),
    roundedTo(vector[1], whole),
    roundedTo(vector[2], whole),
  ];
  // Only the number that was typed changes; the others keep the digits that are not shown.
  const typed = (exact: Vec3, whole: number, [x, y, z]: Vec3): Vec3 => {
    const keep = (value: number, c: number): number =>
      value === roundedTo(exact[c], whole) ? exact[c] : value;
    return [keep(x, 0), keep(y, 1), keep(z, 2)];
  };
  return (
    <>
      <Field label="Centre" hint={`In ${units}. Turns are about this point.`} wide>
        <VectorInput
          value={shown(centre, size)}
          unit={units}
          step={10 ** Math.round(Math.log10(size || 100) - 2.5)}
          onChange={(value) => takeStance('Move', { centre: typed(centre, size, value) })}
        />
      </Field>
      <Field label="Turn" hint="Degrees about x, then y, then z." wide>
        <VectorInput
          value={shown(angles, 360)}
          unit="°"
          step={5}
          onChange={(value) => takeStance('Turn', { angles: typed(angles, 360, value) })}
        />
      </Field>
      <Field label="Scale by">
        <NumberInput prefix="×" label="" value={1} step={0.01} refuse={unlessPositive} onChange={scaleBy} />
      </Field>
      <Readout rows={[['Size', describeSides(subtract(extent.value.max, extent.value.min), units)]]} />
      <ButtonRow>
        <Button
          title="Half a turn about x"
          onClick={() => moveBy('Turn over', about(centre, rotation(AXES[0], 180)))}
        >
          Turn over
        </Button>
        {displaced.value.length > 0 && (
          <Button title="To where its file had it" onClick={putBack}>
            Put back
          </Button>
        )}
      </ButtonRow>
    </>
  );
}

function Align(): VNode {
  return (
    <Section title="Align">
      <ButtonRow>
        <Button
          onClick={() => {
            choose(undefined);
            void attempt(alignAutomatically);
          }}
        >
          Align automatically
        </Button>
      </ButtonRow>
      <p class="hint">
        It stands on its flat base, or with its longest side along z. Or pick what to align by:
      </p>
      <ButtonRow>
        {(Object.keys(DATUMS) as Datum[]).map((by) => (
          <Button
            key={by}
            pressed={datum.value === by}
            onClick={() => choose(datum.peek() === by ? undefined : by)}
          >
            {DATUMS[by].label}
          </Button>
        ))}
      </ButtonRow>
    </Section>
  );
}

function Mirror(): VNode {
  const [axis, setAxis] = useState(0);
  const [given, setGiven] = useState<number>();
  const position = given ?? stance.value?.centre[axis] ?? 0;
  const plane = { point: scale(AXES[axis], position), normal: AXES[axis] };
  return (
    <Section title="Mirror">
      <Field label="Across">
        <Segmented
          value={axis}
          options={AXIS_NAMES.map((name, value) => ({ value, label: name.toUpperCase() }))}
          onChange={setAxis}
        />
      </Field>
      <Field label="Mirror at" onReset={given !== undefined && (() => setGiven(undefined))}>
        <NumberInput value={given ?? NaN} placeholder="Centre" unit={doc.value.units} onChange={setGiven} />
      </Field>
      <ButtonRow>
        <Button onClick={() => void attempt(() => mirror(plane, false))}>Mirror</Button>
        <Button onClick={() => void attempt(() => mirror(plane, true))}>Mirror a copy</Button>
      </ButtonRow>
    </Section>
  );
}

function Panel(): VNode {
  const names = moving.value.map(({ name }) => name);
  return (
    <>
      <ToolPanel title="Move">
        <p class="hint">Moves {listFirst(names.slice(0, 3), names.length)}.</p>
        <Placement />
      </ToolPanel>
      <Mirror />
      <Align />
    </>
  );
}

export const moveMode: Mode = {
  tool() {
    const by = datum.value;
    if (!by) return { ...gizmoTool, cursor: hoveredHandle.value && 'grab' };
    return pickingTool(DATUMS[by].steps.length, (picked) => {
      choose(undefined);
      void attempt(() => alignBy(by, picked));
    });
  },
  scene: (scene) => ({
    ...scene,
    drawables: [...underDrag(scene.drawables), ...(datum.value ? pickMarks() : gizmoDrawables.value)],
    hint: datum.value
      ? DATUMS[datum.value].steps[picks.value.length]
      : 'Drag an arrow or a ring · Shift snaps · Esc when done',
  }),
  Panel,
  cancel() {
    const was = datum.peek();
    hoverGizmo(undefined);
    choose(undefined);
    return was !== undefined;
  },
};
