import {
  Menu as SystemMenu,
  type BrowserWindow,
  type ContextMenuParams,
  type MenuItemConstructorOptions as Entry,
} from 'electron';
import type { Menu, MenuItem } from '../../shared/jobs/host';

const SEPARATOR: Entry = { type: 'separator' };

/** What macOS keeps in the menu that bears the app's name. */
const IN_APP_MENU = ['help.about', 'file.quit'];
/** On macOS a text field gets these only through the menu, so they are never greyed out. Each with Cocoa's action. */
const FOR_TEXT = new Map([
  ['edit.undo', 'undo:'],
  ['edit.redo', 'redo:'],
  ['edit.selectAll', 'selectAll:'],
]);

/** On macOS, keys typed in a dialog of the system's arrive at our menu. Editing goes back to it, and the rest nowhere. */
export function passToSystem(id: string): void {
  const action = FOR_TEXT.get(id);
  if (action && process.platform === 'darwin') SystemMenu.sendActionToFirstResponder(action);
}

/** Electron has no right-click menu of its own for a field or for selected text. */
export function showTextMenu(window: BrowserWindow, { isEditable, selectionText }: ContextMenuParams): void {
  if (!isEditable && !selectionText) return;
  const roles = isEditable ? (['cut', 'copy', 'paste', 'selectAll'] as const) : (['copy'] as const);
  SystemMenu.buildFromTemplate(roles.map((role) => ({ role }))).popup({ window });
}

/** Gives a function that shows the page's menus. They are built again only if they differ, as that closes them. */
export function menuSetter(run: (id: string) => void): (menus: Menu[]) => void {
  let shown: string | undefined;
  return (menus) => {
    if (JSON.stringify(menus) === shown) return;
    shown = JSON.stringify(menus);
    const template = menuTemplate(menus, process.platform === 'darwin', run);
    SystemMenu.setApplicationMenu(SystemMenu.buildFromTemplate(template));
  };
}

/**
 * The page's command table as the system's menus. The page owns the keys, and the menus only show them. macOS cannot
 * show a key without binding it, so there a key that could be typed into a field is left out.
 */
function menuTemplate(menus: Menu[], mac: boolean, run: (id: string) => void): Entry[] {
  const entryOf = ({ id, title, keys, enabled, checked }: MenuItem): Entry => ({
    id,
    // A single ampersand marks the next letter as a key.
    label: title.replaceAll('&', '&&'),
    type: checked === undefined ? 'normal' : 'checkbox',
    checked,
    enabled: enabled || (mac && FOR_TEXT.has(id)),
    accelerator: keys && (!mac || keys.startsWith('Mod+')) ? acceleratorOf(keys) : undefined,
    registerAccelerator: false,
    click(item) {
      // Electron has flipped the tick, but whether it changes is for the page to say.
      item.checked = checked ?? false;
      run(id);
    },
  });

  const template = menus.map(({ title, items }): Entry => {
    const submenu = items
      .filter(({ id }) => !(mac && IN_APP_MENU.includes(id)))
      .flatMap((item, i, all) =>
        i > 0 && all[i - 1].group !== item.group ? [SEPARATOR, entryOf(item)] : [entryOf(item)],
      );
    if (title === 'Edit')
      submenu.splice(2, 0, SEPARATOR, { role: 'cut' }, { role: 'copy' }, { role: 'paste' });
    // Alt and its initial open a menu, unless an earlier one has that letter.
    const lettered = !mac && menus.find((other) => other.title[0] === title[0])?.title === title;
    return {
      label: lettered ? `&${title}` : title,
      submenu,
      role: mac && title === 'Help' ? 'help' : undefined,
    };
  });
  if (!mac) return template;

  const about: Entry = { label: 'About Knotwork', click: () => run('help.about') };
  const hiding: Entry[] = [{ role: 'hide' }, { role: 'hideOthers' }, { role: 'unhide' }];
  const own: Entry[] = [
    about,
    SEPARATOR,
    { role: 'services' },
    SEPARATOR,
    ...hiding,
    SEPARATOR,
    { role: 'quit' },
  ];
  return [{ label: 'Knotwork', submenu: own }, ...template.toSpliced(-1, 0, { role: 'windowMenu' })];
}

function acceleratorOf(keys: string): string {
  return keys
    .replace('Mod+', 'CommandOrControl+')
    .replace('Arrow', '')
    .replace(/(?<=^|\+)\+$/, 'Plus');
}
