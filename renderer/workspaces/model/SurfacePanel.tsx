import { Plus } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { AXES, type Vec3 } from '../../../shared/core/vector';
import { curveTrack } from '../../../shared/document/build';
import type {
  ObjectId,
  RevolutionObject,
  SphereObject,
  SurfaceObject,
  SweepObject,
} from '../../../shared/document/document';
import { findObject } from '../../../shared/document/edit';
import { placeSurface } from '../../../shared/document/move';
import { IDENTITY, poseOf, transformOf, type Pose, type Transform } from '../../../shared/core/transform';
import { latheOf } from '../../../shared/construct/lathe';
import { hasRim } from '../../../shared/construct/lining';
import { DEFAULT_REVOLUTION } from '../../../shared/construct/revolution';
import { DEFAULT_SWEEP } from '../../../shared/construct/sweep';
import { doc, edit } from '../../app/store';
import { Button, ButtonRow, IconButton } from '../../ui/buttons';
import { Field, NumberInput, Segmented, Slider, Switch, unlessDirection, VectorInput } from '../../ui/fields';
import { Section } from '../../ui/panels';
import { usualWall } from './actions';
import { CurveField, ExtrusionSection, LoftSection } from './BuildPanels';
import { MOST_STEPS, StepsField } from './CurvePanel';
import { builtOf, tryBuilding } from './geometry';
import { AXIS_NAMES } from './snapping';
import { setterOf } from './state';

interface Props<T> {
  object: T;
}

export function SurfacePanel({ object }: Props<SurfaceObject>): VNode {
  return (
    <>
      {object.kind === 'revolution' && <RevolutionSection object={object} />}
      {object.kind === 'sweep' && <SweepSections object={object} />}
      {object.kind === 'extrusion' && <ExtrusionSection object={object} />}
      {object.kind === 'loft' && <LoftSection object={object} />}
      {object.kind === 'sphere' && <SphereSection object={object} />}
      <PlacementSection object={object} />
    </>
  );
}

function CurveSteps({ id, label }: { id: ObjectId; label: string }): VNode | null {
  const curve = findObject(doc.value, id, 'curve');
  return curve ? <StepsField curve={curve} label={label} /> : null;
}

function AxisField(props: { hint?: string; value: Vec3; onChange: (direction: Vec3) => void }): VNode {
  const options = AXIS_NAMES.map((name, value) => ({ value, label: name.toUpperCase() }));
  return (
    <Field label="Axis" hint={props.hint}>
      <Segmented
        value={AXES.findIndex((axis) => String(axis) === String(props.value))}
        options={options}
        onChange={(axis) => props.onChange(AXES[axis])}
      />
    </Field>
  );
}

function FlipField({ object }: Props<RevolutionObject | SweepObject>): VNode {
  return (
    <Field label="Flip normals" hint="Turns the surface inside out.">
      <Switch value={object.flip} onChange={(flip) => setterOf(object)('facing', { flip })} />
    </Field>
  );
}

const BODIES = [
  { value: 'sheet', label: 'Sheet' },
  { value: 'wall', label: 'Walled' },
  { value: 'solid', label: 'Solid' },
] as const;

function RevolutionSection({ object }: Props<RevolutionObject>): VNode {
  const set = setterOf(object);
  const { axis, angle, steps, wall } = object;
  const profile = tryBuilding(() => curveTrack(doc.value, object.profile)).result;
  const usualSteps = DEFAULT_REVOLUTION.steps;
  return (
    <>
      <Section title="Revolution">
        {profile && hasRim(profile, latheOf(axis, profile.size)) && (
          <>
            <Field
              label="Body"
              hint={wall === undefined ? 'A sheet has no thickness, so it cannot be printed.' : undefined}
              wide
            >
              <Segmented
                value={typeof wall === 'number' ? 'wall' : (wall ?? 'sheet')}
                options={BODIES}
                onChange={(body) =>
                  set('body', {
                    wall: { sheet: undefined, wall: usualWall(profile), solid: 'solid' as const }[body],
                  })
                }
              />
            </Field>
            {typeof wall === 'number' && (
              <Field label="Wall" hint="Its thickness, inward from the profile.">
                <NumberInput
                  value={wall}
                  min={profile.size / 1e4}
                  step={usualWall(profile) / 10}
                  unit={doc.value.units}
                  onChange={(value) => set('wall', { wall: value })}
                />
              </Field>
            )}
          </>
        )}
        <Field label="Angle" wide onReset={angle !== 360 && (() => set('angle', { angle: 360 }))}>
          <Slider
            value={angle}
            min={1}
            max={360}
            integer={false}
            unit="°"
            onChange={(value) => set('angle', { angle: value })}
          />
        </Field>
        <AxisField
          value={axis.direction}
          onChange={(direction) => set('axis', { axis: { ...axis, direction } })}
        />
        <Field
          label="Steps around"
          hint="Mesh segments around the axis."
          onReset={steps !== usualSteps && (() => set('steps', { steps: usualSteps }))}
        >
          <NumberInput
            value={steps}
            integer
            min={3}
            max={MOST_STEPS}
            onChange={(value) => set('steps', { steps: value })}
          />
        </Field>
        <CurveSteps id={object.profile} label="Profile steps" />
        <CurveField
          label="Profile"
          value={object.profile}
          onChange={(id) => set('profile', { profile: id })}
        />
        <FlipField object={object} />
      </Section>
      <Section title="Another axis" folded>
        <Field label="Through" wide>
          <VectorInput
            value={axis.origin}
            unit={doc.value.units}
            onChange={(origin) => set('axis', { axis: { ...axis, origin } })}
          />
        </Field>
        <Field label="Direction" wide>
          <VectorInput
            value={axis.direction}
            refuse={unlessDirection}
            onChange={(direction) => set('axis', { axis: { ...axis, direction } })}
          />
        </Field>
      </Section>
    </>
  );
}

const FRAMES = [
  { value: 'minimal', label: 'Minimal' },
  { value: 'frenet', label: 'Frenet' },
  { value: 'fixed', label: 'Fixed axis' },
] as const;

const FRAME_HINTS = {
  minimal: 'The profile never turns about the path.',
  frenet: 'The profile keeps one side towards the bend.',
  fixed: 'The profile stays as upright along an axis as it can.',
};

function SweepSections({ object }: Props<SweepObject>): VNode {
  const set = setterOf(object);
  const { profile, path, twist, frames, closeSeam } = object;
  const [profileCloses, pathCloses] = [profile, path].map(
    (id) => tryBuilding(() => curveTrack(doc.value, id)).result?.closed,
  );
  const mismatch = Math.abs(builtOf(object).result?.sweep?.mismatch ?? 0).toFixed(2);
  return (
    <>
      <Section title="Sweep">
        <CurveField
          label="Profile"
          value={profile}
          onChange={(id) => set('profile', { profile: id, ...(id === path && { path: profile }) })}
        />
        <CurveField
          label="Path"
          value={path}
          onChange={(id) => set('path', { path: id, ...(id === profile && { profile: path }) })}
        />
        {pathCloses ? (
          <Field
            label="Close the seam"
            hint={
              closeSeam
                ? `The frames miss by ${mismatch}°, which is spread along the path.`
                : `The frames miss by ${mismatch}° where the ends meet.`
            }
          >
            <Switch value={closeSeam} onChange={(value) => set('seam', { closeSeam: value })} />
          </Field>
        ) : (
          <Field label="End caps" hint={profileCloses ? undefined : 'They need a closed profile.'}>
            <Switch
              value={object.caps}
              disabled={!profileCloses}
              onChange={(caps) => set('caps', { caps })}
            />
          </Field>
        )}
        <Field
          label="Twist"
          hint={pathCloses && closeSeam ? 'Whole turns, so that the ends meet.' : undefined}
          wide
          onReset={twist !== 0 && (() => set('twist', { twist: 0 }))}
        >
          <NumberInput
            value={twist}
            min={-36_000}
            max={36_000}
            step={pathCloses && closeSeam ? 360 : 15}
            unit="°"
            onChange={(value) => set('twist', { twist: value })}
          />
        </Field>
        <ScaleField object={object} />
        <Field label="Frames" hint={FRAME_HINTS[frames]} wide>
          <Segmented value={frames} options={FRAMES} onChange={(value) => set('frames', { frames: value })} />
        </Field>
        {frames === 'fixed' && <AxisField value={object.axis} onChange={(axis) => set('axis', { axis })} />}
        <Field label="Centre the profile" hint="Off, the origin of its plane rides on the path.">
          <Switch value={object.centred} onChange={(centred) => set('centring', { centred })} />
        </Field>
        <FlipField object={object} />
      </Section>
      <Section title="Resolution">
        <CurveSteps id={profile} label="Profile steps" />
        <CurveSteps id={path} label="Path steps" />
      </Section>
    </>
  );
}

const MOST_FACTORS = 4;

function ScaleField({ object }: Props<SweepObject>): VNode {
  const { scale } = object;
  const set = (factors: readonly number[]): void => setterOf(object)('scale', { scale: factors });
  const isPlain = String(scale) === String(DEFAULT_SWEEP.scale);
  return (
    <Field
      label="Scale"
      hint="The profile’s size at even steps along the path."
      wide
      onReset={!isPlain && (() => set(DEFAULT_SWEEP.scale))}
    >
      {scale.map((factor, i) => (
        <NumberInput
          label={String(i + 1)}
          value={factor}
          min={0}
          max={1000}
          step={0.1}
          onChange={(value) => set(scale.with(i, value))}
        />
      ))}
      {scale.length < MOST_FACTORS && (
        <IconButton icon={Plus} label="Add a scale step" onClick={() => set([...scale, scale.at(-1)!])} />
      )}{' '}
    </Field>
  );
}

function SphereSection({ object }: Props<SphereObject>): VNode {
  const set = setterOf(object);
  return (
    <Section title="Sphere">
      <Field label="Centre" wide>
        <VectorInput
          value={object.centre}
          unit={doc.value.units}
          onChange={(centre) => set('centre', { centre })}
        />
      </Field>
      <Field label="Radius">
        <NumberInput
          value={object.radius}
          min={0}
          unit={doc.value.units}
          onChange={(radius) => set('radius', { radius })}
        />
      </Field>
      <Field label="Steps around" hint="Mesh segments around the equator.">
        <NumberInput
          value={object.steps}
          integer
          min={3}
          max={MOST_STEPS}
          onChange={(steps) => set('steps', { steps })}
        />
      </Field>
    </Section>
  );
}

function PlacementSection({ object }: Props<SurfaceObject>): VNode {
  // Many poses give one transform. The one that was typed is kept, or a turn about y would fold back at 90°.
  const [typed] = useState(() => new WeakMap<Transform, Pose>());
  const pose = typed.get(object.transform ?? IDENTITY) ?? poseOf(object.transform ?? IDENTITY);
  const put = (transform: Transform | undefined): void =>
    edit('Change placement', (document) => placeSurface(document, object.id, transform));
  const place = (changes: Partial<Pose>): void => {
    const transform = transformOf({ ...pose, ...changes });
    typed.set(transform, { ...pose, ...changes });
    put(transform);
  };
  // Turning leaves rounding where a zero was meant.
  const shown = (vector: Vec3): Vec3 => [round(vector[0]), round(vector[1]), round(vector[2])];
  const round = (value: number): number => Number(value.toFixed(9));
  return (
    <Section title="Placement" folded={!object.transform && object.kind !== 'mesh'}>
      <Field label="Move" wide>
        <VectorInput
          value={pose.position}
          unit={doc.value.units}
          onChange={(position) => place({ position })}
        />
      </Field>
      <Field label="Turn" hint="Degrees about x, then y, then z." wide>
        <VectorInput value={shown(pose.angles)} step={5} unit="°" onChange={(angles) => place({ angles })} />
      </Field>
      <Field label="Stretch" wide>
        <VectorInput
          value={pose.factors}
          step={0.1}
          refuse={(factors) =>
            factors.some((factor) => Math.abs(factor) <= 1e-9) && 'A factor of 0 would flatten it.'
          }
          onChange={(factors) => place({ factors })}
        />
      </Field>
      <ButtonRow>
        <Button disabled={!object.transform} onClick={() => put(undefined)}>
          Put back
        </Button>
      </ButtonRow>
    </Section>
  );
}
