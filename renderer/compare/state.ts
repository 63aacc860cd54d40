// The comparison that is selected, and its result.
import { batch, computed, signal } from '@preact/signals';
import { KnotworkError } from '../../shared/core/errors';
import { isCurve } from '../../shared/document/build';
import type {
  ComparisonObject,
  DocumentObject,
  KnotDocument,
  ScanObject,
} from '../../shared/document/document';
import {
  addObject,
  findObject,
  keepObjects,
  objectsOfKind,
  renameObject,
  reordered,
  updateObject,
} from '../../shared/document/edit';
import { moveObjects } from '../../shared/document/move';
import { withTolerance, type Comparison } from '../../shared/fit/compare/compare';
import { DEFAULT_FIT_OPTIONS, type Tolerance } from '../../shared/fit/options';
import { sizeOfScan } from '../../shared/fit/parts';
import type { Mesh } from '../../shared/mesh/mesh';
import { runCommand } from '../app/commands';
import { runJob, type OutputOf } from '../app/jobs';
import { notify } from '../app/notices';
import { doc, edit, select, selectedObjects } from '../app/store';
import { follower, memoized } from '../inspect/derived';
import { settings } from '../inspect/settings';
import { roundedUp } from '../inspect/specimens';
import { frameAll } from '../viewport/views';

export const shownComparison = computed(() => {
  const object = selectedObjects.value.at(-1);
  return object?.kind === 'comparison' ? object : undefined;
});

export const comparedScan = ({ scan }: ComparisonObject): ScanObject => findObject(doc.value, scan, 'scan')!;
export const referenceOf = ({ reference }: ComparisonObject): DocumentObject =>
  findObject(doc.value, reference)!;
const sizeOfMesh = memoized(sizeOfScan);
export const scanSize = (comparison: ComparisonObject): number => sizeOfMesh(comparedScan(comparison).mesh);

export const canBeReference = (object: DocumentObject): boolean =>
  object.kind !== 'comparison' && !isCurve(object);

type Result = Comparison & { meshes: Mesh[] };

const outcomes = follower<{ found?: OutputOf<'compare'>; fault?: string; cancelled?: boolean }>('compare');

/** Counts the comparisons that were asked for again after a cancel. */
const retries = signal(0);

const judged = memoized((found: OutputOf<'compare'>, tolerance: Tolerance, within: number): Result => ({
  ...withTolerance(found, { tolerance, within }),
  meshes: found.meshes,
}));

/** What a comparison depends on in an object, by identity. */
function shapeOf(object: DocumentObject): unknown {
  if (object.kind === 'scan') return object.mesh;
  if (object.kind === 'fit') return object.result;
  return object.kind === 'comparison' ? object.reference : object;
}

/** Until the result for the document as it is has come, the one before. A new tolerance needs no measuring. */
export function outcomeOf(comparison: ComparisonObject): {
  result?: Result;
  fault?: string;
  current: boolean;
} {
  const { id, name, tolerance, within } = comparison;
  const document = keepObjects(doc.value, [id]);
  const answer = outcomes.follow(
    id,
    [retries.value, comparison.scan, ...document.objects.map(shapeOf)],
    (options) =>
      runJob('compare', { document, id }, { ...options, title: `Comparing ${name}` }).then(
        (found) =>
          found
            ? { found }
            : { fault: 'The comparison was cancelled. Change a setting to run it again.', cancelled: true },
        (error: KnotworkError) => ({ fault: error.message }),
      ),
  );
  const { found, fault } = answer?.value ?? {};
  return { result: found && judged(found, tolerance, within), fault, current: answer?.current ?? false };
}

/** Half the width of the colour scale. Unless the user has set it, it holds the tolerance and 99% of the points. */
export function scaleLimitOf({ tolerance, deviation }: Comparison): number {
  return settings.value.limit ?? roundedUp(Math.max(tolerance, deviation.summary.p99));
}

const plainName = ({ name, kind }: DocumentObject): string =>
  kind === 'scan' ? name.replace(/ scan$/, '') : name;
const nameFor = (scan: DocumentObject, reference: DocumentObject): string =>
  `${plainName(scan)} against ${plainName(reference)}`;

/**
 * Compares the first selected scan, or the newest, with the other selected object. With none, it takes the newest
 * model, else the newest other scan. A selected fit stands for its scan unless a scan is selected too.
 */
export function addComparison(): void {
  const [document, selected] = [doc.peek(), selectedObjects.peek()];
  const chosen = selected.find(({ kind }) => kind === 'scan') ?? selected.find(({ kind }) => kind === 'fit');
  const scan =
    chosen?.kind === 'fit'
      ? findObject(document, chosen.scan)
      : (chosen ?? objectsOfKind(document, 'scan').at(-1));
  if (!scan) return;
  const others = document.objects.filter((object) => object !== scan && canBeReference(object));
  const reference =
    selected.findLast((object) => object !== chosen && others.includes(object)) ??
    others.findLast(({ kind }) => kind !== 'scan' && kind !== 'fit') ??
    others.findLast(({ kind }) => kind === 'scan');
  if (!reference) {
    const text = `There is nothing to compare ${scan.name} with yet. Add a second scan, a model or a STEP file.`;
    return notify('info', text, { label: 'Import…', run: () => runCommand('file.import') });
  }
  const { tolerance, within } = DEFAULT_FIT_OPTIONS;
  const name = nameFor(scan, reference);
  const added = addObject(document, {
    kind: 'comparison',
    name,
    scan: scan.id,
    reference: reference.id,
    tolerance,
    within,
  });
  batch(() => {
    edit('Compare', () => added.document);
    select([added.id]);
  });
}

/** Its name follows its objects, unless the user gave it one. */
export function changeComparison(
  label: string,
  comparison: ComparisonObject,
  changes: Partial<ComparisonObject>,
): void {
  const { id } = comparison;
  const nameIn = (document: KnotDocument): string => {
    const { scan, reference } = findObject(document, id, 'comparison')!;
    return nameFor(findObject(document, scan)!, findObject(document, reference)!);
  };
  edit(label, (before) => {
    const after = reordered(updateObject<ComparisonObject>(before, id, changes), id);
    return comparison.name === nameIn(before) ? renameObject(after, id, nameIn(after)) : after;
  });
  if (outcomes.last(id)?.cancelled) retries.value++;
}

/** A reference that is made from the scan would move with it. */
export const canRegister = ({ scan, reference }: ComparisonObject): boolean =>
  !findObject(keepObjects(doc.value, [reference]), scan);

export async function registerComparison(comparison: ComparisonObject): Promise<void> {
  const { id } = comparison;
  const scan = comparedScan(comparison);
  const [document, title] = [keepObjects(doc.peek(), [id]), `Registering ${scan.name}`];
  const transform = await runJob('register', { document, id }, { title, lane: 'register' });
  if (!transform) return;
  const [before, now] = [document, keepObjects(doc.peek(), [id])].map(({ objects }) => objects.map(shapeOf));
  if (before.some((shape, k) => shape !== now[k]))
    throw new KnotworkError(
      'geometry',
      `${scan.name} or its reference changed during the registration. Register it again.`,
    );
  edit('Register', (latest) => moveObjects(latest, [scan.id], transform));
  frameAll();
}
