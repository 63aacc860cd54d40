import type { VNode } from 'preact';
import { formatCount, plural } from '../../../shared/core/words';
import type { FitObject } from '../../../shared/document/document';
import { elementCount } from '../../../shared/mesh/bvh';
import { CommandButton } from '../../app/frame/CommandButton';
import { ButtonRow } from '../../ui/buttons';
import { Field, Segmented, Slider, Switch } from '../../ui/fields';
import { Section } from '../../ui/panels';
import { brushed } from './faces';
import { DEFAULT_REGION_SETTINGS, regionSettings, trace } from './regions';
import { sectionPlane } from './scene';
import { outlined, regionTool, scanOf } from './state';

export const BRUSH_RADII = { min: 3, max: 200 };

export function describeExtent(fit: FitObject): string {
  const { mesh } = scanOf(fit);
  const all = plural(elementCount(mesh), mesh.triangles.length > 0 ? 'triangle' : 'point');
  return fit.region ? `${formatCount(fit.region.length)} of ${all}` : all;
}

function change(changes: Partial<typeof DEFAULT_REGION_SETTINGS>): void {
  regionSettings.value = { ...regionSettings.peek(), ...changes };
}

const reset = (name: 'radius' | 'degrees'): (() => void) | false =>
  regionSettings.value[name] !== DEFAULT_REGION_SETTINGS[name] &&
  (() => change({ [name]: DEFAULT_REGION_SETTINGS[name] }));

export function BrushSize(): VNode {
  return (
    <Field label="Brush size" hint="Its radius on screen, in pixels." onReset={reset('radius')}>
      <Slider
        value={regionSettings.value.radius}
        {...BRUSH_RADII}
        onChange={(radius) => change({ radius })}
      />
    </Field>
  );
}

export function RegionPanel({ fit }: { fit: FitObject }): VNode {
  const tool = regionTool.value;
  const { subtracts, degrees, through } = regionSettings.value;
  const isMesh = scanOf(fit).mesh.triangles.length > 0;
  const hasEdges = isMesh && tool !== undefined;
  return (
    <Section title="Region">
      <p class="hint">
        {fit.region
          ? `${describeExtent(fit)}.`
          : 'The whole scan. Mark the part to fit, or take away what to leave out.'}
      </p>
      {tool && tool !== 'cut' && (
        <Field label="Mode" hint="Hold Ctrl or Alt for the other.">
          <Segmented
            value={subtracts}
            options={[
              { value: false, label: 'Add' },
              { value: true, label: 'Subtract' },
            ]}
            onChange={(value) => change({ subtracts: value })}
          />
        </Field>
      )}
      {tool === 'brush' && <BrushSize />}
      {tool === 'lasso' && isMesh && (
        <Field label="Through" hint="Also take what is hidden behind.">
          <Switch value={through} onChange={(value) => change({ through: value })} />
        </Field>
      )}
      {hasEdges && (
        <Field
          label="Sharp edge"
          hint="Wand and Extend stop at a bend this sharp."
          onReset={reset('degrees')}
        >
          <Slider
            value={degrees}
            min={1}
            max={90}
            unit="°"
            onChange={(value) => change({ degrees: value })}
          />
        </Field>
      )}
      <ButtonRow>
        {hasEdges && <CommandButton command="fit.growRegion" label="Extend" look="outlined" />}
        <CommandButton command="fit.invert" label="Invert" look="outlined" />
        <CommandButton command="fit.whole" label="Whole scan" look="outlined" />
        {sectionPlane.value && (
          <CommandButton command="fit.cutAtSection" label="Cut at the section plane" look="outlined" />
        )}
      </ButtonRow>
      {tool && (
        <ButtonRow>
          <CommandButton command="fit.run" label="Fit the region" look="primary" />
        </ButtonRow>
      )}
    </Section>
  );
}

/** Far enough to leave any screen. */
const FAR = 10_000;

/** The brush's circle, the lasso's loop, or the line of a cut with the side that goes. */
export function RegionOverlay(): VNode | null {
  const points = trace.value;
  if (!(outlined.value ?? brushed.value) || points.length === 0) return null;
  const [[x, y], [endX, endY] = [x, y]] = points;
  const reach = FAR / (Math.hypot(endX - x, endY - y) || 1);
  const [dx, dy] = [reach * (endX - x), reach * (endY - y)];
  const side = [
    [x - dx, y - dy],
    [x + dx, y + dy],
    [x + dx - dy, y + dy + dx],
    [x - dx - dy, y - dy + dx],
  ];
  return (
    <svg class="region-trace" aria-hidden>
      {regionTool.value === 'brush' || brushed.value ? (
        <circle cx={x} cy={y} r={regionSettings.value.radius} />
      ) : (
        <polygon points={(regionTool.value === 'cut' ? side : points).join(' ')} />
      )}
    </svg>
  );
}
