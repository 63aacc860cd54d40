// The one command table. Menus, the toolbar, keys, the palette and the help all read it.
import { computed } from '@preact/signals';
import {
  BookOpen,
  Copy,
  Download,
  EyeOff,
  FileInput,
  FilePlus,
  FolderOpen,
  Image,
  Keyboard,
  Redo2,
  Save,
  Search,
  Trash2,
  Undo2,
} from 'lucide-preact';
import type { Menu, MenuItem } from '../../shared/jobs/host';
import { host } from '../host/host';
import { ask } from '../ui/dialog';
import { flying, stopFlying } from '../viewport/flying';
import { cancelDrag } from '../viewport/pointer';
import { showAbout, showKeys } from './dialogs/help';
import { showPalette } from './dialogs/palette';
import { canExport, exportObjects, savePicture } from './exporting';
import { showExamples } from './frame/Examples';
import { attempt } from './notices';
import { deleteSelection, duplicateSelection, renaming, setVisible } from './objects';
import { chooseAndOpen, openFiles } from './opening';
import { quit } from './recovery';
import { newDocument, recentFiles, save, saveAs } from './saving';
import { IS_MAC } from './shortcuts';
import { doc, redo, redoLabel, select, selectedObjects, selection, undo, undoLabel } from './store';
import { viewCommands } from './view-commands';
import { inMenu, workspace, workspaceId, type Command } from './workspace';

/** For keys that a browser keeps for itself. */
const onDesktop = (keys: string): string[] => (host.native ? [keys] : []);
const showsDocument = (): boolean => !workspace.value.parts;
const hasSelection = (): boolean => showsDocument() && selection.value.length > 0;

const fileCommands = (): Command[] =>
  inMenu('File', {
    open: [
      { id: 'file.new', title: 'New', icon: FilePlus, keys: onDesktop('Mod+N'), run: newDocument },
      {
        id: 'file.open',
        title: 'Open…',
        icon: FolderOpen,
        toolbar: true,
        keys: ['Mod+O'],
        run: () => chooseAndOpen('open'),
      },
      {
        id: 'file.import',
        title: 'Import…',
        icon: FileInput,
        keys: ['Mod+I'],
        run: () => chooseAndOpen('import'),
      },
      { id: 'file.examples', title: 'Open an example…', run: showExamples },
    ],
    recent: recentFiles.value.map((file, i) => ({
      id: `file.recent.${i}`,
      title: `Reopen ${file.name}`,
      run: () => openFiles([file], 'open'),
    })),
    save: [
      { id: 'file.save', title: 'Save', icon: Save, toolbar: true, keys: ['Mod+S'], run: () => save() },
      { id: 'file.saveAs', title: 'Save as…', keys: ['Mod+Shift+S'], run: saveAs },
    ],
    export: [
      {
        id: 'file.export',
        title: 'Export…',
        icon: Download,
        keys: ['Mod+E'],
        enabled: canExport,
        run: () => exportObjects('all'),
      },
      {
        id: 'file.exportSelection',
        context: true,
        title: 'Export selection…',
        keys: ['Mod+Shift+E'],
        enabled: hasSelection,
        run: () => exportObjects('selection'),
      },
      { id: 'file.picture', title: 'Save picture…', icon: Image, run: savePicture },
    ],
    quit: [{ id: 'file.quit', title: 'Quit', keys: onDesktop('Mod+Q'), run: quit }],
  });

const editCommands = (): Command[] =>
  inMenu('Edit', {
    history: [
      {
        id: 'edit.undo',
        title: titled('Undo', undoLabel.value),
        icon: Undo2,
        toolbar: true,
        keys: ['Mod+Z'],
        repeats: true,
        enabled: () => showsDocument() && undoLabel.value !== undefined,
        run: () => cancelDrag() || undo(),
      },
      {
        id: 'edit.redo',
        title: titled('Redo', redoLabel.value),
        icon: Redo2,
        toolbar: true,
        keys: IS_MAC ? ['Mod+Shift+Z'] : ['Mod+Y', 'Mod+Shift+Z'],
        repeats: true,
        enabled: () => showsDocument() && redoLabel.value !== undefined,
        run: redo,
      },
    ],
    objects: [
      {
        id: 'edit.rename',
        context: true,
        title: 'Rename',
        keys: ['F2'],
        enabled: hasSelection,
        run: () => (renaming.value = selection.peek().at(-1)),
      },
      {
        id: 'edit.duplicate',
        context: true,
        title: 'Duplicate',
        icon: Copy,
        keys: ['Mod+D'],
        enabled: hasSelection,
        run: duplicateSelection,
      },
      {
        id: 'edit.delete',
        context: true,
        title: 'Delete',
        icon: Trash2,
        keys: ['Delete', 'Backspace'],
        enabled: hasSelection,
        run: deleteSelection,
      },
    ],
    visibility: [
      {
        id: 'edit.hide',
        context: true,
        title: 'Hide or show the selection',
        icon: EyeOff,
        keys: ['H'],
        enabled: hasSelection,
        run: () => setVisible(selectedObjects.peek(), !selectedObjects.peek().some(({ visible }) => visible)),
      },
      {
        id: 'edit.showAll',
        context: true,
        title: 'Show all objects',
        keys: ['Shift+H'],
        enabled: () => showsDocument() && doc.value.objects.some(({ visible }) => !visible),
        run: () => setVisible(doc.peek().objects, true),
      },
    ],
    selection: [
      {
        id: 'edit.selectAll',
        title: 'Select all',
        keys: ['Mod+A'],
        enabled: showsDocument,
        run: () => select(doc.peek().objects.map(({ id }) => id)),
      },
      { id: 'edit.escape', title: 'Cancel or deselect', keys: ['Escape'], run: escape },
    ],
  });

const helpCommands = inMenu('Help', {
  find: [
    { id: 'help.manual', title: 'Manual', icon: BookOpen, keys: ['F1'], run: openManual },
    {
      id: 'help.palette',
      title: 'Find a command…',
      icon: Search,
      keys: ['Mod+K', 'Mod+Shift+P'],
      run: () => showPalette({ commands: commands.peek(), isEnabled, runCommand }),
    },
    {
      id: 'help.keys',
      title: 'Keys and mouse',
      icon: Keyboard,
      keys: ['?'],
      run: () => showKeys(commands.peek()),
    },
  ],
  about: [{ id: 'help.about', title: 'About Knotwork', run: showAbout }],
});

async function openManual(): Promise<void> {
  const { showManual } = await import('../manual/Manual');
  const pages = { fit: 'fitting.md', model: 'modelling.md', lab: 'lab.md' };
  await showManual(
    doc.peek().objects.length > 0 || workspaceId.peek() !== 'fit' ? pages[workspaceId.peek()] : 'window.md',
  );
}

function titled(verb: string, label: string | undefined): string {
  return label ? `${verb} ${label[0].toLowerCase()}${label.slice(1)}` : verb;
}

async function escape(): Promise<void> {
  if (flying.peek()) return stopFlying();
  if (cancelDrag() || workspace.peek().escape?.()) return;
  if (workspaceId.peek() !== 'lab') return select([]);
  if ((await ask('Quit Knotwork?', 'There is nothing left to cancel.', ['Quit', 'Stay'])) === 'Quit')
    await quit();
}

export const commands = computed<Command[]>(() => [
  ...fileCommands(),
  ...editCommands(),
  ...viewCommands(),
  ...helpCommands,
  ...workspace.value.commands,
]);

export function isEnabled({ enabled }: Command): boolean {
  return enabled?.() ?? true;
}

export function runCommand(wanted: Command | string): void {
  const command = typeof wanted === 'string' ? commands.peek().find(({ id }) => id === wanted) : wanted;
  if (command && isEnabled(command)) void attempt(command.run);
}

const itemOf = (command: Command): MenuItem => ({
  id: command.id,
  title: command.title,
  group: command.group ?? '',
  keys: command.keys?.[0],
  enabled: isEnabled(command),
  checked: command.checked?.(),
});

/** What can be done just now with what is at hand, the workspace's commands first. */
export const contextMenu = computed<Menu>(() => {
  const offered = commands.value.filter((command) => {
    const { enabled, checked, menu, context = Boolean(enabled && !checked && !menu) } = command;
    return context && isEnabled(command);
  });
  const rank = ({ menu }: Command): number => [undefined, 'Edit', 'File', 'View'].indexOf(menu);
  const items = offered
    .sort((a, b) => rank(a) - rank(b))
    .map((command) => itemOf({ ...command, group: command.menu }));
  return { title: 'Actions', items };
});

/** The table as plain data, for the menu bar: ours, or the system's. */
export const menus = computed<Menu[]>(() => {
  const own = workspace.value.title;
  return ['File', 'Edit', 'View', own, 'Help']
    .map((title) => {
      const listed = commands.value.filter(({ menu = own }) => menu === title);
      // A workspace's command joins the shell's group of the same name, and Quit stays last.
      const groups = [...new Set(listed.map(({ group }) => group))];
      const rank = ({ group }: Command): number => (group === 'quit' ? groups.length : groups.indexOf(group));
      return { title, items: listed.toSorted((a, b) => rank(a) - rank(b)).map(itemOf) };
    })
    .filter(({ items }) => items.length > 0);
});
