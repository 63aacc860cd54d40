import { concerning, KnotworkError } from '../../shared/core/errors';
import { checkLimit } from '../../shared/core/limits';
import type { SourceFile } from '../../shared/formats/format';
import { LINKED_EXTENSIONS } from '../../shared/formats/table';
import { MOST_RECENT, type FileHandle, type Host } from '../../shared/jobs/host';
import { createPool, type StartWorker } from '../../shared/jobs/pool';
import { createTaskRunner, type Storage } from '../../shared/jobs/tasks';
import { ask } from '../ui/dialog';
import { askForTarget, download, pickFiles, type Place } from './pickers';
import { claimSlot, findLeftSlot, listShelf, putOnShelf, shelfPlace } from './shelf';

/** A browser cannot come back to a file, so the recent ones are copies. Larger files are not worth one. */
const MOST_RECENT_BYTES = 64_000_000;

/**
 * A larger file is handed to its worker, since a copy would stall the page. That is the last resort: once a buffer has
 * been detached, V8 runs every loop over a typed array on this thread more slowly, the brush's among them.
 */
const MOST_COPIED_BYTES = 16_000_000;

const startWorker: StartWorker = (hear, die) => {
  const worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
  worker.onmessage = ({ data }) => hear(data);
  worker.onmessageerror = () => die('its answer could not be read');
  worker.onerror = (event) => {
    event.preventDefault();
    die(event.message ?? 'it could not start');
  };
  return {
    post(request) {
      const { file } = (request.input ?? {}) as { file?: SourceFile };
      worker.postMessage(request, file && file.bytes.length > MOST_COPIED_BYTES ? [file.bytes.buffer] : []);
    },
    terminate: () => worker.terminate(),
  };
};

/** The host in a plain browser: Web Workers, the browser's own open and save, and IndexedDB. */
export function createBrowserHost(): Host<File> {
  const places: Place[] = [];
  const handleOf = (place: Place): FileHandle => ({ id: places.push(place) - 1, name: place.name });
  const adopt = (files: File[]): FileHandle[] =>
    files.map((file) => handleOf({ name: file.name, read: async () => file, siblings: files }));

  const storage: Storage = {
    async read({ id }) {
      const { name, read } = places[id];
      return { name, bytes: await bytesOf(name, read?.()) };
    },
    readLinked: ({ id }, paths) => findLinked(places[id], paths),
    async write({ id }, [first, ...companions]) {
      const place = places[id];
      const blob = await blobOf(first.chunks);
      await (place.write ? place.write(blob) : download(place.name, blob));
      place.read = async () => blob;
      for (const { name, chunks } of companions) download(name, await blobOf(chunks));
    },
  };

  let modified = false;
  addEventListener('beforeunload', (event) => {
    if (modified) event.preventDefault();
  });

  return {
    native: false,
    ...createTaskRunner(createPool(startWorker), storage),
    chooseFiles: async (filters) => adopt(await pickFiles(filters[0].extensions)),
    async chooseTarget(name, filter) {
      const place = await askForTarget(name, filter);
      return place && handleOf(place);
    },
    adopt: async (files) => adopt(files),
    examples: async () => EXAMPLE_NAMES.map((name) => handleOf(served(`examples/${name}`))),
    recentFiles: async () => (await listShelf('recent')).map((name) => handleOf(shelfPlace('recent', name))),
    async remember({ id }) {
      const blob = await places[id].read?.();
      if (blob && blob.size <= MOST_RECENT_BYTES)
        await putOnShelf('recent', places[id].name, blob, MOST_RECENT);
    },
    async recovery() {
      const left = await findLeftSlot();
      return { slot: handleOf(await claimSlot()), left: left && handleOf(left) };
    },
    discard: async ({ id }) => places[id].discard?.(),
    show(state) {
      document.title = state.title;
      modified = state.modified;
    },
    listen(listener) {
      // `knotwork open FILE` serves the file beside the page, and names it in the address.
      const link = location.hash.slice(1);
      if (!/^opened\/[\w-]+\/[^/\\]+$/.test(link)) return;
      history.replaceState(null, '', location.pathname);
      listener({ kind: 'open', files: [handleOf(served(link))] });
    },
    async close() {
      modified = false;
      // A browser lets a page close only a tab that it has to itself.
      window.close();
      return window.closed;
    },
  };
}

function served(path: string): Place {
  return {
    name: decodeURIComponent(baseName(path)),
    async read() {
      const response = await fetch(path);
      if (!response.ok) throw new Error(response.statusText);
      return response.blob();
    },
  };
}

async function bytesOf(name: string, content: Promise<Blob> | undefined): Promise<Uint8Array> {
  const unreadable = (): never => {
    throw new KnotworkError(
      'file',
      `${name}: The file could not be read. It may have been moved or changed.`,
    );
  };
  const blob = (await content?.catch(unreadable)) ?? unreadable();
  concerning(name, () => checkLimit('fileBytes', blob.size));
  return new Uint8Array(await blob.arrayBuffer().catch(unreadable));
}

/** Looks among the files that were picked with the source, then asks for the rest. */
async function findLinked(source: Place, paths: string[]): Promise<Map<string, Uint8Array>> {
  const files = [...(source.siblings ?? [])];
  const fileAt = (path: string): File | undefined => files.find(({ name }) => name === baseName(path));
  const lacking = paths.filter((path) => !fileAt(path));
  if (lacking.length > 0) {
    const text = `${source.name} uses ${lacking.join(', ')}. A browser can read only the files that you pick.`;
    const answer = await ask('Mesh files needed', text, ['Open without them', 'Pick the files…']);
    if (answer === 'Pick the files…') files.push(...(await pickFiles(LINKED_EXTENSIONS)));
  }
  const linked = new Map<string, Uint8Array>();
  for (const path of paths) {
    const file = fileAt(path);
    if (file) linked.set(path, await bytesOf(file.name, Promise.resolve(file)));
  }
  return linked;
}

const baseName = (path: string): string => path.replace(/^.*[/\\]/, '');

/** A Blob copies its bytes, at about a millisecond for each million, so the page takes a breath after so many. */
const BYTES_AT_ONCE = 8_000_000;

async function blobOf(chunks: Uint8Array[]): Promise<Blob> {
  const blobs: Blob[] = [];
  let [pieces, room]: [Uint8Array<ArrayBuffer>[], number] = [[], BYTES_AT_ONCE];
  for (let rest of chunks as Uint8Array<ArrayBuffer>[]) {
    while (rest.length > room) {
      blobs.push(new Blob([...pieces, rest.subarray(0, room)]));
      [rest, pieces, room] = [rest.subarray(room), [], BYTES_AT_ONCE];
      await new Promise((resolve) => setTimeout(resolve));
    }
    pieces.push(rest);
    room -= rest.length;
  }
  return new Blob([...blobs, ...pieces]);
}

/** The files in `examples/` beside the page, listed by the build. */
declare const EXAMPLE_NAMES: string[];
