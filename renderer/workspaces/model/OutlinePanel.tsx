import type { ComponentProps, VNode } from 'preact';
import type { CurveObject } from '../../../shared/document/document';
import {
  isCorner,
  isRectangle,
  outlineSides,
  resizeArc,
  roundCorners,
  stretchSide,
  withBulge,
} from '../../../shared/document/outline';
import type { Outline } from '../../../shared/document/shape';
import { doc } from '../../app/store';
import { Field, NumberInput, unlessPositive } from '../../ui/fields';
import { Section } from '../../ui/panels';
import { MOST_SIDES, rounded } from './dimensions';
import { tryBuilding } from './geometry';
import { editShape, picked, unpick } from './state';

type SizeProps = Pick<ComponentProps<typeof NumberInput>, 'unit' | 'refuse' | 'onChange'>;

/** The length or radius of every side. Of a long outline, those of the sides that begin at picked points. */
export function OutlineSection({ curve: { id }, shape }: { curve: CurveObject; shape: Outline }): VNode {
  const { units } = doc.value;
  const held = picked.value?.curve.id === id ? picked.value.grips.map(({ index }) => index) : [];
  const corners = (held.length > 0 ? held : [...shape.points.keys()]).filter((k) => isCorner(shape, k));
  const sides = outlineSides(shape);
  const size = (label: string, change: (value: number) => Outline): SizeProps => ({
    unit: units,
    refuse: (value: number) => unlessPositive(value) || tryBuilding(() => change(value)).fault,
    onChange(value: number) {
      const changed = change(value);
      if (changed.points.length !== shape.points.length) unpick();
      editShape(label, id, changed);
    },
  });
  const lengthOf = (k: number, label?: string): VNode => (
    <NumberInput
      label={label}
      value={rounded(sides[k].chord)}
      {...size('Change length', (value) => stretchSide(shape, k, value))}
    />
  );
  const listed = [...sides.keys()].filter((k) => sides.length <= MOST_SIDES || held.includes(k));
  return (
    <Section title="Dimensions">
      {isRectangle(shape)
        ? ['Width', 'Height'].map((label, k) => <Field label={label}>{lengthOf(k)}</Field>)
        : listed.slice(0, MOST_SIDES).map((k) => (
            <div class="side" key={k}>
              <Field label={`Side ${k + 1}`}>
                {sides[k].angle === 0 ? (
                  lengthOf(k, 'length')
                ) : (
                  <NumberInput
                    label="radius"
                    prefix="R"
                    value={rounded(sides[k].radius)}
                    {...size('Change radius', (value) => resizeArc(shape, k, value))}
                  />
                )}
                <NumberInput
                  label="bend"
                  value={Number(((180 * sides[k].angle) / Math.PI).toFixed(3))}
                  min={-359}
                  max={359}
                  step={5}
                  unit="°"
                  onChange={(angle) =>
                    editShape('Bend side', id, withBulge(shape, k, Math.tan((angle * Math.PI) / 720)))
                  }
                />
              </Field>
            </div>
          ))}
      {sides.length > MOST_SIDES && <p class="hint">Pick a point to see the side that begins there.</p>}
      {corners.length > 0 && (
        <Field
          label="Round corners"
          hint={
            held.length > 0
              ? 'The radius for the picked corners.'
              : 'The radius for all corners, or pick some first.'
          }
        >
          <NumberInput
            value={NaN}
            placeholder="–"
            {...size('Round corners', (radius) => roundCorners(shape, corners, radius))}
          />
        </Field>
      )}
    </Section>
  );
}
