// The desktop app's entry. Whatever Electron needs before it is ready is done here, synchronously.
import { join } from 'node:path';
import { app } from 'electron';
import * as v from 'valibot';
import { pathsIn } from './arguments';
import { openDesktop, type Desktop } from './desktop';
import { declareScheme, serveAndGuard } from './security';

const OUT = join(__dirname, '..');

const waiting = pathsIn(process.argv, process.cwd(), process.defaultApp);
let desktop: Desktop | undefined;

function open(paths: string[]): void {
  if (desktop) desktop.open(paths);
  else waiting.push(...paths);
}

// A second instance hands its files to the first. Its own arguments would arrive reordered and padded.
if (app.requestSingleInstanceLock({ paths: waiting })) {
  declareScheme();
  // The installer gives its shortcuts this id. Under another, the window gets a second taskbar button and no recent files.
  if (process.platform === 'win32') app.setAppUserModelId('app.knotwork.desktop');
  // With no usable GPU, Chromium gives WebGL only when asked. The risk is from foreign pages, and we load none.
  app.commandLine.appendSwitch('enable-unsafe-swiftshader');
  app.disableDomainBlockingFor3DAPIs();

  app.on('second-instance', (_event, _argv, _folder, data) => {
    open(v.is(v.object({ paths: v.array(v.string()) }), data) ? data.paths : []);
  });
  app.on('open-file', (event, path) => {
    event.preventDefault();
    open([path]);
  });
  app.on('window-all-closed', () => app.quit());
  void app.whenReady().then(() => {
    serveAndGuard(join(OUT, 'renderer'));
    desktop = openDesktop(OUT, waiting);
  });
} else {
  app.quit();
}
