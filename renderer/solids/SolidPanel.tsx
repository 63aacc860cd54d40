import type { VNode } from 'preact';
import { OFFSET_TOLERANCE } from '../../shared/construct/offset';
import { withUnit } from '../../shared/core/sentences';
import { formatNumber } from '../../shared/core/words';
import type { SolidObject } from '../../shared/document/document';
import { findObject } from '../../shared/document/edit';
import { verdictOfSolid } from '../../shared/fit/solid';
import { describeBodies, describeSoundness } from '../../shared/fit/verify/words';
import { CommandButton } from '../app/frame/CommandButton';
import { doc } from '../app/store';
import { Button, ButtonRow } from '../ui/buttons';
import { Field, NumberInput, Segmented, unlessPositive } from '../ui/fields';
import { Note, Section } from '../ui/panels';
import { changeSolid, mayBeOpen, showSource, stateOf, tryAgain, usualThickness } from './state';

const KINDS = [
  { value: 'wall', label: 'Wall' },
  { value: 'caps', label: 'Caps' },
  { value: 'both', label: 'Hollow' },
] as const;

const HINTS = {
  wall: 'The surface gets a thickness, and its openings stay open.',
  caps: 'Every opening is closed, and the inside is filled.',
  both: 'Every opening is closed, and then the whole gets a wall.',
};

export function SolidPanel({ object }: { object: SolidObject }): VNode {
  const { cap, thickness } = object;
  const source = findObject(doc.value, object.source)!;
  const kind = thickness === undefined ? 'caps' : cap ? 'both' : 'wall';
  const setKind = (chosen: typeof kind): void =>
    changeSolid('Change solid', object, {
      cap: chosen !== 'wall',
      thickness: chosen === 'caps' ? undefined : (thickness ?? usualThickness(source)),
    });
  const setThickness = (value: number): void => changeSolid('Change wall', object, { thickness: value });
  return (
    <>
      <Section title={`Solid of ${source.name}`}>
        {(cap || mayBeOpen(source)) && (
          <Field label="Closed by" hint={HINTS[kind]} wide>
            <Segmented value={kind} options={KINDS} onChange={setKind} />
          </Field>
        )}
        {thickness !== undefined && (
          <>
            <Field label="Thickness">
              <NumberInput
                value={Math.abs(thickness)}
                unit={doc.value.units}
                step={usualThickness(source) / 4}
                refuse={unlessPositive}
                onChange={(value) => setThickness(Math.sign(thickness) * value)}
              />
            </Field>
            <Field label="Side" hint="Outside is the side that the surface faces.">
              <Segmented
                value={Math.sign(thickness)}
                options={[
                  { value: 1, label: 'Outside' },
                  { value: -1, label: 'Inside' },
                ]}
                onChange={(sign) => setThickness(sign * Math.abs(thickness))}
              />
            </Field>
          </>
        )}
      </Section>
      <div class="section section-body verdict" role="group" aria-label={`State of ${object.name}`}>
        <SolidVerdict object={object} />
        <ButtonRow>
          <CommandButton command="file.exportSelection" label="Export…" look="primary" />
          <Button onClick={() => showSource(source)}>Edit the surface</Button>
        </ButtonRow>
      </div>
    </>
  );
}

function SolidVerdict({ object }: { object: SolidObject }): VNode {
  const state = stateOf(object);
  if (state.kind === 'failed') return <Note tone="error">{withUnit(state.message, doc.value.units)}</Note>;
  if (state.kind === 'waiting') return <Note tone="info">Making the solid…</Note>;
  if (state.kind === 'cancelled') {
    return (
      <Note tone="info">
        It was cancelled.
        <ButtonRow>
          <Button onClick={() => tryAgain(object)}>Make it</Button>
        </ButtonRow>
      </Note>
    );
  }
  const [{ solid }, { units }] = [object.made!, doc.value];
  const fit = findObject(doc.value, object.source, 'fit')?.result;
  const { sound, faults } = verdictOfSolid(solid, fit);
  const { thin, thick, warnings } = solid;
  const isReady = sound && thin.length === 0;
  const wall = Math.abs(object.thickness ?? 0);
  return (
    <>
      <Note tone={isReady ? 'success' : sound ? 'warning' : 'error'}>
        <strong>
          {isReady
            ? 'Sound: ready to export and print'
            : sound
              ? 'Sound, but thin in places'
              : describeSoundness({ sound, faults })}
        </strong>
        <p>{describeBodies(solid, units)}</p>
        {wall > 0 && (
          <p>{`The wall is ${formatNumber(wall)} ± ${formatNumber(OFFSET_TOLERANCE * wall, 2)} ${units}${thin.length + thick.length > 0 ? ', except as noted below' : ''}.`}</p>
        )}
      </Note>
      {fit && !fit.sound && (
        <Note tone="warning">Its fit is not sound. Press Edit the surface to see where.</Note>
      )}
      {warnings.map((warning) => (
        <Note tone={isReady ? 'info' : 'warning'}>{withUnit(warning, units)}</Note>
      ))}
    </>
  );
}
