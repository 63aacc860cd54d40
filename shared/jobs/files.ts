import { concerning, type Warn } from '../core/errors';
import { exportOf } from '../formats/contents';
import { withDecoders } from '../formats/decoders/load';
import type { KnotDocument, ObjectId } from '../document/document';
import type { Export, OutputFile, SourceFile, TableKind } from '../formats/format';
import { points, previewPoints, type PointPreview } from '../formats/points';
import { identify, writeAny, type Identified, type Opened } from '../formats/table';
import { putInOrder } from '../interpolate/order';
import { defaultChord } from '../tessellate/body';
import { triangleCountOf } from '../tessellate/part';
import type { JobContext } from './job';

export interface Reading {
  opened: Opened;
  /** The paths of the files that it refers to and that were not at hand. */
  missing: string[];
  /** Those that were. */
  used: string[];
}

export interface ReadInput {
  file: SourceFile;
  linked?: Map<string, Uint8Array>;
  columns?: string[];
  table?: TableKind;
}

/** Some objects of a document (with no ids, all), or finished parts. */
export type Subject = { document: KnotDocument; ids?: ObjectId[] } | Pick<Export, 'units' | 'parts'>;

export interface ExportPlan {
  kinds: Record<'face' | 'curve' | 'mesh' | 'fit', boolean>;
  triangles: number;
  /** The chord tolerance that faces get when none is given. */
  usualChord?: number;
  /** Whether some surface has a resolution of its own, which it then keeps. */
  ownSteps: boolean;
  warnings: string[];
}

export type ExportSettings = Pick<Export, 'chord' | 'samples' | 'colors'>;

/** A reading that cannot go on without these files. The host then tries again with those that it finds. */
export interface Lacking {
  missing: string[];
}

/** Does `work` on a file, and notes which other files it asked for. */
async function reading<Result>(
  { file, linked, columns, table }: ReadInput,
  work: (found: Identified) => Result,
): Promise<(Result & Omit<Reading, 'opened'>) | Lacking> {
  const missing = new Set<string>();
  const findLinked = (path: string): Uint8Array | undefined => {
    if (!linked?.has(path)) missing.add(path);
    return linked?.get(path);
  };
  try {
    const result = await withDecoders((decoder) =>
      work(identify(file, { columns, table, decoder, linked: findLinked })),
    );
    return { ...result, missing: [...missing], used: [...(linked?.keys() ?? [])] };
  } catch (error) {
    if (linked || missing.size === 0) throw error;
    return { missing: [...missing] };
  }
}

function read(input: ReadInput, { progress }: JobContext): Promise<Reading | Lacking> {
  progress('Reading', 0);
  return reading(input, (found) => ({ opened: found.read() }));
}

/** Reads a file, unless it is a table: the user is first shown its start. */
function open(
  input: ReadInput,
  { progress }: JobContext,
): Promise<Reading | { preview: PointPreview } | Lacking> {
  progress('Reading', 0);
  return reading(input, (found) =>
    found.format === points
      ? { preview: concerning(input.file.name, () => previewPoints(found.file.bytes)) }
      : { opened: found.read() },
  );
}

/** What an export would hold. */
function planExport({ subject, chord }: { subject: Subject; chord?: number }): ExportPlan {
  const warnings: string[] = [];
  const { parts } = contentOf(subject, { chord }, (sentence) => warnings.push(sentence));
  const faces = parts.flatMap((part) => part.faces ?? []);
  const kinds = {
    face: faces.length > 0,
    curve: parts.some(({ curve }) => curve),
    mesh: parts.some(({ mesh }) => mesh),
    fit: parts.some(({ fitted, deviations }) => fitted ?? deviations),
  };
  return {
    kinds,
    triangles: parts.reduce((sum, part) => sum + triangleCountOf(part, chord), 0),
    usualChord: faces.length > 0 ? defaultChord(faces) : undefined,
    ownSteps: parts.some((part) => part.mesh && part.faces?.length),
    warnings,
  };
}

function write(
  { name, subject, settings }: { name: string; subject: Subject; settings: ExportSettings },
  { progress }: JobContext,
): { files: OutputFile[]; warnings: string[] } {
  progress('Preparing', 0);
  const early: string[] = [];
  const content = contentOf(subject, settings, (sentence) => early.push(sentence));
  progress('Writing', 0.5);
  const { files, warnings } = writeAny(name, content);
  return { files, warnings: [...early, ...warnings] };
}

/** A document alone: nothing is derived, so that an object which cannot be built never stops a save. */
function save({ name, document }: { name: string; document: KnotDocument }): ReturnType<typeof writeAny> {
  return writeAny(name, { units: document.units, parts: [], document });
}

function writeBytes({ name, bytes }: SourceFile): { files: OutputFile[] } {
  return { files: [{ name, chunks: [bytes] }] };
}

function contentOf(subject: Subject, settings: ExportSettings, warn?: Warn): Export {
  const content =
    'document' in subject
      ? exportOf(subject.document, { ids: subject.ids, chord: settings.chord, warn })
      : subject;
  return { ...content, ...settings };
}

export const fileJobs = { open, read, putInOrder, planExport, write, save, writeBytes };
