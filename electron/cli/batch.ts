// Many scans by one command. Each is fitted in a child process, so that even running out of memory loses only that one.
import { fork, type ChildProcess } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, dirname, extname, join, resolve } from 'node:path';
import { KnotworkError } from '../../shared/core/errors';
import type { FitOptions } from '../../shared/fit/options';
import { ARCHIVE_EXTENSIONS } from '../../shared/formats/archive';
import { extensionOf, stemOf } from '../../shared/formats/table';
import { onFile } from '../files/system-errors';
import { threadCount } from '../workers/helpers';
import type { FitArguments, FitReport, FitTask } from './fit-file';

export type FileOutcome = { file: string } & (FitReport | { error: string });

const PLACEHOLDER = '{name}';

/** Not CAD files, documents or tables, which is what an earlier run leaves in a folder. */
const SCAN_EXTENSIONS = [
  ...'stl obj ply off 3mf glb gltf vtk vtp vtu pcd las laz ptx pts xyz xyzn pwn asc'.split(' '),
  ...ARCHIVE_EXTENSIONS,
];

export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    // Reading it will say what is wrong.
    return false;
  }
}

/** The scans right inside each folder, by name. Any other path stands for itself, and so will fail by itself. */
export function scansIn(paths: string[]): string[] {
  const found = paths.flatMap((path) => {
    const scans = isFolder(path) ? scansOfFolder(path) : [];
    return scans.length > 0 ? scans : [path];
  });
  if (!found.every(isFolder)) return found;
  throw new KnotworkError(
    'file',
    `${found[0]}: This is a folder with no mesh or cloud in it. Name the files to fit.`,
  );
}

function scansOfFolder(path: string): string[] {
  return onFile(path, () => readdirSync(path))
    .filter((name) => !name.startsWith('.') && SCAN_EXTENSIONS.includes(extensionOf(name)))
    .toSorted()
    .map((name) => join(path, name))
    .filter((file) => !isFolder(file));
}

/** A task for each scan, with outputs of its own. */
export function planTasks(
  paths: string[],
  args: FitArguments,
  options: FitOptions,
  summary?: string,
): FitTask[] {
  const patterns = args.output ?? [];
  const shared = patterns.find((pattern) => !pattern.includes(PLACEHOLDER));
  if (shared && paths.length > 1) {
    const example = join(dirname(shared), PLACEHOLDER + extname(shared));
    const aside = extensionOf(shared) === 'csv' ? ', or use --summary for one table of all' : '';
    throw new KnotworkError(
      'usage',
      `Every scan would be written to ${shared}. Put ${PLACEHOLDER} in the path, as in -o "${example}"${aside}.`,
    );
  }
  if (summary && extensionOf(summary) !== 'csv')
    throw new KnotworkError('usage', `${summary}: The summary is a table. Give it a name that ends in .csv.`);

  return distinctNames(paths).map((name, i) => {
    const output = patterns.map((pattern) => pattern.replaceAll(PLACEHOLDER, () => name));
    if (summary && output.some((path) => resolve(path) === resolve(summary)))
      throw new KnotworkError(
        'usage',
        `${summary} is an output of ${paths[i]} too. Give the summary another name.`,
      );
    const folders = output.filter((_, k) => patterns[k].includes(PLACEHOLDER)).map((path) => dirname(path));
    return { path: paths[i], name, args: { ...args, output }, options, folders, others: paths };
  });
}

/** Each file's stem. Those that clash, on disks that ignore case too, add their folder, else their extension, else a number. */
function distinctNames(paths: string[]): string[] {
  const names = paths.map((path) => stemOf(basename(path)));
  const additions = [
    (i: number): string => basename(dirname(resolve(paths[i]))),
    (i: number): string => extensionOf(paths[i]),
    (i: number): string => String(i + 1),
  ];
  for (let round = 0; ; round++) {
    const groups = new Map<string, number[]>();
    names.forEach((name, i) => {
      const key = name.normalize().toLowerCase();
      groups.set(key, [...(groups.get(key) ?? []), i]);
    });
    if (groups.size === names.length) return names;
    const addition = additions[Math.min(round, additions.length - 1)];
    for (const group of groups.values()) {
      if (new Set(group.map(addition)).size === 1) continue;
      for (const i of group)
        names[i] = round === 0 ? `${addition(i)}-${names[i]}` : `${names[i]}-${addition(i)}`;
    }
  }
}

/** The outcomes, in the order of the tasks. Warnings and errors are printed as each scan ends. */
export async function runTasks(tasks: FitTask[], jobs = availableParallelism()): Promise<FileOutcome[]> {
  const script = join(__dirname, 'batch-worker.js');
  const children = Math.min(jobs, tasks.length);
  const env = { ...process.env, KNOTWORK_THREADS: String(threadCount(children)) };
  const outcomes: FileOutcome[] = [];
  let [started, ended] = [0, 0];
  const work = async (): Promise<void> => {
    let child: ChildProcess | undefined;
    while (started < tasks.length) {
      const i = started++;
      if (!child?.connected)
        child = fork(script, {
          env,
          serialization: 'advanced',
          stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
        });
      outcomes[i] = await outcomeOf(child, tasks[i]);
      announce(outcomes[i], ++ended, tasks.length);
    }
    if (child?.connected) child.disconnect();
  };
  await Promise.all(Array.from({ length: children }, work));
  return outcomes;
}

function outcomeOf(child: ChildProcess, task: FitTask): Promise<FileOutcome> {
  return new Promise((settle) => {
    const end = (outcome: FileOutcome): void => {
      for (const event of ['message', 'exit', 'error']) child.removeAllListeners(event);
      settle(outcome);
    };
    const die = (cause: string): void => {
      const error = `${basename(task.path)}: The fit stopped (${cause}), perhaps for lack of memory. Try it with --jobs 1.`;
      end({ file: task.path, error });
    };
    child.on('message', (outcome) => end(outcome as FileOutcome));
    child.on('exit', (code, signal) => die(signal ?? `exit code ${code}`));
    child.on('error', (error) => die(error.message));
    child.send(task);
  });
}

function announce(outcome: FileOutcome, ended: number, total: number): void {
  const onTerminal = (text: string): unknown =>
    process.stderr.isTTY && process.stderr.write(`\r\x1b[K${text}`);
  onTerminal('');
  if ('error' in outcome) console.error(`error: ${outcome.error}`);
  else for (const warning of outcome.warnings) console.error(`warning: ${outcome.file}: ${warning}`);
  if (ended < total) onTerminal(`${ended} of ${total} done`);
}
