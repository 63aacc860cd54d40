// Installs the dependencies and builds the named targets, doing only what is out of date:
//   node scripts/setup.js [cli] [app] [library]
// It runs before anything is installed, so it uses Node alone. It keeps standard output clean for reports.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
process.env.PATH = resolve('node_modules/.bin') + delimiter + process.env.PATH;

/** @type {Record<string, { sources: string[], stamp: string, command: string }>} */
const STEPS = {
  install: {
    sources: ['package-lock.json'],
    stamp: 'node_modules/.stamp',
    command: 'npm ci --ignore-scripts --include=dev --global=false --dry-run=false --loglevel=error',
  },
  kernels: {
    sources: ['package-lock.json', 'kernels', 'scripts/kernels.js'],
    stamp: 'shared/core/.stamp',
    command: 'node scripts/kernels.js',
  },
  decoders: {
    sources: ['package-lock.json', 'scripts/decoders.js'],
    stamp: 'shared/formats/decoders/built/.stamp',
    command: 'node scripts/decoders.js',
  },
  cli: {
    sources: [
      'package.json',
      'package-lock.json',
      'vite.cli.config.ts',
      'scripts/licenses.js',
      'shared',
      'electron',
    ],
    stamp: 'out/cli/.stamp',
    command: 'vite build --config vite.cli.config.ts --logLevel warn',
  },
  library: {
    sources: ['package-lock.json', 'vite.cli.config.ts', 'scripts/types.js', 'shared'],
    stamp: 'out/library/.stamp',
    command: 'vite build --config vite.cli.config.ts --mode library --logLevel warn && node scripts/types.js',
  },
  app: {
    sources: [
      'package.json',
      'package-lock.json',
      'electron.vite.config.ts',
      'scripts/licenses.js',
      'shared',
      'electron',
      'renderer',
      'resources',
      'docs',
      'README.md',
    ],
    stamp: 'out/.stamp',
    command: 'electron-vite build --logLevel warn',
  },
};

/** @param {string} path @returns {string[]} */
function filesUnder(path) {
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path).flatMap((name) => filesUnder(join(path, name)));
}

// npm would link the command to its temporary clone, delete the clone and report success.
const { npm_config_global: isGlobal, npm_config_install_links: copiesLinks } = process.env;
if (isGlobal === 'true' && copiesLinks !== 'true' && /_cacache.tmp.git-clone/.test(process.cwd())) {
  console.error('To install Knotwork globally from a git URL, add --install-links.');
  process.exit(1);
}

// As the `prepare` script of `npm install` or `npm ci`, this runs when npm has just done the installing.
const { npm_command: npmCommand = '', npm_lifecycle_event: npmEvent } = process.env;
const installed =
  npmEvent === 'prepare' && ['install', 'ci'].includes(npmCommand) && existsSync('node_modules/vite');

for (const name of ['install', 'kernels', 'decoders', ...process.argv.slice(2)]) {
  const { sources, stamp, command } = STEPS[name];
  const hash = createHash('sha256');
  for (const file of sources.filter(existsSync).flatMap(filesUnder).sort())
    hash.update(file).update(readFileSync(file));
  const digest = hash.digest('hex');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) continue;

  if (name !== 'install' || !installed) {
    console.error(name === 'install' ? 'Installing dependencies…' : `Building the ${name}…`);
    const { status } = spawnSync(command, { shell: true, stdio: ['ignore', 2, 2] });
    if (status !== 0) process.exit(status ?? 1);
  }
  writeFileSync(stamp, digest);
}
