// The faces of a machined part: what it is made of, and the figures and corrections of those that are picked.
import type { VNode } from 'preact';
import { COLOR_MAPS, toHex } from '../../../shared/core/color-maps';
import type { Vec3 } from '../../../shared/core/vector';
import { formatNumber, plural } from '../../../shared/core/words';
import type { FitObject } from '../../../shared/document/document';
import {
  deviationOfFaces,
  dimensionsOf,
  relationOf,
  type Dimension,
} from '../../../shared/fit/machined/dimensions';
import { describeDiameter, describeKind, faceKind } from '../../../shared/fit/machined/inventory';
import { FACE_KINDS, type FaceKind } from '../../../shared/fit/options';
import type { Fit } from '../../../shared/fit/result';
import { CommandButton } from '../../app/frame/CommandButton';
import { runJob, type OutputOf } from '../../app/jobs';
import { doc } from '../../app/store';
import { follower, memoized } from '../../inspect/derived';
import { Button, ButtonRow } from '../../ui/buttons';
import { Field, optionsOf, Select } from '../../ui/fields';
import { Readout, Section } from '../../ui/panels';
import { brushed, brushedKind, dropFaces, editedFit, forceKind, pickedFaces, pickFaces } from './faces';
import { BrushSize } from './RegionPanel';
import { latestResult, targetOf } from './state';

export function FacePanel({ fit }: { fit: FitObject }): VNode | null {
  const result = latestResult(fit);
  if (fit !== editedFit.value || !result) return null;
  if (targetOf(fit).triangles.length === 0) {
    return (
      <Section title="Face">
        <p class="hint">To pick and change faces, mesh the cloud and fit that.</p>
        <ButtonRow>
          <CommandButton command="fit.meshCloud" look="outlined" />
        </ButtonRow>
      </Section>
    );
  }
  if (brushed.value) return <BrushPanel painted={brushed.value.length} />;
  const picked = pickedFaces.value;
  return (
    <Section title={picked.length > 1 ? plural(picked.length, 'face') : 'Face'}>
      {picked.length > 0 ? (
        <PickedFaces fit={fit} result={result} picked={picked} />
      ) : (
        <p class="hint">Click a face to measure it or change its kind. Pick several to merge them.</p>
      )}
      <ButtonRow>
        <CommandButton command="fit.merge" label="Merge" look="outlined" />
        <CommandButton command="fit.brushFace" label="Brush a face" look="outlined" />
      </ButtonRow>
    </Section>
  );
}

const dimensionsOfFace = memoized(dimensionsOf);
const deviationOf = memoized(deviationOfFaces);

/** Those that read the same for all the faces, as the diameter does for a pattern of holes. */
function sharedDimensions(result: Fit, [first, ...others]: number[]): Dimension[] {
  const textOf = (dimension: Dimension): string => `${dimension.name} ${written(dimension)}`;
  return dimensionsOfFace(result, first).filter((dimension) =>
    others.every((k) => dimensionsOfFace(result, k).map(textOf).includes(textOf(dimension))),
  );
}

function PickedFaces({ fit, result, picked }: { fit: FitObject; result: Fit; picked: number[] }): VNode {
  const faces = picked.map((k) => result.faces[k]);
  const kinds = new Set(faces.map(faceKind));
  const [first, second] = faces.map(({ primitive }) => primitive);
  const { rms, max } = deviationOf(targetOf(fit), result, picked);
  const dimensions: Dimension[] = [
    ...sharedDimensions(result, picked),
    ...(picked.length === 2 && first && second ? relationOf(first, second) : []),
  ];
  const { units } = doc.value;
  const mixed = kinds.size > 1 ? [{ value: 'mixed' as const, label: 'Mixed', disabled: true }] : [];
  return (
    <>
      <Field label="Kind" hint="Choose another to force it.">
        <Select<FaceKind | 'mixed'>
          value={kinds.size > 1 ? 'mixed' : faceKind(faces[0])}
          options={[...mixed, ...optionsOf(FACE_KINDS)]}
          onChange={(kind) => kind !== 'mixed' && forceKind(kind)}
        />
      </Field>
      <div class="fit-dimensions" role="group" aria-label="Dimensions" aria-busy={!fit.result}>
        <Readout
          rows={[
            ...dimensions.map((each) => [each.name, written(each)] as const),
            ['RMS deviation', `${formatNumber(rms)} ${units}`],
            ['Greatest deviation', `${formatNumber(max)} ${units}`],
          ]}
        />
      </div>
    </>
  );
}

const decimals = (value: number, places: number): string =>
  `${Number(value.toFixed(places))}`.replace('-', '−');
const writtenDirection = (direction: Vec3): string => direction.map((x) => decimals(x, 4)).join(', ');

function written(dimension: Dimension): string {
  if ('direction' in dimension) return writtenDirection(dimension.direction);
  if ('angle' in dimension) return `${decimals((180 * dimension.angle) / Math.PI, 2)}°`;
  return `${dimension.lengths.map((length) => formatNumber(length, 5)).join(' to ')} ${doc.value.units}`;
}

function BrushPanel({ painted }: { painted: number }): VNode {
  return (
    <Section title="Brush a face">
      <p class="hint">{painted > 0 ? `${plural(painted, 'triangle')}.` : 'Paint what should be one face.'}</p>
      <Field label="Kind" hint="Best is the simplest that fits.">
        <Select
          value={brushedKind.value}
          options={optionsOf(['best', ...FACE_KINDS] as const)}
          onChange={(kind) => (brushedKind.value = kind)}
        />
      </Field>
      <BrushSize />
      <ButtonRow>
        <Button onClick={dropFaces}>Cancel</Button>
        <CommandButton command="fit.run" label="Fit the face" look="primary" />
      </ButtonRow>
    </Section>
  );
}

const inventories = follower<{ of: Fit; inventory: OutputOf<'inventory'> }>('inventory');

/** The share of each kind of face, and the holes. A row picks its faces. */
export function Inventory(): VNode | null {
  const fit = editedFit.value;
  const result = fit && latestResult(fit);
  if (!fit || !result) return null;
  const answer = inventories.follow(fit.id, [result], async (options) => {
    const inventory = await runJob('inventory', { faces: result.faces, body: result.body }, options);
    return inventory && { of: result, inventory };
  });
  if (!answer?.value.inventory) return null;
  const { of, inventory } = answer.value;
  const busy = !answer.current || !fit.result;
  const row = (surfaces: number[], label: string, figure: string, color?: Vec3): VNode => (
    <button
      type="button"
      aria-pressed={`${surfaces.toSorted((a, b) => a - b)}` === `${pickedFaces.value}`}
      onClick={() => pickFaces(surfaces.map((k) => of.faces[k]))}
    >
      {color && <i style={{ background: toHex(color) }} />}
      <span>{label}</span>
      <span>{figure}</span>
    </button>
  );
  return (
    <>
      <Section title="Faces by area">
        <div class="fit-inventory" role="group" aria-label="Kinds of face" aria-busy={busy}>
          {inventory.kinds.map((share) =>
            row(
              [...of.faces.keys()].filter((k) => faceKind(of.faces[k]) === share.kind),
              ...describeKind(share),
              COLOR_MAPS.categories[FACE_KINDS.indexOf(share.kind)],
            ),
          )}
        </div>
      </Section>
      {inventory.holes.length > 0 && (
        <Section title="Holes">
          <div class="fit-inventory" role="group" aria-label="Holes" aria-busy={busy}>
            {inventory.holes.map((size) =>
              row(size.surfaces, describeDiameter(size, doc.value.units), plural(size.count, 'hole')),
            )}
          </div>
        </Section>
      )}
    </>
  );
}
