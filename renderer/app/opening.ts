// From a file that the user chose to objects in the document.
import { batch } from '@preact/signals';
import type { Units } from '../../shared/core/units';
import { EMPTY_DOCUMENT, type KnotDocument } from '../../shared/document/document';
import { findObject, importDocument } from '../../shared/document/edit';
import { ARCHIVE_EXTENSIONS } from '../../shared/formats/archive';
import { documentFrom, listedCloud } from '../../shared/formats/contents';
import type { PointPreview } from '../../shared/formats/points';
import { extensionOf, FORMATS, LINKED_EXTENSIONS, stemOf, type Opened } from '../../shared/formats/table';
import type { Reading } from '../../shared/jobs/files';
import type { FileHandle } from '../../shared/jobs/host';
import { host } from '../host/host';
import { adoptUnit } from '../scans/moving';
import { resetCameras } from '../viewport/views';
import { showPointsDialog, type PointUse } from './dialogs/points';
import { runTask } from './jobs';
import { attempt, notify } from './notices';
import { mayDiscard, origin, remember, replaceDocument, setAside, sources } from './saving';
import { doc, edit, forgetHistory, modified, select } from './store';
import {
  workspace,
  workspaceId,
  workspaceNamed,
  workspaces,
  type Provenance,
  type WorkspaceId,
} from './workspace';

/** Opening replaces the document, and importing adds to it. An example opens without becoming its file. */
type Purpose = 'open' | 'example' | 'import';

/** What a file brings, and the workspace that shows it. */
interface Arrival {
  shownIn: WorkspaceId;
  content: KnotDocument | ((from: Provenance) => void);
  /** Those of a scan, if its file states them. */
  units?: Units;
  warnings: string[];
  /** Whether Save may write to the file. */
  home?: boolean;
  /** The paths of the other files that went into it. */
  used?: string[];
}

export async function chooseAndOpen(purpose: Purpose): Promise<void> {
  const readers = [
    ...FORMATS.filter(({ read }) => read),
    { label: 'Archive', extensions: ARCHIVE_EXTENSIONS },
  ];
  const files = await host.chooseFiles([
    {
      name: 'All that Knotwork opens',
      extensions: [...new Set(readers.flatMap(({ extensions }) => extensions))],
    },
    ...readers.map(({ label, extensions }) => ({ name: label, extensions })),
  ]);
  await openFiles(files, purpose);
}

/** A dropped file joins a document that has been worked on, and takes the place of one that has not. */
export async function openDropped(dropped: File[]): Promise<void> {
  const files = await host.adopt(dropped);
  const workedOn = doc.peek().objects.length > 0 && (modified.peek() || origin.peek()?.home);
  const joins = workedOn && !files.some(({ name }) => extensionOf(name) === 'knot');
  await openFiles(files, joins ? 'import' : 'open');
}

let lastBatch = Promise.resolve<Purpose | undefined>('open');

/** Opens files that the system hands over. Those that join the batch before are taken as its last ones. */
export function openBatch(files: FileHandle[], joins = false): void {
  lastBatch = joins ? lastBatch.then((next) => next && openFiles(files, next)) : openFiles(files, 'open');
}

/**
 * After the first file, the others are imported, apart from those that a scene or a glTF file has used. Gives what
 * would be done with one more: nothing, if the user has declined.
 */
export async function openFiles(files: FileHandle[], first: Purpose): Promise<Purpose | undefined> {
  const mayBeUsed = ({ name }: FileHandle): number => Number(LINKED_EXTENSIONS.includes(extensionOf(name)));
  const used: string[] = [];
  let purpose = first;
  let declined = false;
  for (const file of files.toSorted((a, b) => mayBeUsed(a) - mayBeUsed(b))) {
    if (declined || used.some((path) => path.split(/[/\\]/).at(-1) === file.name)) continue;
    await attempt(async () => {
      const arrival = await arrivalOf(file, purpose);
      declined = !arrival || !(await take(file, arrival, purpose));
      used.push(...(arrival?.used ?? []));
      purpose = 'import';
    });
  }
  return declined ? undefined : purpose;
}

/** Undefined if the user cancels. */
async function arrivalOf(file: FileHandle, purpose: Purpose): Promise<Arrival | undefined> {
  const name = stemOf(file.name);
  const reading = await runTask<Reading | { preview: PointPreview }, never>(
    { name: 'open', input: {}, source: file },
    { title: `Opening ${file.name}`, lane: purpose === 'import' ? undefined : 'open' },
  );
  if (!reading) return undefined;
  if ('preview' in reading) {
    const choice = await showPointsDialog({ file, preview: reading.preview, uses: pointUses() });
    if (!choice) return undefined;
    const { use, list, warnings } = choice;
    return { shownIn: use.shownIn, content: (from) => use.add(name, list, from), warnings };
  }
  const { opened, used } = reading;
  const home = extensionOf(file.name) === 'knot' && opened.format === 'knot';
  return { ...placeOf(opened, name, purpose), warnings: opened.warnings, home, used };
}

function placeOf(
  opened: Opened,
  name: string,
  purpose: Purpose,
): Pick<Arrival, 'shownIn' | 'content' | 'units'> {
  const { id, addMesh } =
    purpose === 'import' && workspace.peek().addMesh ? workspace.peek() : workspaceNamed('fit');
  if (opened.kind === 'scan' && addMesh)
    return { shownIn: id, content: (from) => addMesh(name, opened.mesh, from), units: opened.units };
  if (opened.kind === 'points' && addMesh)
    return { shownIn: id, content: (from) => addMesh(name, listedCloud(opened), from) };
  const document = documentFrom(opened, name);
  return { shownIn: workspaceFor(document), content: document };
}

function pointUses(): PointUse[] {
  return [
    {
      shownIn: 'fit',
      label: 'Point cloud to fit',
      add: (name, list, from) => workspaceNamed('fit').addMesh?.(name, listedCloud(list), from),
    },
    ...workspaces.peek().flatMap(({ id, pointUses: own = [] }) =>
      own.map(({ label, add }): PointUse => ({
        shownIn: id,
        label,
        add: (name, { points }) => add(name, points),
      })),
    ),
  ];
}

/** Says whether the user went through with it. Nothing is replaced until the file has been read. */
async function take(file: FileHandle, arrival: Arrival, purpose: Purpose): Promise<boolean> {
  // What goes to a workspace that does not show the document leaves the document alone.
  const joins = purpose === 'import' || workspaceNamed(arrival.shownIn).parts;
  if (!joins && !(await mayDiscard())) return false;
  batch(() => {
    if (joins) join(file, arrival);
    else replace(file, arrival, purpose === 'open' && arrival.home ? file : undefined);
    sources.value = [...sources.peek(), file];
  });
  for (const warning of arrival.warnings) notify('warning', `${file.name}: ${warning}`);
  if (purpose === 'open') void remember(file);
  return true;
}

function replace(
  { name }: FileHandle,
  { shownIn, content, units = EMPTY_DOCUMENT.units }: Arrival,
  home: FileHandle | undefined,
): void {
  if (typeof content !== 'function') return replaceDocument(content, { name, home }, shownIn);
  const restore = doc.peek().objects.length > 0 ? setAside() : undefined;
  replaceDocument({ ...EMPTY_DOCUMENT, units }, { name }, shownIn);
  try {
    content({ source: name, restore });
  } catch (error) {
    restore?.();
    throw error;
  }
  forgetHistory();
}

function join({ name }: FileHandle, { shownIn, content, units }: Arrival): void {
  workspaceId.value = shownIn;
  const { units: own, objects } = doc.peek();
  if (units && units !== own && objects.length === 0)
    edit('Change units', (document) => ({ ...document, units }));
  if (typeof content === 'function') content({ source: name });
  else {
    const { document, ids } = importDocument(doc.peek(), content);
    edit(`Import ${name}`, () => document);
    select(ids);
  }
  resetCameras([shownIn]);
  const stated = typeof content === 'function' ? units : content.units;
  const added = doc
    .peek()
    .objects.slice(objects.length)
    .map(({ id }) => id);
  if (!stated || stated === own || objects.length === 0 || added.length === 0) return;
  notify(
    'warning',
    `${name}: Its unit is ${stated} and the document's is ${own}. Its coordinates were not scaled.`,
    {
      label: `Convert it to ${own}`,
      run: () => adoptUnit(added, stated),
      // After an undo the ids go to other objects, and after a conversion the factor is another.
      holds: () => doc.value.units === own && added.some((id) => findObject(doc.value, id)),
    },
  );
}

/** Fit, if it can show everything in the document; otherwise Model. */
export function workspaceFor({ objects }: KnotDocument): WorkspaceId {
  const fitted = objects.every(
    (object) =>
      ['scan', 'fit', 'solid', 'comparison'].includes(object.kind) ||
      (object.kind === 'spline' && object.face),
  );
  return fitted ? 'fit' : 'model';
}
