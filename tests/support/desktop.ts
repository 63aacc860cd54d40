// Runs the built main, preload and worker files under the stand-in for Electron, with a Chromium page as the window.
import { existsSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { Serializer } from 'node:v8';
import { compileFunction } from 'node:vm';
import threads from 'node:worker_threads';
import { expect, onTestFinished } from 'vitest';
import { serveOnLoopback } from '../../electron/site/loopback';
import { launchChromium } from './chromium';
import { newContext, visit } from './driver';
import { createElectron } from './electron';
import { ROOT } from './root';
import { createWire } from './wire';

const wire = createWire();

/** What a sandboxed preload gets: one plain script, whose `require` knows only these parts of `electron`. */
const sandboxed = (preload) => `{
  const wire = (${createWire})();
  const listeners = [];
  const paths = (window.droppedPaths = new WeakMap());
  window.fromMain = (channel, text) => listeners.forEach(([name, hear]) => name === channel && hear({}, ...wire.decode(text)));
  const electron = {
    contextBridge: { exposeInMainWorld: (name, api) => (window[name] = Object.freeze(api)) },
    ipcRenderer: {
      on: (channel, hear) => listeners.push([channel, hear]),
      invoke: async (channel, ...values) => wire.decode(await window.toMain(channel, wire.encode(values))),
    },
    webUtils: { getPathForFile: (file) => paths.get(file) ?? '' },
  };
  new (function (require, exports) { ${preload} })((name) => {
    if (name !== 'electron') throw new Error('module not found: ' + name);
    return electron;
  }, {});
}`;

/** The rule of Electron's RootView on Windows and Linux. It sees only the keys that the page has not prevented. */
const MENU_BAR = `{
  let loneAlt = false;
  const unhandled = (type, hear) => addEventListener(type, (event) => setTimeout(() => event.defaultPrevented || hear(event)));
  addEventListener('pointerdown', () => setTimeout(() => (loneAlt = false)));
  unhandled('keydown', ({ key }) => (loneAlt = key === 'Alt'));
  unhandled('keyup', ({ key }) => ([window.menuBarFocused, loneAlt] = [key === 'Alt' && loneAlt, false]));
  window.menuBarFocused = false;
}`;

/**
 * Starts the main process alone, until the end of the test. `root` holds the package, `folder` the user's data, and
 * `files` are on the command line. `invoke` makes an IPC call as the page would, or as the sender that it is given.
 */
export async function startMain({
  root = ROOT,
  folder = newFolder(),
  files = [],
  platform = 'linux',
  ...rest
} = {}) {
  const world = { folder, platform, first: true, load() {}, send() {}, ...rest };
  const { electron, state } = createElectron(world);
  const workers = [];
  class Worker extends threads.Worker {
    constructor(script) {
      super(script);
      workers.push(this);
    }
  }
  onTestFinished(() => Promise.all(workers.map((worker) => worker.terminate())));

  const main = join(root, JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')).main);
  const modules = { electron, 'node:worker_threads': { ...threads, Worker } };
  const scope = {
    require: (name) => modules[name] ?? createRequire(main)(name),
    exports: {},
    __dirname: dirname(main),
    process: { argv: ['electron', root, ...files], defaultApp: true, platform, cwd: () => folder },
  };
  compileFunction(readFileSync(main, 'utf8'), Object.keys(scope), { filename: main })(
    ...Object.values(scope),
  );
  world.beforeReady?.(electron);
  world.becomeReady();
  await new Promise(setImmediate);

  const ours = {
    sender: state.window?.webContents,
    senderFrame: { url: 'app://knotwork/index.html', parent: null },
  };
  const invoke = async (channel, values = [], event = {}) =>
    acrossProcesses(await state.handlers.get(channel)({ ...ours, ...event }, ...values));
  return { electron, state, workers, folder, invoke };
}

/** Between processes Electron clones as V8 serializes, which refuses shared memory. */
const acrossProcesses = (value) => {
  new Serializer().writeValue(value);
  return structuredClone(value);
};

/** As `startMain`, with a page. It gives the driver's `app`, and fails the test on what the page logs or fetches. */
export async function startDesktop(options = {}) {
  let page;
  let loaded;
  // Messages keep their order, and those before a reply arrive before it.
  let sent = Promise.resolve();
  const main = await startMain({
    ...options,
    load: (url, preferences) => (loaded = { url, ...preferences }),
    send(channel, values) {
      const message = [channel, wire.encode(values)];
      sent = sent.then(() => page.evaluate((both) => window.fromMain(...both), message)).catch(() => {});
    },
  });
  const { state, folder } = main;
  const { server, address } = await serveOnLoopback(async (path) =>
    state.serve(new Request(new URL(path, loaded.url))),
  );
  const browser = await launchChromium();
  const context = await newContext(browser, options);
  await context.exposeBinding('toMain', async (_source, channel, text) => {
    const reply = await main.invoke(channel, wire.decode(text));
    await sent;
    return wire.encode(reply);
  });
  await context.addInitScript(sandboxed(readFileSync(loaded.preload, 'utf8')));
  await context.addInitScript(MENU_BAR);

  const dialogs = {
    async choosing(files, action) {
      const paths = files.map((file) => (file.bytes ? put(folder, file) : file));
      await Promise.all([new Promise((asked) => state.answers.push(() => (asked(), paths))), action()]);
    },
    async saving(action) {
      const target = mkdtempSync(join(folder, 'saved-'));
      const chosen = new Promise((resolve) =>
        state.answers.push(({ defaultPath }) => {
          const path = join(target, basename(defaultPath));
          resolve(path);
          return path;
        }),
      );
      const [path] = await Promise.all([chosen, action()]);
      await expect.poll(() => existsSync(path) && statSync(path).size > 0, { timeout: 90_000 }).toBe(true);
      await app.settle();
      return { name: basename(path), bytes: readFileSync(path), path };
    },
  };
  /** Gives the window a new page, as Electron does when it loads one. */
  async function show() {
    await page?.close();
    page = await context.newPage();
    return Object.assign(app, await visit(page, new URL(loaded.url).pathname.replace('/', address), dialogs));
  }
  const app = { ...main, show };
  onTestFinished(async () => {
    await browser.close();
    server.close();
    expect(app.problems).toEqual([]);
  });
  return show();
}

function newFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'knotwork-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

function put(folder, { name, bytes }) {
  writeFileSync(join(folder, name), bytes);
  return join(folder, name);
}
