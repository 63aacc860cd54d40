import type { Signal } from '@preact/signals';
import type { VNode } from 'preact';
import { isCurve, isSurface } from '../../../shared/document/build';
import { referencesOf } from '../../../shared/document/edit';
import { CommandButton } from '../../app/frame/CommandButton';
import { doc, selectedObjects } from '../../app/store';
import { ButtonRow } from '../../ui/buttons';
import { Field, NumberInput, Segmented, Switch } from '../../ui/fields';
import { Placeholder, Section } from '../../ui/panels';
import { standardViewOf } from '../../viewport/views';
import { currentCurve } from './actions';
import { OVERLAY_NAMES, SNAP_NAMES } from './commands';
import { CurveSection, CurveSize, PointSection } from './CurvePanel';
import { OutlineSection } from './OutlinePanel';
import { axesOf, AXIS_NAMES } from './snapping';
import { chosenAxis, drawingAxis, drawingLevel, drawingType, isEmpty, overlays, pen, snaps } from './state';
import { SurfacePanel } from './SurfacePanel';
import { Verdict } from './Verdict';

export function Properties(): VNode {
  const selected = selectedObjects.value.at(-1);
  const curve = currentCurve();
  // Whoever edits a curve is shaping the surface that is built from it.
  const surfaces = doc.value.objects.filter(isSurface);
  const surface =
    surfaces.find((object) => object === selected) ??
    surfaces.findLast((object) => selected && referencesOf(object).includes(selected.id));

  return (
    <>
      {isEmpty.value && <Start />}
      {drawingType.value && <PlaneSection />}
      {!isEmpty.value && !selected && !pen.value && (
        <Placeholder>Click a curve, one of its points or a surface to edit it.</Placeholder>
      )}
      {selected && !surface && isCurve(selected) && <NextStep />}
      {surface && <Verdict key={`verdict ${surface.id}`} object={surface} />}
      {curve?.shape.type === 'outline' && !pen.value && <OutlineSection curve={curve} shape={curve.shape} />}
      {curve && curve.shape.type !== 'circle' && !pen.value && <PointSection curve={curve} />}
      {curve && curve === selected && <CurveSection curve={curve} />}
      {selected?.kind === 'spline' && selected.curve && (
        <Section title="Curve">
          <CurveSize id={selected.id} />
        </Section>
      )}
      {surface && <SurfacePanel key={surface.id} object={surface} />}
      {curve && curve !== selected && <CurveSection curve={curve} />}
      {doc.value.stage?.camera && <StageSection />}
      {!drawingType.value && <PlaneSection />}
      <Switches title="Snapping" state={snaps} names={SNAP_NAMES} />
      <Switches title="Overlays" state={overlays} names={OVERLAY_NAMES} />
    </>
  );
}

function Start(): VNode {
  return (
    <Section title="Start a model">
      <ol class="steps">
        <li>
          In the left view, click along one side of a vase or a glass. Begin on the upright axis to give it a
          bottom.
        </li>
        <li>Press Revolve.</li>
        <li>Drag the points until you like it, then Export.</li>
      </ol>
      <p class="hint">For a tube, draw a path or add a knot or a helix from the toolbar, and press Sweep.</p>
      <p class="hint">
        For a bracket, press L, type its corners as 40,25 and Enter, draw circles for its holes, and press
        Extrude.
      </p>
    </Section>
  );
}

/** The flat view turns to face the plane. */
function PlaneSection(): VNode {
  const { up } = doc.value.view;
  const choose = (axis: number): void => {
    chosenAxis.value = axis;
    drawingLevel.value = 0;
  };
  const frontTopRight = up === 'z' ? [1, 2, 0] : [2, 1, 0];
  const options = frontTopRight.map((value) => ({ value, label: standardViewOf(AXIS_NAMES[value], up) }));
  const [x, y] = axesOf({ across: drawingAxis.value }).map((axis) => AXIS_NAMES[axis]);
  return (
    <Section title="Drawing plane">
      <Field label="Draw in" hint={`Two typed numbers are ${x} and ${y}.`} wide>
        <Segmented value={drawingAxis.value} options={options} onChange={choose} />
      </Field>
      <Field label={`At ${AXIS_NAMES[drawingAxis.value]}`} hint="Where the next curve begins.">
        <NumberInput
          value={drawingLevel.value}
          unit={doc.value.units}
          onChange={(level) => (drawingLevel.value = level)}
        />
      </Field>
    </Section>
  );
}

function NextStep(): VNode {
  return (
    <Section title="Make a surface">
      <ButtonRow>
        <CommandButton command="model.revolve" label="Revolve" look="outlined" />
        <CommandButton command="model.sweep" label="Sweep" look="outlined" />
        <CommandButton command="model.extrude" label="Extrude" look="outlined" />
        <CommandButton command="model.loft" label="Loft" look="outlined" />
      </ButtonRow>
      <p class="hint">
        A sweep moves the smaller of two curves along the other. An extrusion takes the curves inside an
        outline as holes. A loft passes through the selected curves.
      </p>
    </Section>
  );
}

function StageSection(): VNode {
  return (
    <Section title="Scene">
      <ButtonRow>
        <CommandButton command="model.stageView" label="View from its camera" look="outlined" />
        <CommandButton command="model.stagePicture" label="Save its picture…" look="outlined" />
      </ButtonRow>
    </Section>
  );
}

function Switches<Key extends string>({
  title,
  state,
  names,
}: {
  title: string;
  state: Signal<Record<Key, boolean>>;
  names: Record<Key, string>;
}): VNode {
  return (
    <Section title={title}>
      {(Object.keys(names) as Key[]).map((key) => (
        <Field key={key} label={names[key]}>
          <Switch
            value={state.value[key]}
            onChange={(on) => (state.value = { ...state.peek(), [key]: on })}
          />
        </Field>
      ))}
    </Section>
  );
}
