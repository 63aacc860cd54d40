// A fit without a result gets one. So a change of setting only has to drop the result, and undo needs nothing more.
import { batch, effect, signal, untracked, type Signal } from '@preact/signals';
import { toFailure } from '../../../shared/core/errors';
import { withUnit } from '../../../shared/core/sentences';
import type { FitObject, KnotDocument, ScanObject } from '../../../shared/document/document';
import { addObject, findObject, nextId, updateObject } from '../../../shared/document/edit';
import { DEFAULT_FIT_OPTIONS, isOneSurface, type FitOptions } from '../../../shared/fit/options';
import type { Fit, FittedFace } from '../../../shared/fit/result';
import type { Mesh } from '../../../shared/mesh/mesh';
import { cancelLane, runJob } from '../../app/jobs';
import { notify } from '../../app/notices';
import { amend, doc, edit, select } from '../../app/store';
import { workspaceId, type Workspace } from '../../app/workspace';
import { memoized } from '../../inspect/derived';
import { ask } from '../../ui/dialog';
import { activeFit, fits, outlined, regionTool, scanOf, targetOf } from './state';

export type Attempt =
  { kind: 'waiting' | 'cancelled' } | { kind: 'failed'; message: string } | { kind: 'done'; result: Fit };

const LANE = 'fit';

/** By all that a result depends on, so that it outlives a renaming, and is not worked out again after an undo. */
const attempts = memoized((_scan: Mesh, _region: Uint32Array | undefined, _options: FitOptions) =>
  signal<Attempt>({ kind: 'waiting' }),
);

export const attemptOf = (fit: FitObject): Signal<Attempt> =>
  attempts(scanOf(fit).mesh, fit.region, fit.options);

/** The one attempt under way, with its surfaces so far. */
export const running = signal<{ attempt: Signal<Attempt>; stage?: FittedFace[] } | undefined>(undefined);

/** Whether a result is on its way, or will be once it is this fit's turn. */
export function isPending(fit: FitObject): boolean {
  const held = fit === outlined.value || fit.region?.length === 0;
  return !fit.result && !held && attemptOf(fit).value.kind === 'waiting';
}

export function keepFitting(): void {
  effect(() => {
    for (const fit of fits.value) {
      const attempt = attemptOf(fit).value;
      if (fit.result || attempt.kind !== 'done') continue;
      amend((document) => updateObject<FitObject>(document, fit.id, { result: attempt.result }));
    }
    const pending = fits.value.filter(isPending);
    const current = running.value?.attempt;
    if (pending.some((fit) => attemptOf(fit) === current)) return;
    untracked(() => {
      cancelLane(LANE);
      running.value = undefined;
      const next = pending.find((fit) => fit === activeFit.value) ?? pending.at(0);
      if (next) void run(next);
    });
  });
}

async function run(fit: FitObject): Promise<void> {
  const attempt = attemptOf(fit);
  running.value = { attempt };
  const outcome = await runJob(
    'fit',
    { scan: targetOf(fit), options: fit.options },
    { title: `Fitting ${fit.name}`, lane: LANE, onStage: (stage) => (running.value = { attempt, stage }) },
  ).then(
    (result): Attempt => (result ? { kind: 'done', result } : { kind: 'cancelled' }),
    (error): Attempt => ({ kind: 'failed', message: withUnit(toFailure(error).message, doc.peek().units) }),
  );
  // One that gave way to another is still waiting.
  if (running.peek()?.attempt !== attempt) return;
  attempt.value = outcome;
  const inView = workspaceId.peek() === 'fit' && activeFit.peek()?.id === fit.id;
  if (outcome.kind !== 'failed' || inView) return;
  notify('error', `${fit.name}: ${outcome.message}`, {
    label: 'Show its settings',
    run() {
      workspaceId.value = 'fit';
      select([fit.id]);
    },
  });
}

/** Drops the result, so that it is fitted afresh. Where work done by hand would go with it, the user is asked first. */
export function changeFit(
  label: string,
  { id, name, options, result }: FitObject,
  changes: Partial<Pick<FitObject, 'options' | 'region'>>,
): void {
  const kept = { options: 'region' in changes ? withoutEdits(options) : options };
  const change = (): void =>
    edit(label, (document) =>
      updateObject<FitObject>(document, id, { ...kept, ...changes, result: undefined }),
    );
  const lost = result?.reshaped ? 'changes of shape' : kept.options !== options && 'face edits';
  if (!lost) return change();
  void ask(
    `Discard your ${lost}?`,
    `This fits “${name}” to its scan afresh, without the ${lost} that you made by hand. To keep both, duplicate it first.`,
    ['Cancel', 'Discard and refit'],
  ).then((answer) => answer === 'Discard and refit' && change());
}

export function changeShape(fit: FitObject, shape: FitOptions['shape']): void {
  // A fixed net would leave the other shapes without a tolerance to be judged by.
  const control = shape === 'auto' || isOneSurface(shape) ? fit.options.control : null;
  changeFit('Change shape', fit, { options: { ...fit.options, shape, control } });
}

/** Edits of faces name triangles of what is fitted, and mean nothing to another region. */
export function withoutEdits(options: FitOptions): FitOptions {
  const { edits, ...rest } = options;
  return edits ? rest : options;
}

/** After a cancel or a failure, or to be rid of moved control points. */
export function fitAgain(fit: FitObject): void {
  batch(() => {
    regionTool.value = undefined;
    if (attemptOf(fit).peek().kind !== 'done') attemptOf(fit).value = { kind: 'waiting' };
    if (fit.result) changeFit('Fit again', fit, {});
  });
}

export function addFit(
  label: string,
  scan: ScanObject,
  name: string,
  options: FitOptions,
  region?: Uint32Array,
): void {
  const added = addObject(doc.peek(), {
    kind: 'fit',
    name,
    scan: scan.id,
    options,
    ...(region && { region }),
  });
  batch(() => {
    edit(label, () => added.document);
    select([added.id]);
  });
}

/** Adds the mesh of a cloud as a scan of its own, and hides the cloud and its fits, which would cover it. */
export async function addMeshOf(cloud: ScanObject): Promise<void> {
  const made = await runJob('meshOfCloud', cloud.mesh, { title: `Meshing ${cloud.name}`, lane: 'mesh' });
  if (!made || findObject(doc.peek(), cloud.id, 'scan')?.mesh !== cloud.mesh) return;
  const covering = [cloud, ...fits.peek().filter(({ scan }) => scan === cloud.id)];
  const cleared = covering.reduce(
    (document, { id }) => updateObject(document, id, { visible: false }),
    doc.peek(),
  );
  const added = addObject(cleared, {
    kind: 'scan',
    name: `${cloud.name.replace(/ scan$/, '')} mesh`,
    mesh: made.mesh,
  });
  batch(() => {
    edit('Mesh the cloud', () => added.document);
    select([added.id]);
  });
  for (const warning of made.warnings) notify('warning', warning);
}

/** The fit takes the file's name, since it is what gets exported. */
export const addScan: NonNullable<Workspace['addMesh']> = (name, mesh, { source, restore }) => {
  const options = DEFAULT_FIT_OPTIONS;
  const withScan = (document: KnotDocument): KnotDocument =>
    addObject(document, { kind: 'scan', name: `${name} scan`, mesh, source }).document;
  batch(() => {
    regionTool.value = undefined;
    select([]);
    edit(
      `Import ${source}`,
      (document) =>
        addObject(withScan(document), { kind: 'fit', name, scan: nextId(document), options }).document,
    );
  });
  if (restore) offerWayBack(source, attempts(mesh, undefined, options), restore);
};

/** A scan that cannot be fitted whole is still of use for its regions, so the user says which document stays. */
function offerWayBack(source: string, attempt: Signal<Attempt>, restore: () => void): void {
  const opened = doc.peek().objects;
  const stop = effect(() => {
    const outcome = attempt.value;
    const untouched = doc.value.objects === opened;
    if (untouched && outcome.kind === 'waiting') return;
    stop();
    if (!untouched || outcome.kind !== 'failed') return;
    const choices = ['Open it anyway', 'Keep what was open'] as const;
    void ask(`${source} cannot be fitted`, outcome.message, choices).then(
      (answer) => answer === choices[0] || restore(),
    );
  });
}
