import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { pythonWithScipy } from '../support/python';
import { FOLDER } from './inputs';
import type { Measurement, Side } from './row';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

/** Times a whole process. It prints its answer as JSON, and its peak memory last on standard error. */
function timed(command, args): Measurement {
  const start = performance.now();
  const { status, stdout, stderr, error } = spawnSync(command, args, {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(`${args.join(' ')} failed: ${error?.message ?? stderr}`);
  const kilobytes = /peak (\d+) kB\s*$/.exec(stderr)?.[1];
  return { seconds, megabytes: kilobytes ? kilobytes / 1024 : undefined, answer: JSON.parse(stdout) };
}

const node = (...args) => timed(process.execPath, ['--require', here('peak.cjs'), ...args]);

/** The command's helping thread, which a script may start too. */
export const HELPER = here('../../out/cli/helper.js');

export const knotwork = (...args) => node(here('../../out/cli/knotwork.js'), ...args, '--json');

const bundles = new Map();

/** Runs a script of this folder, bundled as the command is, so that neither side pays for loading modules. */
export async function script(path, ...args) {
  if (!bundles.has(path)) {
    const { build } = await import('vite');
    const name = `${process.pid}-${bundles.size}.mjs`;
    await build({
      configFile: false,
      publicDir: false,
      logLevel: 'error',
      ssr: { noExternal: true },
      build: {
        ssr: here(path),
        target: 'node20',
        outDir: FOLDER.scratch,
        emptyOutDir: false,
        rolldownOptions: { output: { entryFileNames: name } },
      },
    });
    bundles.set(path, join(FOLDER.scratch, name));
  }
  return node(bundles.get(path), ...args);
}

export function scipy(name, args: () => string[]): Side {
  return {
    name: 'SciPy',
    missing: () => (pythonWithScipy() ? undefined : 'SciPy is not installed (Debian: python3-scipy)'),
    run: () => timed(pythonWithScipy(), ['-B', here(`peers/${name}`), ...args()]),
  };
}

/** For a script that times its own work, without its start-up. */
export const inProcess = ({ answer, megabytes }: Measurement): Measurement => ({
  seconds: answer.seconds,
  megabytes,
  answer,
});
