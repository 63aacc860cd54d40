// A stand-in for the `electron` module, as far as the main process uses it. It keeps the rules of Electron's
// documentation that are easy to break, and records what a user would see. desktop.ts gives its window a real page.
import { strict as assert } from 'node:assert';
import { EventEmitter } from 'node:events';

const ACCELERATOR =
  /^((CommandOrControl|Alt|Shift)\+)*([!-*,-~]|F\d+|Plus|Space|Tab|Backspace|Delete|Enter|Up|Down|Left|Right|Home|End|Escape)$/;
const WORK_AREA = { x: 0, y: 0, width: 1920, height: 1040 };

/** Emits an event that listeners may prevent, and says whether it went ahead. */
export function goesAhead(emitter, name, ...values) {
  let prevented = false;
  emitter.emit(name, { preventDefault: () => (prevented = true) }, ...values);
  return !prevented;
}

/**
 * `world` has `platform`, `folder` for the user's data, `unreachable` for the names of folders that the system cannot
 * find, `first` for whether no other instance runs, `load` and `send`.
 */
export function createElectron(world) {
  let ready = false;
  const readiness = new Promise((resolve) => (world.becomeReady = () => resolve((ready = true))));
  const early = (what) => assert(!ready, `${what} must come before the app is ready`);
  const late = (what) => assert(ready, `${what} must wait until the app is ready`);
  /** What the main process has asked for. `answers` are the user's next answers to dialogs. */
  const state = { handlers: new Map(), schemes: [], switches: [], dialogs: [], answers: [], quit: false };
  const [mac, windows] = ['darwin', 'win32'].map((name) => world.platform === name);
  /** Cocoa's actions, as the field of a dialog gets them. */
  state.firstResponder = [];
  /** On macOS, keys that the page does not see go to the menu, even from a dialog. */
  state.pressInDialog = (keys) => {
    const entries = state.menu.flatMap(({ submenu = [] }) => submenu);
    const entry = mac && entries.find(({ accelerator, enabled }) => accelerator === keys && enabled);
    if (entry) entry.click(entry);
  };
  /** Opens files together from the file manager: an event each on macOS, and a process each on Windows. */
  state.openTogether = async (paths) => {
    for (const batch of mac || windows ? paths.map((path) => [path]) : [paths]) {
      if (mac) goesAhead(app, 'open-file', batch[0]);
      else app.emit('second-instance', {}, [], '/', { paths: batch });
      await new Promise(setImmediate);
    }
  };

  const app = Object.assign(new EventEmitter(), {
    whenReady: () => readiness,
    requestSingleInstanceLock(data) {
      state.lockData = structuredClone(data);
      return world.first;
    },
    commandLine: { appendSwitch: (name) => (early(name), state.switches.push(name)) },
    disableDomainBlockingFor3DAPIs: () => early('disableDomainBlockingFor3DAPIs'),
    getPath(name) {
      if (world.unreachable?.includes(name)) throw new Error(`Failed to get '${name}' path`);
      return world.folder;
    },
    ...(windows && { setAppUserModelId: (id) => (assert(!state.window), (state.appUserModelId = id)) }),
    addRecentDocument: () => {},
    quit() {
      state.window?.close();
      state.quit = state.window?.isDestroyed() ?? true;
    },
  });

  class BrowserWindow extends EventEmitter {
    destroyed = false;
    maximized = false;
    webContents = Object.assign(new EventEmitter(), {
      send: (channel, ...values) => (this.live(), world.send(channel, structuredClone(values))),
      setWindowOpenHandler: (handler) => (state.onWindowOpen = handler),
    });

    constructor(options) {
      super();
      late('A window');
      const { x = 0, y = 0, width, height } = options;
      Object.assign(this, { options, bounds: { x, y, width, height } });
      state.window = this;
      app.emit('web-contents-created', {}, this.webContents);
    }

    live = () => assert(!this.destroyed, 'Object has been destroyed');
    loadURL = async (url) => (this.live(), world.load(url, this.options.webPreferences));
    setTitle = (title) => (this.live(), (this.title = title));
    setDocumentEdited = (edited) => (this.live(), (this.edited = edited));
    getNormalBounds = () => (this.live(), this.bounds);
    maximize = () => (this.maximized = true);
    isMaximized = () => this.maximized;
    isMinimized = () => false;
    isDestroyed = () => this.destroyed;
    focus = () => (this.focused = true);
    close() {
      if (this.destroyed || !goesAhead(this, 'close')) return;
      this.destroyed = true;
      this.emit('closed');
      app.emit('window-all-closed');
    }
  }

  async function ask(options) {
    state.dialogs.push(options);
    assert(state.answers.length > 0, `Nobody expected the dialog ${JSON.stringify(options)}`);
    return state.answers.shift()(options);
  }

  const electron = {
    app,
    BrowserWindow,
    nativeTheme: { themeSource: 'system', shouldUseDarkColors: false },
    screen: {
      getPrimaryDisplay: () => (late('screen'), { workArea: WORK_AREA }),
      getAllDisplays: () => (late('screen'), [{ workArea: WORK_AREA }]),
    },
    protocol: {
      registerSchemesAsPrivileged: (schemes) => (early('A scheme'), state.schemes.push(...schemes)),
      handle: (_scheme, handler) => (late('protocol.handle'), (state.serve = handler)),
    },
    session: {
      get defaultSession() {
        late('session');
        return {
          setPermissionRequestHandler: (handler) => (state.onPermissionRequest = handler),
          setPermissionCheckHandler: (handler) => (state.onPermissionCheck = handler),
          setSpellCheckerEnabled: (enabled) => (state.spellChecker = enabled),
        };
      },
    },
    ipcMain: {
      handle(channel, handler) {
        assert(!state.handlers.has(channel), `A second handler for ${channel}`);
        state.handlers.set(channel, handler);
      },
    },
    Menu: {
      buildFromTemplate(template) {
        for (const { label, role, type, accelerator } of template.flatMap((menu) => [
          menu,
          ...(menu.submenu ?? []),
        ])) {
          assert(label || role || type === 'separator', 'A menu item needs a label, a role or a type');
          if (accelerator) assert.match(accelerator, ACCELERATOR);
        }
        return Object.assign(template, { popup: () => (state.popup = template) });
      },
      setApplicationMenu: (menu) => (state.menu = menu),
      ...(mac && { sendActionToFirstResponder: (action) => state.firstResponder.push(action) }),
    },
    dialog: {
      showOpenDialog: (_window, options) =>
        ask(options).then((paths = []) => ({ canceled: paths.length === 0, filePaths: paths })),
      showSaveDialog: (_window, options) =>
        ask(options).then((path = '') => ({ canceled: !path, filePath: path })),
      showMessageBox: (_window, options) =>
        ask(options).then((label) => ({ response: options.buttons.indexOf(label) })),
    },
  };
  return { electron, state };
}
