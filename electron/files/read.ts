import { closeSync, openSync, readFileSync, readSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { KnotworkError } from '../../shared/core/errors';
import { checkLimit } from '../../shared/core/limits';
import type { ReadContext, SourceFile } from '../../shared/formats/format';
import { BUFFER_EXTENSIONS } from '../../shared/formats/gltf/data';
import { stl, streamStl } from '../../shared/formats/stl';
import type { ReadBlock } from '../../shared/formats/stl/binary';
import { extensionOf, MESH_EXTENSIONS, readAny, type Opened } from '../../shared/formats/table';
import { isMissing, onFile } from './system-errors';

/** Reads a whole file, after checking its size. */
export function readSource(path: string): SourceFile {
  return onFile(path, () => {
    checkedSize(path);
    return { name: basename(path), bytes: readFileSync(path) };
  });
}

function checkedSize(path: string): number {
  const stats = statSync(path);
  if (!stats.isFile()) {
    throw new KnotworkError('file', stats.isDirectory() ? 'This is a folder.' : 'This is not a plain file.');
  }
  checkLimit('fileBytes', stats.size);
  return stats.size;
}

/** Lends `use` a file's size, and a way to read any part of it. */
function withBlocks<T>(path: string, use: (size: number, readBlock: ReadBlock) => T): T {
  return onFile(path, () => {
    const size = checkedSize(path);
    const descriptor = openSync(path, 'r');
    try {
      return use(size, (block, position) => {
        for (let at = 0; at < block.length;) {
          const length = readSync(descriptor, block, at, block.length - at, position + at);
          if (length === 0) throw new KnotworkError('file', 'The file changed while it was read. Try again.');
          at += length;
        }
      });
    } finally {
      closeSync(descriptor);
    }
  });
}

function openAsStream(path: string): Opened | undefined {
  const warnings: string[] = [];
  const contents = withBlocks(path, (size, readBlock) =>
    streamStl(size, readBlock, (sentence) => warnings.push(sentence)),
  );
  return contents && { ...contents, format: stl.id, warnings };
}

/** Reads and parses a file of any format. `inputs` lists it and the files that it pulled in. */
export function openPath(path: string, options: ReadContext = {}): Opened & { inputs: string[] } {
  const inputs = [path];
  const linked = (reference: string): Uint8Array | undefined => {
    const target = resolveLinked(path, reference);
    if (!target) return undefined;
    inputs.push(target);
    return readSource(target).bytes;
  };
  return { ...(openAsStream(path) ?? readAny(readSource(path), { linked, ...options })), inputs };
}

/**
 * The real path of a file that the one at `from` refers to, or undefined if there is none. Both as written and after
 * links are followed, a glTF file's buffer must lie under the folder of `from`, and a scene's mesh under that or its parent.
 */
export function resolveLinked(from: string, reference: string): string | undefined {
  return onFile(reference, () => {
    const folder = realpathSync(dirname(from));
    const isBuffer = BUFFER_EXTENSIONS.includes(extensionOf(reference));
    const allowed = (path: string): string => {
      if (isBuffer) {
        if (BUFFER_EXTENSIONS.includes(extensionOf(path)) && isUnder(folder, path)) return path;
        throw new KnotworkError('file', 'A glTF file can use only .bin files under its own folder.');
      }
      if (!MESH_EXTENSIONS.includes(extensionOf(path))) {
        throw new KnotworkError('file', 'A scene can use only OBJ, STL, PLY and OFF files.');
      }
      if (!isUnder(dirname(folder), path)) {
        throw new KnotworkError(
          'file',
          "A scene can use only files under its own folder or that folder's parent. Move the mesh there.",
        );
      }
      return path;
    };
    // Scenes are often written in the folder above the one that they are kept in.
    for (const base of isBuffer ? [folder] : [folder, dirname(folder)]) {
      try {
        return allowed(realpathSync(allowed(resolve(base, reference.replaceAll('\\', '/')))));
      } catch (error) {
        const ledAway = base !== folder && error instanceof KnotworkError;
        if (!isMissing(error) && !ledAway) throw error;
      }
    }
    return undefined;
  });
}

function isUnder(folder: string, path: string): boolean {
  const route = relative(folder, path);
  return route.split(sep)[0] !== '..' && !isAbsolute(route);
}
