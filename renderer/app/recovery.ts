// Keeps unsaved work aside as it changes, and offers back what a crash has left.
import { effect } from '@preact/signals';
import type { Reading } from '../../shared/jobs/files';
import type { FileHandle } from '../../shared/jobs/host';
import { host } from '../host/host';
import { ask } from '../ui/dialog';
import { cancelLane, runTask } from './jobs';
import { attempt, notify } from './notices';
import { workspaceFor } from './opening';
import { documentAsSeen, mayDiscard, replaceDocument, save } from './saving';
import { doc, markSaved, modified } from './store';

/** How long after a change the copy is made. Changes in between share it. */
const DELAY_MILLISECONDS = 1000;
/** A large document waits this many times as long as its last copy took, so that copying never crowds out the work. */
const REST_FACTOR = 5;

let slot: FileHandle | undefined;
let timer: ReturnType<typeof setTimeout> | undefined;
/** Copying and emptying take turns, so that the slot ends up as the last of them left it. */
let turns = Promise.resolve();
let delay = DELAY_MILLISECONDS;
let failing = false;
let leaving = false;

function keepAside(): Promise<void> {
  clearTimeout(timer);
  timer = undefined;
  turns = turns.then(copyOrEmpty).then(
    () => void (failing = false),
    (error: Error) => {
      if (!failing)
        notify('warning', `Unsaved work cannot be kept aside, so save often. ${error.message}`, {
          label: 'Save now',
          run: () => save(),
        });
      failing = true;
    },
  );
  return turns;
}

async function copyOrEmpty(): Promise<void> {
  if (!slot) return;
  if (!modified.peek()) return host.discard(slot);
  const input = { name: slot.name, document: documentAsSeen() };
  const began = performance.now();
  await runTask({ name: 'save', input, target: slot }, { lane: 'recovery' });
  delay = Math.max(DELAY_MILLISECONDS, REST_FACTOR * (performance.now() - began));
}

export async function startRecovery(): Promise<void> {
  const places = await host.recovery();
  slot = places.slot;
  effect(() => {
    void doc.value;
    if (modified.value) timer ??= setTimeout(keepAside, delay);
  });
  modified.subscribe((unsaved) => unsaved || void keepAside());
  const { left } = places;
  if (left) await attempt(() => offerBack(left));
}

async function offerBack(left: FileHandle): Promise<void> {
  const answer = await ask(
    'Restore your unsaved work?',
    'Knotwork was closed before your last changes were saved.',
    ['Discard', 'Restore'],
  );
  if (answer === 'Discard') await host.discard(left);
  if (answer !== 'Restore') return;
  const reading = await runTask<Reading, never>(
    { name: 'read', input: {}, source: left },
    { title: 'Restoring' },
  );
  const opened = reading?.opened;
  if (opened?.kind !== 'document' || !(await mayDiscard())) return;
  replaceDocument(opened.document, { name: 'Restored work' }, workspaceFor(opened.document));
  markSaved(undefined);
  await keepAside();
  if (!failing) await host.discard(left);
}

/** Closes the window, after the question about unsaved work. What the user then gives up is not offered back. */
export async function quit(): Promise<void> {
  if (leaving) return;
  leaving = true;
  if (!(await mayDiscard().finally(() => (leaving = false)))) return;
  cancelLane('recovery');
  const unsaved = modified.peek();
  markSaved(doc.peek());
  await keepAside();
  if (await host.close()) return;
  if (unsaved) markSaved(undefined);
  notify('info', 'The browser does not let Knotwork close this tab. Close it yourself to quit.');
}
