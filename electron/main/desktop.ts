// The host of the desktop app: one window, with the files, workers and menus that its page asks for.
import { join } from 'node:path';
import { app, nativeTheme } from 'electron';
import type { HostEvent } from '../../shared/jobs/host';
import { createPool } from '../../shared/jobs/pool';
import { createTaskRunner } from '../../shared/jobs/tasks';
import { threadsOf } from '../workers/threads';
import { fileCalls } from './choosing';
import { createDialogs } from './dialogs';
import { answerCalls } from './ipc';
import { openMemory } from './memory';
import { menuSetter, passToSystem, showTextMenu } from './menu';
import { createPlaces } from './places';
import { PAGE } from './security';
import { createWindow } from './window';

export interface Desktop {
  /** Brings the window forward, and opens these files in it. */
  open: (paths: string[]) => void;
}

/**
 * Files that were opened together come one by one: on macOS as an event each, on Windows as a process each. They are
 * gathered until none has come for so long, since each batch replaces the document.
 */
const GATHER_MILLISECONDS = 400;
/** On Windows those processes can start seconds apart. A batch that comes this soon after another joins it. */
const STRAGGLE_MILLISECONDS = process.platform === 'win32' ? 3000 : 0;

/** `out` is the folder of the build, and `waiting` the files to open once the page listens. */
export function openDesktop(out: string, waiting: string[]): Desktop {
  const memory = openMemory(join(app.getPath('userData'), 'settings.json'));
  const places = createPlaces();
  const runner = createTaskRunner(createPool(threadsOf(join(out, 'main', 'worker.cjs'))), places);
  const window = createWindow(join(out, 'preload', 'index.cjs'), memory);
  const contents = window.webContents;
  const running = new Set<number>();
  const page = { listening: false, responsive: true, modified: false };

  const send = (channel: string, ...values: unknown[]): void => {
    if (!window.isDestroyed()) contents.send(channel, ...values);
  };
  const tell = (event: HostEvent): void => send('event', event);
  let lastBatch = -Infinity;
  const openWaiting = (): void => {
    if (!page.listening || dialogs.isShowing() || waiting.length === 0) return;
    const joins = performance.now() - lastBatch < STRAGGLE_MILLISECONDS;
    lastBatch = performance.now();
    tell({ kind: 'open', files: waiting.splice(0).map(places.grantOpened), joins });
  };
  let gathering: NodeJS.Timeout | undefined;
  const openSoon = (): void => {
    clearTimeout(gathering);
    gathering = setTimeout(openWaiting, GATHER_MILLISECONDS);
  };
  // The document must not change behind a dialog that asks where to save it.
  const dialogs = createDialogs(window, openSoon);
  const setMenus = menuSetter((id) =>
    dialogs.isShowing() ? passToSystem(id) : tell({ kind: 'command', id }),
  );

  answerCalls(contents, {
    ...fileCalls(dialogs, places, memory, join(out, 'renderer', 'examples')),
    run(id, task) {
      running.add(id);
      return runner.run(id, task, (update) => send('update', id, update)).finally(() => running.delete(id));
    },
    cancel: runner.cancel,
    show({ title, modified, theme, menus }) {
      page.modified = modified;
      window.setTitle(title);
      window.setDocumentEdited(modified);
      setMenus(menus);
      if (theme === nativeTheme.themeSource) return;
      nativeTheme.themeSource = theme;
      memory.note({ theme });
    },
    listen() {
      page.listening = true;
      openWaiting();
    },
    async close() {
      page.modified = false;
      window.close();
      return true;
    },
  });

  // The page asks about unsaved work, and then calls `close`. One that cannot answer must not hold the user.
  window.on('close', (event) => {
    if (!page.modified || !page.listening || !page.responsive) return;
    event.preventDefault();
    if (!dialogs.isShowing()) tell({ kind: 'close' });
  });
  window.on('page-title-updated', (event) => event.preventDefault());
  contents.on('context-menu', (_event, place) => showTextMenu(window, place));
  contents.on('unresponsive', () => (page.responsive = false));
  contents.on('responsive', () => (page.responsive = true));
  contents.on('render-process-gone', async (_event, { reason }) => {
    if (reason === 'clean-exit') return;
    Object.assign(page, { listening: false, responsive: true });
    for (const id of running) runner.cancel(id);
    const { response } = await dialogs.message({
      type: 'error',
      message: `The window stopped working (${reason}).`,
      detail: 'Unsaved work has been kept aside, and is offered back when the window opens again.',
      buttons: ['Open it again', 'Quit'],
      cancelId: 1,
    });
    if (response === 0) await window.loadURL(PAGE);
    else app.quit();
  });

  // In place of Electron's default menu, whose Reload would drop unsaved work.
  setMenus([]);
  void window.loadURL(PAGE);
  return {
    open(paths) {
      if (window.isDestroyed()) return;
      if (window.isMinimized()) window.restore();
      window.focus();
      waiting.push(...paths);
      openSoon();
    },
  };
}
