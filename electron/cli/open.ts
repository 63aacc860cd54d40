import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import type { Command } from 'commander';
import { KnotworkError } from '../../shared/core/errors';
import { serveOnLoopback } from '../site/loopback';
import { notFound, respond } from '../site/site';
import { wholeNumber } from './arguments';
import { electronBinary, hasDisplay } from './desktop';

/** A browser keeps recent files and unsaved work for each address, so the address had better stay the same. */
const USUAL_PORT = 5668;
/** An Electron that fails sooner than this never showed a window. */
const START_MILLISECONDS = 10_000;

export function addOpenCommand(program: Command): void {
  program
    .command('open [file]')
    .description('Show the app: on the desktop, or else in a browser')
    .option('--browser', 'use a browser even where the desktop app could run')
    .option(
      '--port <number>',
      'the port on 127.0.0.1 for a browser; another if it is taken',
      wholeNumber(0),
      USUAL_PORT,
    )
    .addHelpText('after', '\nExample:\n  knotwork open scan.stl')
    .action(open);
}

async function open(
  file: string | undefined,
  { browser, port }: { browser?: boolean; port: number },
): Promise<void> {
  if (file !== undefined && !statSync(file, { throwIfNoEntry: false })?.isFile()) {
    throw new KnotworkError('file', `${file}: There is no such file.`);
  }
  const root = join(__dirname, '..', '..');
  const site = join(root, 'out', 'renderer');
  if (!existsSync(join(site, 'index.html'))) {
    throw new KnotworkError('file', 'The app has not been built. Run "npm run build", or "npm start".');
  }
  if (!browser) {
    const obstacle = await runDesktop(root, file);
    if (!obstacle) return;
    console.error(`${obstacle}, so Knotwork runs in a browser.`);
  }
  const address = await serve(site, file, port);
  console.log(`Knotwork is at ${address}`);
  console.error('Press Ctrl+C to stop.');
  if (hasDisplay() && process.stdout.isTTY) showInBrowser(address);
}

/** Runs the desktop app to its end, or says why it cannot run. */
async function runDesktop(root: string, file: string | undefined): Promise<string | undefined> {
  if (!hasDisplay()) return 'There is no display';
  const binary = electronBinary();
  if (!binary) return 'Electron is not installed';
  const started = Date.now();
  // Editors that are built on Electron leave this in their terminals, and it would make ours a plain Node.
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: undefined };
  const child = spawn(binary, file === undefined ? [root] : [root, resolve(file)], { stdio: 'inherit', env });
  const [code] = await once(child, 'exit').catch(() => [1]);
  if (code !== 0 && Date.now() < started + START_MILLISECONDS) return 'Electron could not start';
  process.exitCode = code === 0 ? 0 : 1;
  return undefined;
}

/** The file is served under a name that others on this computer cannot guess. */
async function serve(site: string, file: string | undefined, port: number): Promise<string> {
  const link = file && `opened/${randomUUID()}/${encodeURIComponent(basename(file))}`;
  const { address } = await serveOnLoopback(
    (pathname) =>
      file && pathname === `/${link}`
        ? readFile(file).then((bytes) => new Response(bytes), notFound)
        : respond(site, pathname),
    port,
  );
  return link ? `${address}#${link}` : address;
}

function showInBrowser(address: string): void {
  const openers: Partial<Record<NodeJS.Platform, string[]>> = {
    darwin: ['open'],
    win32: ['rundll32', 'url.dll,FileProtocolHandler'],
  };
  const [opener, ...options] = openers[process.platform] ?? ['xdg-open'];
  // The address has been printed, so a failure needs no message.
  spawn(opener, [...options, address], { stdio: 'ignore', detached: true })
    .on('error', () => {})
    .unref();
}
