import { concerning, type Warn } from '../core/errors';
import { exportOf } from '../formats/contents';
import type { KnotDocument, ObjectId } from '../document/document';
import type { Export, OutputFile, SourceFile } from '../formats/format';
import { points, previewPoints, type PointPreview } from '../formats/points';
import { readAny, readerFor, writeAny, type Opened } from '../formats/table';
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

function read({ file, linked, columns }: ReadInput, { progress }: JobContext): Reading {
  progress('Reading', 0);
  const missing = new Set<string>();
  const opened = readAny(file, {
    columns,
    linked(path) {
      if (!linked?.has(path)) missing.add(path);
      return linked?.get(path);
    },
  });
  return { opened, missing: [...missing], used: [...(linked?.keys() ?? [])] };
}

/** Reads a file, unless it is a point list: the user is first shown its columns. */
function open(input: ReadInput, context: JobContext): Reading | { preview: PointPreview } {
  const { file } = input;
  if (concerning(file.name, () => readerFor(file)) !== points) return read(input, context);
  return { preview: concerning(file.name, () => previewPoints(file.bytes)) };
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
    fit: parts.some(({ fitted }) => fitted),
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

export const fileJobs = { open, read, planExport, write, save, writeBytes };
