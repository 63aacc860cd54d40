// The ways in which the user's own choice gives the page a file.
import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { app } from 'electron';
import { extensionOf } from '../../shared/formats/table';
import { MOST_RECENT, type FileHandle } from '../../shared/jobs/host';
import type { SystemDialogs } from './dialogs';
import type { Calls } from './ipc';
import type { Memory } from './memory';
import type { Places } from './places';

type FileCalls = Omit<Calls, 'run' | 'cancel' | 'show' | 'listen' | 'close'>;

/** Windows cannot name it while it is redirected to a share that is out of reach. The dialog then picks a folder. */
function documentsFolder(): string | undefined {
  try {
    return app.getPath('documents');
  } catch {
    return undefined;
  }
}

export function fileCalls(
  dialogs: SystemDialogs,
  places: Places,
  memory: Memory,
  examples: string,
): FileCalls {
  const lastFolder = (): string | undefined => memory.recall().folder ?? documentsFolder();

  function opened(paths: string[]): FileHandle[] {
    if (paths.length > 0) memory.note({ folder: dirname(paths[0]) });
    return paths.map(places.grantOpened);
  }

  return {
    async chooseFiles(filters) {
      const { filePaths } = await dialogs.open({
        defaultPath: lastFolder(),
        filters: [...filters, { name: 'All files', extensions: ['*'] }],
        properties: ['openFile', 'multiSelections'],
      });
      return opened(filePaths);
    },
    async chooseTarget(name, filter) {
      for (let defaultPath = join(lastFolder() ?? '', basename(name)); ;) {
        const { canceled, filePath } = await dialogs.save({
          defaultPath,
          filters: [filter],
          properties: ['createDirectory', 'showOverwriteConfirmation'],
        });
        if (canceled) return undefined;
        memory.note({ folder: dirname(filePath) });
        if (filter.extensions.includes(extensionOf(filePath))) return places.grant(filePath, 'write');
        // Linux adds no extension. If the full name is taken, the user has not yet agreed to replace that file.
        defaultPath = `${filePath}.${filter.extensions[0]}`;
        if (!existsSync(defaultPath)) return places.grant(defaultPath, 'write');
      }
    },
    adopt: async (paths) => opened(paths),
    examples: async () => readdirSync(examples).map((name) => places.grant(join(examples, name), 'read')),
    recentFiles: async () => memory.recall().recent.filter(existsSync).map(places.grantOpened),
    async remember(file) {
      const path = places.pathOf(file);
      memory.note({
        recent: [...new Set([path, ...memory.recall().recent])].slice(0, MOST_RECENT),
        folder: dirname(path),
      });
      app.addRecentDocument(path);
    },
    async recovery() {
      const folder = join(app.getPath('userData'), 'recovery');
      const slotAt = (name: string): FileHandle =>
        places.grant(join(folder, name), 'read', 'write', 'discard');
      mkdirSync(folder, { recursive: true });
      // There is one instance with one page, so whatever is here was left by a page that is gone.
      const left = readdirSync(folder)
        .filter((name) => extensionOf(name) === 'knot')
        .sort()
        .at(-1);
      return { slot: slotAt(`${Date.now()}-${randomUUID()}.knot`), left: left ? slotAt(left) : undefined };
    },
    discard: async (file) => rmSync(places.pathOf(file, 'discard'), { force: true }),
  };
}
