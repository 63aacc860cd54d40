import { effect } from '@preact/signals';
import { render } from 'preact';
import { toFailure } from '../shared/core/errors';
import type { HostEvent } from '../shared/jobs/host';
import { menus, runCommand } from './app/commands';
import { App } from './app/frame/App';
import { inspection } from './app/inspection';
import { listenToKeyboard } from './app/keyboard';
import { attempt, notify } from './app/notices';
import { openBatch } from './app/opening';
import { darkTheme, preferences } from './app/preferences';
import { startRecovery } from './app/recovery';
import { documentName, recentFiles } from './app/saving';
import { isTyping } from './app/shortcuts';
import { modified } from './app/store';
import { workspaces } from './app/workspace';
import { host } from './host/host';
import { withInspection } from './inspect';
import { withScanTools } from './scans';
import './styles/base.css';
import './styles/controls.css';
import './styles/frame.css';
import './styles/overlays.css';
import { isDialogOpen } from './ui/dialog';
import { fitWorkspace } from './workspaces/fit';
import { labWorkspace } from './workspaces/lab';
import { modelWorkspace } from './workspaces/model';

/** What the system's Edit menu means while the user types. */
const TEXT_COMMANDS: Record<string, string> = {
  'edit.undo': 'undo',
  'edit.redo': 'redo',
  'edit.selectAll': 'selectAll',
};

function obey(event: HostEvent): void {
  if (event.kind === 'open') return void openBatch(event.files, event.joins);
  if (event.kind === 'close') return runCommand('file.quit');
  const { id } = event;
  if (isTyping(document.activeElement) && id in TEXT_COMMANDS) document.execCommand(TEXT_COMMANDS[id]);
  else if (!isDialogOpen()) runCommand(id);
}

workspaces.value = [withScanTools(fitWorkspace), withScanTools(withInspection(modelWorkspace)), labWorkspace];
Object.assign(window, { knotwork: inspection });
addEventListener('error', ({ error }) => error && notify('error', toFailure(error).message));
addEventListener('unhandledrejection', ({ reason }) => notify('error', toFailure(reason).message));

effect(() => void (document.documentElement.dataset.theme = darkTheme.value ? 'dark' : 'light'));
effect(() =>
  host.show({
    title: `${modified.value ? '• ' : ''}${documentName.value} – Knotwork`,
    modified: modified.value,
    theme: preferences.value.theme,
    menus: host.native ? menus.value : [],
  }),
);

// The viewport draws its text once, so the typeface must be there first.
await document.fonts.load('12px "Inter Variable"', 'a−').catch(() => {});
render(<App />, document.body);
listenToKeyboard();
host.listen(obey);
void attempt(async () => (recentFiles.value = await host.recentFiles()));
void attempt(startRecovery);
