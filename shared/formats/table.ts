import { concerning, KnotworkError } from '../core/errors';
import { checkLimit } from '../core/limits';
import { threeMf } from './3mf';
import { ARCHIVE_EXTENSIONS, isArchive, openArchive } from './archive';
import { csv } from './csv';
import { dat } from './dat';
import { dxf } from './dxf';
import { esri } from './esri';
import type { Contents, Export, Format, OutputFile, ReadContext, SourceFile } from './format';
import { glb, gltf } from './gltf';
import { BUFFER_EXTENSIONS } from './gltf/data';
import { iges } from './iges';
import { knot } from './knot';
import { las, laz } from './las';
import { obj } from './obj';
import { off } from './off';
import { newAllowance } from './packed/deflate';
import { pcd } from './pcd';
import { ply } from './ply';
import { looksLikeTable, points } from './points';
import { ptx } from './ptx';
import { scene } from './scene';
import { MESH_FORMATS } from './scene/meshes';
import { splines } from './splines';
import { step } from './step';
import { stl } from './stl';
import { svg } from './svg';
import { swp } from './swp';
import { oneLine } from './text/names';
import { vtk, vtp } from './vtk';

export const FORMATS: readonly Format[] = [
  knot,
  obj,
  stl,
  ply,
  threeMf,
  glb,
  gltf,
  step,
  iges,
  splines,
  off,
  vtk,
  vtp,
  pcd,
  las,
  laz,
  ptx,
  swp,
  points,
  esri,
  scene,
  dat,
  csv,
  svg,
  dxf,
];

/** What a scene may pull in. */
export const MESH_EXTENSIONS = MESH_FORMATS.flatMap(({ extensions }) => extensions);

/** What any file may pull in. */
export const LINKED_EXTENSIONS = [...MESH_EXTENSIONS, ...BUFFER_EXTENSIONS];

export function extensionOf(name: string): string {
  return /\.([^.]+)$/.exec(name)?.[1].toLowerCase() ?? '';
}

/** A file's name without its extension, and without ".gz" after that. */
export function stemOf(name: string): string {
  return name.replace(/(?<=.)\.[^.]+(?:\.gz)?$/i, '');
}

export type Opened = Contents & { format: string; warnings: string[] };

const READERS = FORMATS.filter((format) => format.read);

function readerNamed(name: string): Format | undefined {
  return READERS.find(({ extensions }) => extensions.includes(extensionOf(name)));
}

/** The content decides; the extension only where the content does not. Undefined for an archive. */
function readerFor({ name, bytes }: SourceFile): Format | undefined {
  if (bytes.length === 0) throw new KnotworkError('format', 'The file is empty. Copy or save it again.');
  if (isArchive(bytes))
    return threeMf.recognize?.(bytes) || readerNamed(name) === threeMf ? threeMf : undefined;
  const format =
    READERS.find(({ recognize }) => recognize?.(bytes)) ??
    readerNamed(name) ??
    (looksLikeTable(bytes) && points);
  if (format) return format;
  throw new KnotworkError('format', `This is not a kind of file that Knotwork opens (${listed(READERS)}).`);
}

/** Among the files of an archive, a model comes before another archive, and that before text, which may be mere notes. */
function rankOf(name: string): number {
  const format = readerNamed(name);
  if (format === splines || extensionOf(name) === 'txt') return 1;
  return format ? (format === points ? 2 : 4) : ARCHIVE_EXTENSIONS.includes(extensionOf(name)) ? 3 : 0;
}

/** A file whose format is known. */
export interface Identified {
  /** Taken out of any archive. */
  file: SourceFile;
  format: Format;
  read: () => Opened;
}

export function identify(given: SourceFile, options: ReadContext = {}): Identified {
  const warnings: string[] = [];
  const warn = (sentence: string): void => void warnings.push(sentence);
  const context = { ...options, allow: newAllowance() };
  const afterwards: (() => void)[] = [];
  for (let [file, subject] = [given, given.name]; ;) {
    const format = concerning(subject, () => readerFor(file));
    if (format) {
      const read = (): Opened => {
        const contents = concerning(subject, () => format.read!(file, warn, context));
        for (const step of afterwards) step();
        return { ...contents, format: format.id, warnings };
      };
      return { file, format, read };
    }
    const inner = concerning(subject, () => {
      checkLimit('archiveNesting', afterwards.length + 1);
      return openArchive(file, rankOf, context.allow, warn);
    });
    afterwards.push(inner.warnOfRest ?? (() => {}));
    context.linked = inner.linked ?? context.linked;
    if (inner.linked) subject = `${given.name}: ${oneLine(inner.file.name).slice(-80)}`;
    ({ file } = inner);
  }
}

/** Reads a file of any format. */
export function readAny(file: SourceFile, options?: ReadContext): Opened {
  return identify(file, options).read();
}

/** The writer that a file's extension asks for. */
export function writerFor(name: string): NonNullable<Format['write']> {
  const writers = FORMATS.filter((format) => format.write);
  const write = writers.find(({ extensions }) => extensions.includes(extensionOf(name)))?.write;
  if (!write) throw new KnotworkError('usage', `${name}: Knotwork writes only ${listed(writers)}.`);
  return write;
}

export function writeAny(name: string, content: Export): { files: OutputFile[]; warnings: string[] } {
  const write = writerFor(name);
  const warnings: string[] = [];
  return {
    files: concerning(name, () => write(name, content, (sentence) => warnings.push(sentence))),
    warnings,
  };
}

function listed(formats: Format[]): string {
  return [...new Set(formats.flatMap(({ extensions }) => extensions))].map((end) => `.${end}`).join(' ');
}
