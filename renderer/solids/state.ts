// Solids in the window: adding one, and making each visible one afresh whenever its source has changed.
import { batch, computed, effect, signal, untracked } from '@preact/signals';
import { boundsOf, diagonalOf } from '../../shared/core/bounds';
import { toFailure } from '../../shared/core/errors';
import { withUnit } from '../../shared/core/sentences';
import { MILLIMETRES } from '../../shared/core/units';
import { isSurface } from '../../shared/document/build';
import type { DocumentObject, KnotDocument, SolidObject } from '../../shared/document/document';
import { findObject, keepObjects, objectsOfKind, updateObject } from '../../shared/document/edit';
import { addSolid, fingerprintOf, isSheet } from '../../shared/document/solid';
import type { SolidOptions } from '../../shared/fit/solid';
import { cancelLane, runJob } from '../app/jobs';
import { notify } from '../app/notices';
import { amend, doc, edit, select, selectedObjects } from '../app/store';
import { memoized } from '../inspect/derived';
import { roundedUp, specimenOf } from '../inspect/specimens';
import { examinationOf } from '../workspaces/model/geometry';

export const selectedSolid = computed(() => {
  const object = selectedObjects.value.at(-1);
  return object?.kind === 'solid' ? object : undefined;
});

/** What Thicken and Cap act on: the selected surface, the fit of the selected scan, or else the newest in view. */
export const sheetInHand = computed((): DocumentObject | undefined => {
  const [selected, sheets] = [selectedObjects.value.at(-1), doc.value.objects.filter(isSheet)];
  if (!selected) return sheets.findLast(({ visible }) => visible);
  return sheets.findLast(
    (sheet) => sheet === selected || keepObjects(doc.value, [sheet.id]).objects.includes(selected),
  );
});

/** Whether a surface has an opening to cap. While that is not known yet, it may. */
export function mayBeOpen(sheet: DocumentObject): boolean {
  if (sheet.kind === 'fit') return sheet.result?.body.shells.some(({ closed }) => !closed) ?? true;
  const rims = isSurface(sheet)
    ? examinationOf(sheet)?.rims
    : specimenOf(sheet).at(0)?.survey.borders.rims.length;
  return rims !== 0;
}

const fingerprints = memoized(fingerprintOf);

/** Why no solid came of a recipe, by its fingerprint. With no message, it was cancelled. */
const setbacks = signal<ReadonlyMap<number, string | undefined>>(new Map());

export type SolidState = { kind: 'made' | 'waiting' | 'cancelled' } | { kind: 'failed'; message: string };

export function stateOf(object: SolidObject): SolidState {
  const from = fingerprints(doc.value, object);
  if (from !== undefined && from === object.made?.from) return { kind: 'made' };
  if (from === undefined || !setbacks.value.has(from)) return { kind: 'waiting' };
  const message = setbacks.value.get(from);
  return message ? { kind: 'failed', message } : { kind: 'cancelled' };
}

export function tryAgain(object: SolidObject): void {
  const from = fingerprints(doc.peek(), object);
  setbacks.value = new Map([...setbacks.peek()].filter(([key]) => key !== from));
}

const LANE = 'solid';

export function keepSolidsMade(): void {
  const running = signal<number | undefined>(undefined);
  const make = async (object: SolidObject, from: number): Promise<void> => {
    const bare = updateObject<SolidObject>(keepObjects(doc.peek(), [object.id]), object.id, {
      made: undefined,
    });
    const outcome = await runJob(
      'solid',
      { document: bare, id: object.id },
      { title: `Making ${object.name}`, lane: LANE },
    ).catch((error) => toFailure(error).message);
    // One that gave way to another is still waiting.
    if (running.peek() !== from) return;
    const keep = (document: KnotDocument, solid: SolidObject): KnotDocument =>
      typeof outcome === 'object' && fingerprints(doc.peek(), solid) === from
        ? updateObject<SolidObject>(document, solid.id, { made: { from, solid: outcome } })
        : document;
    batch(() => {
      if (typeof outcome === 'object')
        amend((document) => objectsOfKind(document, 'solid').reduce(keep, document));
      else setbacks.value = new Map(setbacks.peek()).set(from, outcome);
      running.value = undefined;
    });
    if (typeof outcome === 'string' && selectedSolid.peek()?.id !== object.id)
      notify('error', `${object.name}: ${withUnit(outcome, bare.units)}`);
  };
  effect(() => {
    const waiting = objectsOfKind(doc.value, 'solid').flatMap((object) => {
      const isWanted = object.visible || object === selectedSolid.value;
      const from =
        isWanted && stateOf(object).kind === 'waiting' ? fingerprints(doc.value, object) : undefined;
      return from === undefined ? [] : [{ object, from }];
    });
    const current = running.value;
    if (waiting.some(({ from }) => from === current)) return;
    untracked(() => {
      running.value = waiting.at(0)?.from;
      cancelLane(LANE);
      if (waiting.length > 0) void make(waiting[0].object, waiting[0].from);
    });
  });
}

/** A round hundredth of a fit's size. What was drawn has no such hint, and gets 2 mm. */
export function usualThickness(source: DocumentObject): number {
  const scan = source.kind === 'fit' && findObject(doc.peek(), source.scan, 'scan');
  return roundedUp(
    scan ? 0.01 * diagonalOf(boundsOf(scan.mesh.positions)) : 2 / MILLIMETRES[doc.peek().units],
  );
}

export function makeSolidOf(label: string, source: DocumentObject, options: SolidOptions): void {
  const added = addSolid(doc.peek(), source.id, options);
  batch(() => {
    edit(label, () => added.document);
    select([added.id]);
  });
}

export function changeSolid(label: string, { id }: SolidObject, changes: Partial<SolidOptions>): void {
  edit(label, (document) => updateObject<SolidObject>(document, id, changes));
}

/** Shows a surface, with its scan, in place of the solids that are made of it. */
export function showSource(source: DocumentObject): void {
  const solids = objectsOfKind(doc.peek(), 'solid').filter((solid) => solid.source === source.id);
  const shown = new Map([
    [source.id, true],
    ...(source.kind === 'fit' && !source.visible ? [[source.scan, true] as const] : []),
    ...solids.map(({ id }) => [id, false] as const),
  ]);
  const changed = doc.peek().objects.filter(({ id, visible }) => shown.get(id) === !visible);
  batch(() => {
    edit('Show', (document) =>
      changed.reduce((all, { id, visible }) => updateObject(all, id, { visible: !visible }), document),
    );
    select([source.id]);
  });
}
