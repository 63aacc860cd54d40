// The settings of extrusions and lofts, with the lists of curves that they are built from.
import { ArrowDown, ArrowUp, X } from 'lucide-preact';
import type { VNode } from 'preact';
import { loftOrder } from '../../../shared/construct/stack';
import { curveTrack, isCurve } from '../../../shared/document/build';
import type { ExtrusionObject, LoftObject, ObjectId } from '../../../shared/document/document';
import { findObject, referencesOf } from '../../../shared/document/edit';
import { doc, select } from '../../app/store';
import { Button, IconButton } from '../../ui/buttons';
import { Field, NumberInput, Segmented, Select, Switch } from '../../ui/fields';
import { Section } from '../../ui/panels';
import { tryBuilding } from './geometry';
import { setterOf } from './state';

const isClosed = (id: ObjectId): boolean =>
  tryBuilding(() => curveTrack(doc.value, id)).result?.closed ?? false;

export function CurveField(props: {
  label: string;
  value: ObjectId;
  onChange: (id: ObjectId) => void;
}): VNode {
  const options = doc.value.objects.filter(isCurve).map(({ id, name }) => ({ value: id, label: name }));
  return (
    <Field label={props.label}>
      <Select value={props.value} options={options} onChange={props.onChange} />
    </Field>
  );
}

interface ListProps {
  /** What one of the curves is to the surface. */
  role: string;
  of: ExtrusionObject | LoftObject;
  ids: readonly ObjectId[];
  onChange: (ids: ObjectId[]) => void;
  onAdd: (id: ObjectId) => void;
}

/** A loft's curves can be put in another order, and two of them must stay. */
function CurveList({ role, of, ids, onChange, onAdd }: ListProps): VNode {
  const used = referencesOf(of);
  const others = doc.value.objects.filter((object) => isCurve(object) && !used.includes(object.id));
  const options = [
    { value: 0, label: `Add a ${role}…` },
    ...others.map(({ id, name }) => ({ value: id, label: name })),
  ];
  const rowOf = (id: ObjectId, k: number): VNode => {
    const { name } = findObject(doc.value, id)!;
    const mover = (icon: typeof X, way: string, to: number): VNode => (
      <IconButton
        icon={icon}
        label={`Move ${name} ${way}`}
        disabled={ids[to] === undefined}
        onClick={() => onChange(ids.with(k, ids[to]).with(to, id))}
      />
    );
    return (
      <li key={id}>
        <Button look="quiet" title={`Edit ${name}`} onClick={() => select([id])}>
          {name}
        </Button>
        {of.kind === 'loft' && [mover(ArrowUp, 'earlier', k - 1), mover(ArrowDown, 'later', k + 1)]}
        <IconButton
          icon={X}
          label={`Leave out ${name}`}
          disabled={of.kind === 'loft' && ids.length <= 2}
          onClick={() => onChange(ids.toSpliced(k, 1))}
        />
      </li>
    );
  };
  return (
    <>
      {ids.length > 0 && <ul class="curve-list">{ids.map(rowOf)}</ul>}
      {others.length > 0 && (
        <Select
          key={ids.length}
          label={`Add a ${role}`}
          value={0}
          options={options}
          onChange={(id) => id && onAdd(id)}
        />
      )}
    </>
  );
}

function CapsField({ object, curve }: { object: ExtrusionObject | LoftObject; curve: ObjectId }): VNode {
  const closed = isClosed(curve);
  return (
    <Field label="End caps" hint={closed ? undefined : 'They need closed curves.'}>
      <Switch
        value={object.caps && closed}
        disabled={!closed}
        onChange={(caps) => setterOf(object)('caps', { caps })}
      />
    </Field>
  );
}

export function ExtrusionSection({ object }: { object: ExtrusionObject }): VNode {
  const set = setterOf(object);
  const { profile, holes } = object;
  return (
    <Section title="Extrusion">
      <Field label="Distance" hint="Across the curve’s plane. A negative one goes the other way.">
        <NumberInput
          value={object.height}
          unit={doc.value.units}
          refuse={(height) => height === 0 && 'It cannot be 0.'}
          onChange={(height) => set('distance', { height })}
        />
      </Field>
      <Field label="Both sides" hint="Half of it goes each way.">
        <Switch value={object.symmetric} onChange={(symmetric) => set('sides', { symmetric })} />
      </Field>
      <CapsField object={object} curve={profile} />
      <CurveField
        label="Profile"
        value={profile}
        onChange={(id) => set('profile', { profile: id, holes: holes.filter((hole) => hole !== id) })}
      />
      {holes.length > 0 && <p class="hint">Holes</p>}
      <CurveList
        role="hole"
        of={object}
        ids={holes}
        onChange={(ids) => set('holes', { holes: ids })}
        onAdd={(id) => set('holes', { holes: [...holes, id] })}
      />
    </Section>
  );
}

const PATHS = [
  { value: false, label: 'Smooth' },
  { value: true, label: 'Straight' },
];

export function LoftSection({ object }: { object: LoftObject }): VNode {
  const set = setterOf(object);
  const { sections } = object;
  /** The others keep their order. */
  const add = (id: ObjectId): void => {
    const order = loftOrder([...sections, id].map((each) => curveTrack(doc.peek(), each)));
    const forward = order.indexOf(0) < order.indexOf(sections.length - 1) ? order : order.toReversed();
    set('curves', { sections: sections.toSpliced(forward.indexOf(sections.length), 0, id) });
  };
  return (
    <Section title="Loft">
      <Field label="Between curves" wide>
        <Segmented value={object.ruled} options={PATHS} onChange={(ruled) => set('loft', { ruled })} />
      </Field>
      <CapsField object={object} curve={sections[0]} />
      <Field label="Flip normals" hint="Turns the surface inside out.">
        <Switch value={object.flip} onChange={(flip) => set('facing', { flip })} />
      </Field>
      <CurveList
        role="curve"
        of={object}
        ids={sections}
        onChange={(ids) => set('curves', { sections: ids })}
        onAdd={add}
      />
    </Section>
  );
}
