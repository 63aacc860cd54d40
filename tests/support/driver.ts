// Drives the built page as a user would. It needs no test runner, so screenshots and benchmarks use it too.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { serveOnLoopback } from '../../electron/site/loopback';
import { respond } from '../../electron/site/site';
import { launchChromium } from './chromium';

export const SITE = fileURLToPath(new URL('../../out/renderer', import.meta.url));
export const examplePath = (name) =>
  fileURLToPath(new URL(`../../resources/examples/${name}`, import.meta.url));

/** The longest that any one wait may take, in milliseconds. */
const PATIENCE = 1000 * Number(process.env.BROWSER_TIMEOUT_SECONDS ?? 90);

/** For the waits to which Playwright gives no deadline of its own, such as a script that runs in the page. */
function inTime(what, promise) {
  let timer;
  const late = new Promise((_, reject) => {
    const error = new Error(`Waited ${PATIENCE / 1000} s in vain for ${what}.`);
    timer = setTimeout(reject, PATIENCE, error);
  });
  return Promise.race([promise, late]).finally(() => clearTimeout(timer));
}

/** A browser context of the usual size. `density` is device pixels for each CSS pixel. */
export async function newContext(browser, { width = 1280, height = 720, density = 1, dark = false } = {}) {
  const context = await browser.newContext({
    viewport: { width, height },
    deviceScaleFactor: density,
    colorScheme: dark ? 'dark' : 'light',
  });
  context.setDefaultTimeout(PATIENCE);
  // Chromium without a screen grants the lock, and then holds back pointer events for seconds.
  await context.addInitScript(
    "Element.prototype.requestPointerLock = () => Promise.reject(new DOMException('Refused', 'NotAllowedError'))",
  );
  return context;
}

/** The built page on loopback, and a browser to visit it with. Each `open` is a new user's first visit. */
export async function startBrowser() {
  const { server, address } = await serveOnLoopback((pathname) => respond(SITE, pathname));
  const browser = await launchChromium();
  return {
    browser,
    /** Takes the options of `newContext`, or a `context` to return to; `prepare` runs in the page before the app. */
    async open({ context, url = address, prepare, ...options } = {}) {
      const page = await (context ?? (await newContext(browser, options))).newPage();
      // The system's save dialog cannot be driven, and without it a save is a download.
      await page.addInitScript('delete window.showSaveFilePicker');
      if (prepare) await page.addInitScript(prepare);
      // Playwright takes a moment to start catching the open dialog, and would miss the first.
      page.on('filechooser', () => {});
      return visit(page, url, {
        async choosing(files, action) {
          const [chooser] = await Promise.all([page.waitForEvent('filechooser'), action()]);
          await chooser.setFiles(files.map((file) => (file.bytes ? upload(file) : file)));
        },
        async saving(action) {
          const [download] = await Promise.all([page.waitForEvent('download'), action()]);
          return {
            name: download.suggestedFilename(),
            bytes: readFileSync(await inTime('the download', download.path())),
          };
        },
      });
    },
    async close() {
      server.close();
      await inTime('the browser to close', browser.close());
    },
  };
}

const upload = ({ name, bytes }) => ({
  name,
  mimeType: 'application/octet-stream',
  buffer: Buffer.from(bytes),
});

const SETTLE = `(async () => {
  for (let calm = 0; calm < 6; calm = knotwork.settled() ? calm + 1 : 0) await new Promise(requestAnimationFrame);
})()`;

/** Loads the app in a page. `dialogs` answers the open and save dialogs of its host. */
export async function visit(page, url, dialogs) {
  const problems = [];
  const { origin } = new URL(url);
  page.on('pageerror', (error) => problems.push(error.stack || error.message));
  page.on('console', (message) => {
    const fromDriver = /GL Driver Message/.test(message.text());
    if (['error', 'warning'].includes(message.type()) && !fromDriver) problems.push(message.text());
  });
  page.on('request', (request) => {
    const target = request.url().replace(/^blob:/, '');
    if (!target.startsWith(`${origin}/`) && !target.startsWith('data:')) problems.push(`Requested ${target}`);
  });

  const app = {
    page,
    /** Console errors and warnings, and requests to anywhere else. */
    problems,
    /** Waits until no job runs and the picture has been up to date for a few frames. */
    settle: () => page.evaluate(SETTLE),
    /** Runs a function on `renderer/app/inspection.ts` in the page: `app.read((k) => k.document().units)`. */
    read: (reader, argument) => page.evaluate(`(${reader})(knotwork, ${JSON.stringify(argument)})`),
    /** The ids of what is drawn, without the grid. */
    async drawn() {
      await app.settle();
      const ids = await app.read((k) =>
        k.painted().panes.flatMap((pane) => pane.primitives.map(({ id }) => id)),
      );
      return [...new Set(ids)].filter((id) => !id.startsWith('grid '));
    },
    /** Where a point of the model is on screen, in the viewport called free, x, y or z. */
    locate: (point, pane) => app.read((k, [at, name]) => k.locate(at, name ?? undefined), [point, pane]),
    notices: () => page.locator('.notice').allInnerTexts(),
    async press(...keys) {
      for (const key of keys) await page.keyboard.press(key.replace('Mod', 'ControlOrMeta'));
      await app.settle();
    },
    /** Runs a command from the palette, by the beginning of its title. */
    async run(title) {
      await page.getByRole('button', { name: 'Find a command' }).click();
      await page.getByRole('combobox', { name: 'Command' }).fill(title);
      await page.getByRole('listbox', { name: 'Commands' }).getByRole('option').first().click();
    },
    async workspace(title) {
      await page.getByRole('navigation').getByRole('button', { name: title }).click();
      await app.settle();
    },
    /** Types into a field, by its accessible name, and enters the value. */
    async type(name, value) {
      const field = page.getByRole('textbox', { name, exact: true });
      await field.fill(String(value));
      await field.press('Enter');
      await field.blur();
      await app.settle();
    },
    /** Presses a button of the dialog that is open. */
    answer: (name) => page.getByRole('dialog').last().getByRole('button', { name, exact: true }).click(),
    /** Drags with a mouse button through points on screen. */
    async drag([first, ...rest], button = 'left') {
      await page.mouse.move(first.x, first.y);
      await page.mouse.down({ button });
      for (const { x, y } of rest) await page.mouse.move(x, y, { steps: 3 });
      await page.mouse.up({ button });
      await app.settle();
    },
    /** Each file is a path, or `{ name, bytes }`. */
    async open(...files) {
      await dialogs.choosing(files, () => page.keyboard.press('ControlOrMeta+O'));
      await app.settle();
    },
    /** Drops `{ name, bytes }` on the window, and does not wait for what follows. */
    drop: ({ name, bytes }) =>
      page.evaluate(`{
        const bytes = Uint8Array.from(atob('${Buffer.from(bytes).toString('base64')}'), (c) => c.charCodeAt(0));
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([bytes], ${JSON.stringify(name)}));
        document.querySelector('.stage').dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
      }`),
    /** Opens a point list, and accepts its preview with the use that has this label, or the one suggested. */
    async openPoints(file, use) {
      await app.open(file);
      if (use) await page.getByRole('combobox', { name: 'Use as' }).selectOption({ label: use });
      await app.answer('Use these points');
      await app.settle();
    },
    async import(...files) {
      await dialogs.choosing(files, () => page.keyboard.press('ControlOrMeta+I'));
      await app.settle();
    },
    /** Does something that writes a file, and gives that file as `{ name, bytes }`. */
    saving: dialogs.saving,
    save: () => dialogs.saving(() => page.keyboard.press('ControlOrMeta+Shift+S')),
    /** Exports in the format with this id. `configure` may set the dialog's other fields. */
    async export(format, configure) {
      await page.keyboard.press('ControlOrMeta+E');
      await page.getByRole('dialog').getByRole('combobox', { name: 'Format' }).selectOption(format);
      await configure?.(page.getByRole('dialog'));
      return dialogs.saving(() => app.answer('Export…'));
    },
    async screenshot(path, options) {
      await app.settle();
      return page.screenshot({ path, ...options });
    },
  };
  // Scripts, keys and the mouse all wait for the page without end.
  for (const [owner, methods] of [
    [page, ['evaluate']],
    [page.keyboard, ['press', 'down', 'up', 'type']],
    [page.mouse, ['move', 'down', 'up', 'click', 'wheel']],
    [app, ['settle', 'open', 'import', 'saving', 'save', 'export']],
  ]) {
    for (const name of methods) {
      const method = owner[name].bind(owner);
      owner[name] = (...given) => inTime(`${name}()`, method(...given));
    }
  }
  await page.goto(url);
  await page.locator('.status-bar').waitFor();
  await app.settle();
  return app;
}
