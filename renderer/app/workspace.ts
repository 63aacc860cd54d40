import { computed, signal } from '@preact/signals';
import type { LucideIcon } from 'lucide-preact';
import type { ComponentType } from 'preact';
import type { DocumentObject } from '../../shared/document/document';
import type { Part } from '../../shared/document/part';
import type { Mesh } from '../../shared/mesh/mesh';
import type { Scene } from '../viewport/scene';
import type { Tool } from '../viewport/tool';

export type WorkspaceId = 'fit' | 'model' | 'lab';

/** One thing that the user can do. Menus, the toolbar, keys, the palette and the help all read these. */
export interface Command {
  /** Unique, as in `model.revolve`. */
  id: string;
  /** In sentence case, ending in … if it asks for more. */
  title: string;
  /** By default, the menu of the workspace that lists it. */
  menu?: 'File' | 'Edit' | 'View' | 'Help';
  /** Neighbours of one group stay together between separators. */
  group?: string;
  icon?: LucideIcon;
  /** Puts it on the toolbar: as its icon, or with this short label beside the icon. */
  toolbar?: true | string;
  /**
   * Whether the right-click menu has it while it is enabled. By default it has the workspace's own commands that wait
   * for something to act on and are no switches: those with `enabled`, and neither `checked` nor `menu`.
   */
  context?: boolean;
  /** As in `B`, `Delete` or `Mod+Shift+S`, where Mod is Control or Command. A workspace's keys work only in it. */
  keys?: string[];
  /** Runs again and again while its key is held. */
  repeats?: boolean;
  enabled?: () => boolean;
  checked?: () => boolean;
  /** What it throws or rejects with is shown to the user. */
  run: () => unknown;
}

export interface Provenance {
  /** The name of the file. */
  source: string;
  /** Puts back the document that this file replaced, if it did. */
  restore?: () => void;
}

/** A way of working on the document. Its functions are called again when the signals that they read change. */
export interface Workspace {
  id: WorkspaceId;
  title: string;
  icon: LucideIcon;
  commands: Command[];
  scene: () => Scene;
  /** Framing always leaves room for a legend, so that the view keeps still as one comes and goes. */
  expectsLegend?: true;
  tool?: () => Tool | undefined;
  /** How many viewports it starts with. Two are a flat front view beside a free one. */
  viewports?: () => 1 | 2 | 4;
  /** The axis that the flat one of two viewports looks along, if not z. */
  flat?: () => 'x' | 'y' | 'z';
  /** Which axis points up, in place of the document's. */
  up?: () => 'y' | 'z';
  /** The panel on the right. */
  Properties: ComponentType;
  /** The panel on the left, in place of the object list. */
  Sidebar?: ComponentType;
  /** Lies over the viewports, in their pixels. It lets the pointer through unless it sets `pointer-events`. */
  Overlay?: ComponentType;
  /** Whether the workspace has nothing to show, so that the drop zone and the examples take its place. */
  empty?: () => boolean;
  /** A strip under the viewports. */
  Footer?: ComponentType;
  /** A few words for the status bar. */
  status?: () => string;
  /** Cancels whatever is under way, and says whether anything was. */
  escape?: () => boolean;
  /** Adds a mesh file's content to the document. A workspace without this leaves it to Fit. */
  addMesh?: (name: string, mesh: Mesh, from: Provenance) => void;
  /** What it can make of a list of points, as offered in the preview: "Point cloud to fit". */
  pointUses?: { label: string; add: (name: string, points: Float64Array) => void }[];
  /** The icon of one of its own objects in the list. */
  iconOf?: (object: DocumentObject) => LucideIcon | undefined;
  /** Given by a workspace that shows something other than the document: what Export writes there. */
  parts?: () => Part[] | Promise<Part[]>;
}

/** Filled once at start, so that workspaces can import the shell and the shell need not import them. */
export const workspaces = signal<readonly Workspace[]>([]);
export const workspaceId = signal<WorkspaceId>('fit');
export const workspace = computed(() => workspaceNamed(workspaceId.value));

export function workspaceNamed(id: WorkspaceId): Workspace {
  const found = workspaces.value.find((candidate) => candidate.id === id);
  if (!found) throw new Error(`The ${id} workspace is not registered.`);
  return found;
}

/** Commands listed by group, as entries of one menu. */
export function inMenu(menu: Command['menu'], groups: Record<string, Command[]>): Command[] {
  return Object.entries(groups).flatMap(([group, listed]) =>
    listed.map((command) => ({ ...command, menu, group })),
  );
}
