// The contract between the page and whatever gives it files and workers: Electron's main process, or a browser.
import type { Failure } from '../core/errors';

/** A file that the user chose. The page never learns its path, and can name no other file. */
export interface FileHandle {
  id: number;
  name: string;
}

export const MOST_RECENT = 8;

export interface FileFilter {
  name: string;
  extensions: string[];
}

export interface JobRequest {
  name: string;
  input: unknown;
}

export interface Task extends JobRequest {
  /** A file to read, which the job gets as `input.file`. */
  source?: FileHandle;
  /** Where to write the `files` of the job's output, which the page then does not get. */
  target?: FileHandle;
  /** The files that the work came from, which writing must not replace. */
  spare?: FileHandle[];
}

/** What a running job says. */
export type Update = { kind: 'progress'; step: string; fraction: number } | { kind: 'stage'; stage: unknown };

/** How it ends. Failures are data, since errors lose their type between threads. */
export type Outcome<Output = unknown> =
  { kind: 'done'; output: Output } | { kind: 'failed'; failure: Failure } | { kind: 'cancelled' };

export interface MenuItem {
  id: string;
  title: string;
  group: string;
  keys?: string;
  enabled: boolean;
  checked?: boolean;
}

export interface Menu {
  title: string;
  items: MenuItem[];
}

export interface WindowState {
  title: string;
  modified: boolean;
  theme: 'system' | 'light' | 'dark';
  menus: Menu[];
}

/** What the system asks of the page. Files that `join` were opened together with those of the event before. */
export type HostEvent =
  | { kind: 'command'; id: string }
  | { kind: 'open'; files: FileHandle[]; joins?: boolean }
  | { kind: 'close' };

/** `Dropped` is the DOM's `File`, which `shared/` cannot name. */
export interface Host<Dropped> {
  /** Whether the system draws the menus. */
  native: boolean;
  /** Runs a task in a worker. The page numbers its tasks, so that it can cancel them. */
  run: (id: number, task: Task, onUpdate: (update: Update) => void) => Promise<Outcome>;
  cancel: (id: number) => void;
  /** Empty if the user declines. */
  chooseFiles: (filters: FileFilter[]) => Promise<FileHandle[]>;
  chooseTarget: (name: string, filter: FileFilter) => Promise<FileHandle | undefined>;
  adopt: (files: Dropped[]) => Promise<FileHandle[]>;
  examples: () => Promise<FileHandle[]>;
  recentFiles: () => Promise<FileHandle[]>;
  /** Puts a file that was opened or saved at the head of the recent ones. */
  remember: (file: FileHandle) => Promise<void>;
  /** The place where unsaved work is kept aside, and what a session that crashed has left in such a place. */
  recovery: () => Promise<{ slot: FileHandle; left?: FileHandle }>;
  /** Empties a place of `recovery`. */
  discard: (file: FileHandle) => Promise<void>;
  show: (state: WindowState) => void;
  listen: (listener: (event: HostEvent) => void) => void;
  /** Closes the window without asking. False if that is not allowed. */
  close: () => Promise<boolean>;
}
