import { FlipHorizontal2, View } from 'lucide-preact';
import type { VNode } from 'preact';
import { AXES, cross, dot, length, perpendicular, scale, type Vec3 } from '../../shared/core/vector';
import { doc } from '../app/store';
import { Button, ButtonRow } from '../ui/buttons';
import { Field, Segmented, Slider, Switch } from '../ui/fields';
import { scalesOf } from '../ui/quantity';
import { Section } from '../ui/panels';
import { aim, basisOf } from '../viewport/camera';
import { frameAll, freePane, setCamera, vertical } from '../viewport/views';
import { reachOf, type Cut } from './section';
import { adjust, settings, type SectionSettings } from './settings';
import { roundedUp } from './specimens';

/** The choice after the three axes. */
const VIEW = 3;

const towardsEye = (): Vec3 => scale(basisOf(freePane.peek().camera).forward, -1);
const openToEye = (normal: Vec3): Vec3 => (dot(normal, towardsEye()) < 0 ? scale(normal, -1) : normal);

/** A new plane goes through the middle, across the axis that is nearest to the line of sight. */
export function toggleSection(): void {
  const [axis] = AXES.toSorted((a, b) => Math.abs(dot(b, towardsEye())) - Math.abs(dot(a, towardsEye())));
  adjust({
    section: settings.peek().section ? undefined : { normal: openToEye(axis), offset: 0, profileOnly: false },
  });
}

function faceSection(normal: Vec3): void {
  const up = length(cross(normal, vertical.peek())) > 0.1 ? vertical.peek() : perpendicular(normal);
  setCamera('free', { ...aim(freePane.peek().camera, scale(normal, -1), up), orthographic: true });
  frameAll();
}

export function SectionPanel({ section, cut }: { section: SectionSettings; cut: Cut }): VNode {
  const { normal, offset, profileOnly } = section;
  const change = (changes: Partial<SectionSettings>): void => adjust({ section: { ...section, ...changes } });
  const axis = normal.findIndex((x) => Math.abs(x) === 1);
  const reach = roundedUp(reachOf(cut, normal) || 1);
  return (
    <Section title="Section">
      <Field
        label="Across"
        hint={section.every ? undefined : 'The pink band is the scan, the line the surface.'}
      >
        <Segmented
          value={axis < 0 ? VIEW : axis}
          options={['X', 'Y', 'Z', 'View'].map((label, value) => ({ value, label }))}
          onChange={(value) =>
            change({ normal: value === VIEW ? towardsEye() : openToEye(AXES[value]), offset: 0 })
          }
        />
      </Field>
      {!section.every && (
        <Field
          wide
          label={`Offset (${doc.value.units})`}
          hint="From the model's middle. Or drag the orange dot."
          onReset={offset !== 0 && (() => change({ offset: 0 }))}
        >
          <Slider
            value={offset}
            min={-reach}
            max={reach}
            step={reach / 400}
            integer={false}
            scales={scalesOf(doc.value.units)}
            onChange={(value) => change({ offset: value })}
          />
        </Field>
      )}
      <Field label="Profile only">
        <Switch value={profileOnly} onChange={(value) => change({ profileOnly: value })} />
      </Field>
      <ButtonRow>
        <Button icon={FlipHorizontal2} onClick={() => change({ normal: scale(normal, -1), offset: -offset })}>
          Flip
        </Button>
        <Button icon={View} onClick={() => faceSection(normal)}>
          Face the plane
        </Button>
      </ButtonRow>
    </Section>
  );
}
