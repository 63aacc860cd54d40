import type { VNode } from 'preact';
import { version } from '../../../package.json';
import { host } from '../../host/host';
import { Dialog, showDialog } from '../../ui/dialog';
import { Logo } from '../frame/Logo';
import { describeKeys, IS_MAC } from '../shortcuts';
import { workspace, type Command } from '../workspace';

type Row = readonly [action: string, keys: string];

const MOUSE: Row[] = [
  ['Orbit', 'Drag'],
  ['Orbit in any tool', 'Right drag'],
  ['Pan', 'Shift or middle drag'],
  ['Zoom to the cursor', 'Wheel'],
  ['Actions menu', 'Right click'],
];
const WITHOUT_MOUSE: Row[] = [
  ['Orbit', 'Arrows'],
  ['Pan', describeKeys('Shift+Arrows')],
  ['Zoom', '+ −'],
  ['Actions menu', describeKeys('Shift+F10')],
  ['Menu bar', !host.native ? 'F10' : IS_MAC ? '⌃F2' : 'Alt+F'],
];
const FLYING: Row[] = [
  ['Move', 'W A S D'],
  ['Up', 'Space'],
  ['Down', 'Left Shift'],
  ['Look around', 'Mouse'],
];

function KeyTable({ title, rows }: { title: string; rows: Row[] }): VNode | null {
  if (rows.length === 0) return null;
  return (
    <section>
      <h3>{title}</h3>
      <dl>
        {rows.map(([action, keys]) => (
          <div>
            <dt>{action}</dt>
            <dd>
              <kbd>{keys}</kbd>
            </dd>
          </div>
        ))}
      </dl>
    </section>
  );
}

export function showKeys(commands: Command[]): Promise<void> {
  const own = workspace.peek().title;
  const rowsOf = (wanted: string): Row[] =>
    commands.flatMap(({ menu = own, title, keys }) =>
      menu === wanted && keys?.length ? [[title.replace('…', ''), describeKeys(keys[0])] as const] : [],
    );
  return showDialog((close) => (
    <Dialog title="Keys and mouse" class="keys" onClose={close}>
      <div class="key-tables" tabIndex={0} autofocus>
        <KeyTable title="View" rows={rowsOf('View')} />
        <KeyTable title="Mouse" rows={MOUSE} />
        <KeyTable title="Without a mouse" rows={WITHOUT_MOUSE} />
        <KeyTable title="While flying" rows={FLYING} />
        <KeyTable title={own} rows={rowsOf(own)} />
        {['File', 'Edit', 'Help'].map((menu) => (
          <KeyTable title={menu} rows={rowsOf(menu)} />
        ))}
      </div>
    </Dialog>
  ));
}

export function showAbout(): Promise<void> {
  return showDialog((close) => (
    <Dialog title="About Knotwork" class="about" onClose={close}>
      <Logo size={56} />
      <h3>Knotwork {version}</h3>
      <p>Fits B-spline surfaces to scans, and models with curves, revolutions and sweeps.</p>
      <p class="hint">Free software under the MIT licence. Your files never leave this computer.</p>
    </Dialog>
  ));
}
