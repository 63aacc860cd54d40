// The built main process under the stand-in for Electron, with the test in the place of the page.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { SCENE, WEDGE } from '../../support/course';
import { startMain } from '../../support/desktop';
import { goesAhead } from '../../support/electron';
import { surfacesFile } from '../../support/uploads';

const TRIANGLE = 'v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n';
const OBJ = { name: 'OBJ', extensions: ['obj'] };
const PART = {
  name: 'a',
  color: [1, 0, 0],
  mesh: { positions: Float64Array.of(0, 0, 0, 2, 0, 0, 0, 2, 0), triangles: Uint32Array.of(0, 1, 2) },
};

const poll = (read) => expect.poll(read, { timeout: 60_000 });
const namesOpened = (events) => events.map(({ files }) => files.map(({ name }) => name));
const item = (id, title, keys) => ({ id, title, keys, group: id, enabled: true });

async function start(options) {
  const events = [];
  const main = await startMain({
    send: (channel, [event]) => channel === 'event' && events.push(event),
    ...options,
  });
  let lastId = 0;
  const at = (name) => join(main.folder, name);
  const run = (task) => main.invoke('run', [++lastId, { input: {}, ...task }]);
  return {
    ...main,
    events,
    at,
    run,
    async open(name, content) {
      writeFileSync(at(name), content);
      main.state.answers.push(() => [at(name)]);
      return (await main.invoke('chooseFiles', [[OBJ]]))[0];
    },
    target(...names) {
      main.state.answers.push(...names.map((name) => () => name && at(name)));
      return main.invoke('chooseTarget', ['a.obj', OBJ]);
    },
    write: (target, more = {}, name = target.name) =>
      run({
        name: 'write',
        input: { name, subject: { units: 'mm', parts: [PART] }, settings: {} },
        target,
        ...more,
      }),
    show: (changes) =>
      main.invoke('show', [{ title: 'T', modified: false, theme: 'system', menus: [], ...changes }]),
  };
}

describe('the page is held in', () => {
  test('it is sandboxed and isolated, on a scheme of its own', async () => {
    let url;
    const { state } = await start({ load: (loaded) => (url = loaded) });
    const { webPreferences } = state.window.options;
    expect(webPreferences).toMatchObject({
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      spellcheck: false,
    });
    expect(state.schemes).toMatchObject([{ scheme: 'app', privileges: { standard: true, secure: true } }]);
    const response = await state.serve(new Request(url));
    expect(await response.text()).toContain('<title>Knotwork</title>');
    expect(response.headers.get('Content-Security-Policy')).toMatch(
      /^default-src 'none'; script-src 'self' 'wasm-unsafe-eval';/,
    );
  });

  test.each([
    'app://knotwork/..%2F..%2Fpackage.json',
    'app://knotwork/%2e%2e%2fmain/index.cjs',
    'app://knotwork/%E0%A4%A',
    'app://other/index.html',
  ])('%s is not served', async (url) => {
    expect((await (await start()).state.serve({ url })).status).toBe(404);
  });

  test('it cannot navigate, open a window or gain a permission that it does not use', async () => {
    const { state } = await start();
    expect(goesAhead(state.window.webContents, 'will-navigate')).toBe(false);
    expect(goesAhead(state.window.webContents, 'will-attach-webview')).toBe(false);
    expect(state.onWindowOpen({ url: 'app://knotwork/' })).toEqual({ action: 'deny' });
    for (const permission of [
      'media',
      'geolocation',
      'openExternal',
      'fileSystem',
      'clipboard-read',
      'pointerLock',
    ]) {
      const answer = await new Promise((resolve) => state.onPermissionRequest({}, permission, resolve));
      expect([answer, state.onPermissionCheck({}, permission)]).toEqual(
        Array(2).fill(permission === 'pointerLock'),
      );
    }
  });

  test('every call refuses another sender, another origin, a subframe and a frame that is gone', async () => {
    const { state, invoke } = await start();
    const strangers = [
      { sender: {} },
      { senderFrame: null },
      { senderFrame: { url: 'app://knotwork/index.html', parent: {} } },
      ...['app://other/', 'other://knotwork/', 'about:blank', ''].map((url) => ({
        senderFrame: { url, parent: null },
      })),
    ];
    expect(state.handlers.size).toBeGreaterThan(10);
    for (const channel of state.handlers.keys()) {
      for (const stranger of strangers)
        await expect(invoke(channel, [], stranger)).rejects.toThrow('stranger');
    }
  });

  test.each([
    ['run', [1, { name: 'read', input: {}, source: 'scan.stl' }]],
    ['run', ['1', { name: 'read', input: {} }]],
    ['cancel', [1.5]],
    ['chooseFiles', [[{ name: 'x', extensions: '*' }]]],
    ['chooseTarget', ['../a.obj', OBJ]],
    ['chooseTarget', ['a.obj', { name: 'x', extensions: ['obj/../b'] }]],
    ['adopt', [[{}]]],
    ['remember', [{ id: 'length', name: '' }]],
    ['discard', []],
    ['show', [{ title: 1 }]],
  ])('%s refuses the arguments %j', async (channel, values) => {
    await expect((await start()).invoke(channel, values)).rejects.toThrow('wrong arguments');
  });

  test('a handle allows only what the user chose its file for', async () => {
    const { open, run, write, target, invoke, at } = await start();
    const scan = await open('scan.obj', TRIANGLE);
    const [example] = await invoke('examples');
    expect(Object.keys(scan)).toEqual(['id', 'name']);
    expect((await run({ name: 'read', source: scan })).output.opened.triangles).toBe(1);
    const refusals = [
      await write(scan),
      await write(example, {}, 'a.obj'),
      await run({ name: 'read', source: { id: 999, name: at('scan.obj') } }),
      await run({ name: 'read', source: await target('scan.obj') }),
    ];
    for (const { failure } of refusals) expect(failure.message).toContain('was not chosen for that');
    await expect(invoke('discard', [scan])).rejects.toThrow('was not chosen for that');
    expect(readFileSync(at('scan.obj'), 'utf8')).toBe(TRIANGLE);
  });

  test('the only file written beside an export is its own MTL', async () => {
    const { write, target, folder } = await start();
    mkdirSync(join(folder, 'inner'));
    const chosen = await target('inner/my part.obj');
    for (const name of ['other.obj', '../my part.obj']) {
      expect((await write(chosen, {}, name)).failure.message).toContain('does not belong beside');
    }
    expect((await write(chosen)).kind).toBe('done');
    expect(readdirSync(join(folder, 'inner')).sort()).toEqual(['my part.obj', 'my_part.mtl']);
  });
});

describe('files', () => {
  test('an export does not replace its input, and one that fails leaves the old file', async () => {
    const { open, write, target, at } = await start();
    const scan = await open('scan.obj', TRIANGLE);
    expect((await write(await target('scan.obj'), { spare: [scan] })).failure.message).toContain(
      'input file',
    );
    const empty = { name: 'scan.obj', subject: { units: 'mm', parts: [] }, settings: {} };
    expect((await write(await target('scan.obj'), { input: empty })).kind).toBe('failed');
    expect(readFileSync(at('scan.obj'), 'utf8')).toBe(TRIANGLE);
  });

  test('a scene brings the meshes near it, which an export then spares, and no others', async () => {
    const { open, run, write, target, at } = await start();
    mkdirSync(at('course/scenes'), { recursive: true });
    for (const name of ['course/near.obj', 'far.obj']) writeFileSync(at(name), WEDGE);
    const sceneWith = (path) =>
      open('course/scenes/a.txt', SCENE.replace(/obj_file \S+/, `obj_file ${path}`));
    const source = await sceneWith('near.obj');
    expect((await run({ name: 'open', source })).output).toMatchObject({ used: ['near.obj'], missing: [] });
    expect((await write(await target('course/near.obj'), { spare: [source] })).failure.message).toContain(
      'input file',
    );
    const straying = await run({ name: 'open', source: await sceneWith('../../far.obj') });
    expect(straying.failure.message).toContain('only files under its own folder');
  });

  test('a missing extension is added, but not so as to replace a file unasked', async () => {
    const { target, state, at } = await start();
    expect((await target('new')).name).toBe('new.obj');
    writeFileSync(at('old.obj'), '');
    expect(await target('old', undefined)).toBeUndefined();
    expect(state.dialogs.at(-1).defaultPath).toBe(at('old.obj'));
  });

  test('those from the command line and the system wait until the page listens', async () => {
    const { invoke, events, electron, state, at } = await start({
      files: ['--flag', 'a.stl', pathToFileURL('/scans/牙 b.stl').href],
      beforeReady: ({ app }) => expect(goesAhead(app, 'open-file', '/scans/c.knot')).toBe(false),
    });
    expect(state.lockData.paths[0]).toBe(at('a.stl'));
    expect(events).toEqual([]);
    await invoke('listen');
    electron.app.emit('second-instance', {}, [], '/', { paths: ['/scans/d.swp'] });
    await poll(() => namesOpened(events)).toEqual([['a.stl', '牙 b.stl', 'c.knot'], ['d.swp']]);
    expect(state.window.focused).toBe(true);
  });

  test.each(['darwin', 'win32', 'linux'])(
    'those opened together on %s reach the page together',
    async (platform) => {
      const { invoke, events, state } = await start({ platform });
      await invoke('listen');
      await state.openTogether(['/scans/a.stl', '/scans/b.stl', '/scans/c.stl']);
      await poll(() => namesOpened(events)).toEqual([['a.stl', 'b.stl', 'c.stl']]);
    },
  );

  test.each([
    ['win32', true],
    ['linux', false],
  ])('on %s, a file that comes just after a batch joins it: %s', async (platform, joins) => {
    const { invoke, events, state } = await start({ platform });
    await invoke('listen');
    for (const count of [1, 2]) {
      await state.openTogether([`/scans/${count}.stl`]);
      await poll(() => events).toHaveLength(count);
    }
    expect(events.map((event) => event.joins)).toEqual([false, joins]);
  });

  test('the dialogs open although the Documents folder is out of reach', async () => {
    const { target, invoke, state } = await start({ platform: 'win32', unreachable: ['documents'] });
    state.answers.push(() => []);
    expect(await invoke('chooseFiles', [[OBJ]])).toEqual([]);
    expect((await target('a.obj')).name).toBe('a.obj');
    expect(state.dialogs.map(({ defaultPath }) => defaultPath)).toEqual([undefined, 'a.obj']);
  });

  test('nothing reaches the document from behind a dialog of macOS, whose field gets the editing keys', async () => {
    const { invoke, show, events, state, electron, at } = await start({ platform: 'darwin' });
    const keys = { undo: 'Z', redo: 'Shift+Z', selectAll: 'A', duplicate: 'D' };
    const items = Object.entries(keys).map(([name, key]) => item(`edit.${name}`, name, `Mod+${key}`));
    await invoke('listen');
    await show({ modified: true, menus: [{ title: 'Edit', items }] });
    state.answers.push(async () => {
      await new Promise(setImmediate);
      for (const key of Object.values(keys)) state.pressInDialog(`CommandOrControl+${key}`);
      electron.app.quit();
      await state.openTogether(['/scans/a.stl']);
      await new Promise((later) => setTimeout(later, 1000));
      return at('a.obj');
    });
    await invoke('chooseTarget', ['a.obj', OBJ]);
    expect([events, state.quit, state.firstResponder]).toEqual([[], false, ['undo:', 'redo:', 'selectAll:']]);
    await poll(() => namesOpened(events)).toEqual([['a.stl']]);
    state.pressInDialog('CommandOrControl+Z');
    expect(events[1]).toEqual({ kind: 'command', id: 'edit.undo' });
  });

  test('a second instance opens no window', async () => {
    const { state } = await start({ first: false });
    expect([state.quit, state.window]).toEqual([true, undefined]);
  });

  test('a worker that dies fails its job, and the next job runs', async () => {
    const { open, run, workers } = await start();
    const source = await open('two.knot', surfacesFile().bytes);
    const doomed = run({ name: 'read', source });
    await new Promise(setImmediate);
    await workers[0].terminate();
    expect((await doomed).failure.message).toContain('The background worker stopped');
    expect((await run({ name: 'read', source })).output.opened.document.objects).toHaveLength(2);
  });
});

describe('the window', () => {
  test('comes back with its place, theme and recent files', async () => {
    const first = await start();
    for (const name of ['a.obj', 'gone.obj', 'b.obj', 'a.obj'])
      await first.invoke('remember', [await first.open(name, TRIANGLE)]);
    rmSync(first.at('gone.obj'));
    await first.show({ theme: 'dark' });
    Object.assign(first.state.window, {
      bounds: { x: 30, y: 40, width: 1000, height: 700 },
      maximized: true,
    }).close();
    expect(first.state.quit).toBe(true);

    const { state, electron, invoke } = await start({ folder: first.folder });
    expect(state.window).toMatchObject({ bounds: first.state.window.bounds, maximized: true });
    expect(electron.nativeTheme.themeSource).toBe('dark');
    expect((await invoke('recentFiles')).map(({ name }) => name)).toEqual(['a.obj', 'b.obj']);
  });

  test.each(['{"bounds":{"x":4000,"y":0,"width":1000,"height":700}}', '{"recent":', '7'])(
    'opens in its usual place after the settings %s',
    async (settings) => {
      const { folder, at } = await start();
      writeFileSync(at('settings.json'), settings);
      expect((await start({ folder })).state.window.bounds).toEqual({ x: 0, y: 0, width: 1440, height: 900 });
    },
  );

  test('offers to cut and paste on a right click in a field, and nothing elsewhere', async () => {
    const { state } = await start();
    state.window.webContents.emit('context-menu', {}, { isEditable: false, selectionText: '' });
    expect(state.popup).toBeUndefined();
    state.window.webContents.emit('context-menu', {}, { isEditable: true, selectionText: '' });
    expect(state.popup.map(({ role }) => role)).toEqual(['cut', 'copy', 'paste', 'selectAll']);
  });

  test('leaves the question of unsaved work to the page, unless that hangs', async () => {
    const { state, show, invoke, events, electron } = await start();
    await invoke('listen');
    await show({ modified: true });
    electron.app.quit();
    expect([state.quit, events]).toEqual([false, [{ kind: 'close' }]]);
    state.window.webContents.emit('unresponsive');
    state.window.close();
    expect(state.quit).toBe(true);
  });

  test.each([
    ['linux', ['&File', '&Edit', '&Help'], ['CommandOrControl+Z', 'Delete']],
    ['darwin', ['Knotwork', 'File', 'Edit', 'windowMenu', 'Help'], ['CommandOrControl+Z', undefined]],
  ])('has the menus of %s', async (platform, titles, accelerators) => {
    const { state, show, events } = await start({ platform });
    await show({
      menus: [
        {
          title: 'File',
          items: [item('file.recent.0', 'Reopen R&D.stl'), item('file.quit', 'Quit', 'Mod+Q')],
        },
        {
          title: 'Edit',
          items: [item('edit.undo', 'Undo', 'Mod+Z'), item('edit.delete', 'Delete', 'Delete')],
        },
        { title: 'Help', items: [item('help.about', 'About Knotwork')] },
      ],
    });
    expect(state.menu.map(({ label, role }) => label ?? role)).toEqual(titles);
    const entries = state.menu.flatMap(({ submenu = [] }) => submenu);
    const named = (label) => entries.filter((entry) => (entry.label ?? entry.role)?.toLowerCase() === label);
    expect(['undo', 'delete'].map((label) => named(label)[0].accelerator)).toEqual(accelerators);
    for (const label of ['quit', 'paste', 'about knotwork', 'reopen r&&d.stl'])
      expect(named(label)).toHaveLength(1);
    named('about knotwork')[0].click({});
    expect(events).toEqual([{ kind: 'command', id: 'help.about' }]);
  });
});
