import type { VNode } from 'preact';
import { boundsOf, centreOf } from '../../../shared/core/bounds';
import { LIMITS } from '../../../shared/core/limits';
import { add, flattenPoints, subtract, type Vec3 } from '../../../shared/core/vector';
import { formatNumber, formatTotal, plural } from '../../../shared/core/words';
import { measureTrack } from '../../../shared/construct/figure';
import { curveTrack } from '../../../shared/document/build';
import type { CurveObject, ObjectId } from '../../../shared/document/document';
import { updateObject } from '../../../shared/document/edit';
import {
  moveGrips,
  pointsOf,
  tangentAt,
  withSmoothness,
  type PlacedGrip,
} from '../../../shared/document/grips';
import { restyle, setClosed, shapeOn } from '../../../shared/document/reshape';
import {
  DEFAULT_STEPS,
  trackOf,
  type BSpline,
  type CircleShape,
  type PointShape,
  type Shape,
} from '../../../shared/document/shape';
import { CommandButton } from '../../app/frame/CommandButton';
import { attempt } from '../../app/notices';
import { doc, edit } from '../../app/store';
import { memoized } from '../../inspect/derived';
import { ButtonRow } from '../../ui/buttons';
import { Field, NumberInput, Segmented, Select, Switch, unlessDirection, VectorInput } from '../../ui/fields';
import { Readout, Section } from '../../ui/panels';
import { tryBuilding } from './geometry';
import { KINDS, TYPES } from './kinds';
import { editShape, pen, pick, picked } from './state';

type Reshape = (label: string, shape: Shape) => void;

export const MOST_STEPS = 2000;

const reshaperOf =
  ({ id }: CurveObject): Reshape =>
  (label, shape) =>
    void attempt(() => editShape(label, id, shape));

export function CurveSection({ curve }: { curve: CurveObject }): VNode {
  const { id, shape } = curve;
  const reshape = reshaperOf(curve);
  return (
    <Section title="Curve">
      {shape.type === 'circle' ? (
        <CircleFields shape={shape} reshape={reshape} />
      ) : (
        <ShapeFields id={id} shape={shape} reshape={reshape} />
      )}
      <StepsField curve={curve} label="Steps" />
      <CurveSize id={id} />
      <ButtonRow>
        <CommandButton command="model.reverse" label="Reverse" look="outlined" />
        {shape.type !== 'circle' && <CommandButton command="model.extend" label="Draw on" look="outlined" />}
      </ButtonRow>
    </Section>
  );
}

const sizeOf = memoized(measureTrack);

export function CurveSize({ id }: { id: ObjectId }): VNode | null {
  const { units } = doc.value;
  const size = tryBuilding(() => sizeOf(curveTrack(doc.value, id))).result;
  if (!size) return null;
  const rows: [string, string][] = [['Length', `${formatNumber(size.length, 5)} ${units}`]];
  if (size.area !== undefined) rows.push(['Area', `${formatTotal(size.area, 5)} ${units}²`]);
  return <Readout rows={rows} />;
}

export function StepsField({
  curve: { id, shape, steps },
  label,
}: {
  curve: CurveObject;
  label: string;
}): VNode {
  const usual = DEFAULT_STEPS[shape.type];
  const set = (value: number): void =>
    edit('Change steps', (document) => updateObject<CurveObject>(document, id, { steps: value }));
  return (
    <Field
      label={label}
      hint={`Mesh segments ${shape.type === 'circle' ? 'around the circle' : 'for each piece of the curve'}.`}
      onReset={steps !== usual && (() => set(usual))}
    >
      <NumberInput
        value={steps}
        onChange={set}
        integer
        min={shape.type === 'circle' ? 3 : 1}
        max={MOST_STEPS}
      />
    </Field>
  );
}

function ShapeFields({ id, shape, reshape }: { id: number; shape: PointShape; reshape: Reshape }): VNode {
  const changeKind = (type: PointShape['type']): void => {
    const changed = shapeOn(type, shape.points, shape.closed);
    trackOf(changed, 1);
    edit('Change kind of curve', (document) =>
      updateObject<CurveObject>(document, id, { shape: changed, steps: DEFAULT_STEPS[type] }),
    );
    if (pen.peek()) pen.value = { type, id };
  };
  const options = TYPES.filter((type) => type !== 'circle').map((value) => ({
    value,
    label: KINDS[value].name,
  }));
  return (
    <>
      <Field label="Kind" hint={KINDS[shape.type].hint}>
        <Select value={shape.type} options={options} onChange={(type) => attempt(() => changeKind(type))} />
      </Field>
      {shape.type === 'bspline' ? (
        <BSplineFields shape={shape} reshape={reshape} />
      ) : (
        <Field label="Closed">
          <Switch
            value={shape.closed}
            onChange={(closed) => reshape(closed ? 'Close curve' : 'Open curve', setClosed(shape, closed))}
          />
        </Field>
      )}
    </>
  );
}

const ENDS = [
  { value: 'clamped', label: 'Clamped' },
  { value: 'open', label: 'Open' },
  { value: 'closed', label: 'Closed' },
] as const;

function BSplineFields({ shape, reshape }: { shape: BSpline; reshape: Reshape }): VNode {
  const setDegree = (degree: number): void => reshape('Change degree', restyle(shape, { degree }));
  const setEnds = (ends: (typeof ENDS)[number]['value']): void =>
    reshape(
      'Change ends',
      setClosed(
        ends === 'closed' ? shape : restyle(shape, { clamped: ends === 'clamped' }),
        ends === 'closed',
      ),
    );
  return (
    <>
      <Field label="Ends" hint="On the end points, short of them, or joined in a loop." wide>
        <Segmented
          value={shape.closed ? 'closed' : shape.clamped ? 'clamped' : 'open'}
          options={ENDS}
          onChange={setEnds}
        />
      </Field>
      <Field
        label="Degree"
        hint="Higher is smoother, and keeps farther from the points."
        onReset={shape.degree !== 3 && (() => setDegree(3))}
      >
        <NumberInput value={shape.degree} onChange={setDegree} integer min={1} max={LIMITS.degree.most} />
      </Field>
    </>
  );
}

function CircleFields({ shape, reshape }: { shape: CircleShape; reshape: Reshape }): VNode {
  return (
    <>
      <Field label="Radius">
        <NumberInput
          value={shape.radius}
          min={0}
          unit={doc.value.units}
          onChange={(radius) => reshape('Change radius', { ...shape, radius })}
        />
      </Field>
      <Field label="Diameter">
        <NumberInput
          value={2 * shape.radius}
          min={0}
          unit={doc.value.units}
          onChange={(diameter) => reshape('Change radius', { ...shape, radius: diameter / 2 })}
        />
      </Field>
      <Field label="Centre" wide>
        <VectorInput
          value={shape.centre}
          unit={doc.value.units}
          onChange={(centre) => reshape('Move circle', { ...shape, centre })}
        />
      </Field>
      <Field label="Normal" hint="The direction across the circle’s plane." wide>
        <VectorInput
          value={shape.normal}
          refuse={unlessDirection}
          onChange={(normal) => reshape('Turn circle', { ...shape, normal })}
        />
      </Field>
    </>
  );
}

/** The number field reaches every point without a pointer. */
export function PointSection({ curve }: { curve: CurveObject }): VNode {
  const { id, shape } = curve;
  const grips = picked.value?.curve.id === id ? picked.value.grips : [];
  const count = pointsOf(shape).length;
  const number = grips.length === 1 ? grips[0].index + 1 : NaN;
  return (
    <Section title={grips.length > 1 ? plural(grips.length, 'point') : 'Point'}>
      <Field
        label="Point number"
        hint={grips.length === 0 ? 'Click a point in the view, or type its number.' : undefined}
      >
        <NumberInput
          value={number}
          placeholder="–"
          unit={`of ${count}`}
          integer
          min={1}
          max={count}
          onChange={(value) => pick(id, [{ index: value - 1, part: 'point' }])}
        />
      </Field>
      {grips.length > 0 && <GripFields shape={shape} grips={grips} reshape={reshaperOf(curve)} />}
    </Section>
  );
}

function GripFields({
  shape,
  grips,
  reshape,
}: {
  shape: Shape;
  grips: PlacedGrip[];
  reshape: Reshape;
}): VNode {
  const centre = centreOf(boundsOf(flattenPoints(grips.map(({ position }) => position))));
  const moveTo = (to: Vec3): void =>
    reshape(
      'Move point',
      moveGrips(shape, grips, (position) => (grips.length > 1 ? add(position, subtract(to, centre)) : to)),
    );
  const indices = new Set(grips.map(({ index }) => index));
  const [{ index, part }] = grips;
  return (
    <>
      <Field label={grips.length > 1 ? 'Middle' : part === 'point' ? 'Position' : 'Handle'} wide>
        <VectorInput value={centre} unit={doc.value.units} onChange={moveTo} />
      </Field>
      {shape.type === 'cubics' && (
        <Field label="Smooth" hint="Keeps the two handles in line. Off, the joint is a corner.">
          <Switch
            value={shape.handles[index].smooth}
            onChange={(smooth) =>
              reshape('Change joint', {
                ...shape,
                handles: shape.handles.map((old, i) => (indices.has(i) ? withSmoothness(old, smooth) : old)),
              })
            }
          />
        </Field>
      )}
      {shape.type === 'through' && (
        <Field label="Fixed tangent" hint="Dragging a handle fixes the direction here.">
          <Switch
            value={shape.tangents[index] !== null}
            onChange={(fixed) =>
              reshape('Change tangent', {
                ...shape,
                tangents: shape.tangents.map((old, i) =>
                  !indices.has(i) ? old : fixed ? tangentAt(shape, i) : null,
                ),
              })
            }
          />
        </Field>
      )}
      {shape.type !== 'circle' && (
        <ButtonRow>
          <CommandButton command="model.insert" label="Insert" look="outlined" />
          <CommandButton command="model.deletePoints" label="Delete" look="outlined" />
        </ButtonRow>
      )}
    </>
  );
}
