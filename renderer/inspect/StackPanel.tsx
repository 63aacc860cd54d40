import { Spline } from 'lucide-preact';
import type { VNode } from 'preact';
import { subtract, type Vec3 } from '../../shared/core/vector';
import { formatNumber, formatTotal, listFirst, plural } from '../../shared/core/words';
import { planeName, type PlaneSection } from '../../shared/document/sections';
import { areaVector, triangleCount, type Mesh } from '../../shared/mesh/mesh';
import { doc } from '../app/store';
import { workspace } from '../app/workspace';
import { Button, ButtonRow } from '../ui/buttons';
import { Field, NumberInput, Switch, unlessPositive } from '../ui/fields';
import { Note, Section } from '../ui/panels';
import { sceneBounds } from '../viewport/extent';
import { reachOf, type Cut } from './section';
import { adjust, type SectionSettings } from './settings';
import { cutObjects, keepSections, stackOf } from './stack';

/** A round step that gives some five to twelve planes. */
function stepFor(length: number): number {
  const least = length / 12 || 1;
  const power = 10 ** Math.floor(Math.log10(least));
  return Number((power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10)).toPrecision(1));
}

/** Triangles of each mesh that are enough to tell which way it runs. */
const GLANCE = 20_000;

/** The area that some meshes show along x, y and z. A tube or a wing shows least along its run. */
function shadowsOf(meshes: Mesh[]): number[] {
  const [shadows, vector] = [[0, 0, 0], new Float64Array(3)];
  for (const mesh of meshes) {
    const step = Math.ceil(triangleCount(mesh) / GLANCE);
    for (let t = 0; t < triangleCount(mesh); t += step) {
      areaVector(mesh, t, vector);
      vector.forEach((area, c) => (shadows[c] += step * Math.abs(area)));
    }
  }
  return shadows;
}

/** Across the axis that the model runs along; of equal ones, and for a cloud, the longest. */
export function showStack(): void {
  const { drawables } = workspace.peek().scene();
  const bounds = sceneBounds(drawables);
  if (!bounds) return;
  const sides = subtract(bounds.max, bounds.min);
  const shadows = shadowsOf(
    drawables.flatMap((each) => (each.kind === 'mesh' && !each.guide ? each.mesh : [])),
  );
  const [axis] = [0, 1, 2].sort((a, b) => shadows[a] - shadows[b] || sides[b] - sides[a]);
  const normal: Vec3 = [Number(axis === 0), Number(axis === 1), Number(axis === 2)];
  adjust({ section: { normal, offset: 0, profileOnly: false, every: stepFor(sides[axis]) } });
}

export function StackPanel({ section, cut }: { section: SectionSettings; cut: Cut }): VNode {
  const { every } = section;
  const space = (step: number | undefined): void => adjust({ section: { ...section, every: step } });
  const usual = stepFor(2 * reachOf(cut, cut.normal));
  const stack = stackOf(cut, section);
  const count = stack?.value.sections.flatMap(({ curves }) => curves).length ?? 0;
  const names = cutObjects().map(({ name }) => name);
  return (
    <Section title="Outlines">
      <Field
        label="Stack"
        hint={`Cut ${listFirst(names.slice(0, 2), names.length) || 'it'} with many parallel planes.`}
      >
        <Switch value={every !== undefined} onChange={(on) => space(on ? usual : undefined)} />
      </Field>
      {every !== undefined && (
        <Field label="Every">
          <NumberInput
            value={every}
            unit={doc.value.units}
            step={usual / 2}
            refuse={unlessPositive}
            onChange={space}
          />
        </Field>
      )}
      {stack?.value.fault && <Note tone="error">{stack.value.fault}</Note>}
      {stack && count > 0 && <Outlines sections={stack.value.sections} stale={!stack.current} />}
      <ButtonRow>
        <Button
          icon={Spline}
          disabled={!stack?.current || count === 0}
          onClick={() => stack && keepSections(stack.value)}
        >
          {count > 1 ? `Make ${plural(count, 'curve')}` : 'Make a curve'}
        </Button>
      </ButtonRow>
    </Section>
  );
}

/** From the top down, as they stand in the view. */
function Outlines({ sections, stale }: { sections: PlaneSection[]; stale: boolean }): VNode {
  const { units } = doc.value;
  return (
    <div class="outlines" tabIndex={0} role="group" aria-label="Outlines" aria-busy={stale}>
      <table>
        <thead>
          <tr>
            <th scope="col">Plane</th>
            <th scope="col">Girth ({units})</th>
            <th scope="col">Area ({units}²)</th>
          </tr>
        </thead>
        <tbody>
          {sections.toReversed().flatMap((each) =>
            each.curves.map(({ length, area, hole }, i) => (
              <tr>
                <th scope="row">{i === 0 ? planeName(each) : hole ? 'hole' : ''}</th>
                <td>{formatNumber(length, 4)}</td>
                <td>{area === undefined ? 'open' : formatTotal(area)}</td>
              </tr>
            )),
          )}
        </tbody>
      </table>
    </div>
  );
}
