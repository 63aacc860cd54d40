// Runs the commands that the README, the manual and each --help show, and follows the manual's links.
import {
  copyFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  writeFileSync,
} from 'node:fs';
import { dirname, extname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { scripts } from '../package.json';
import { knotwork, scratchFolder } from './support/cli';
import { SWP } from './support/course';
import { ROOT } from './support/root';

const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'), { recursive: true }).map((name) => `docs/${name.replaceAll('\\', '/')}`),
].filter((page) => page.endsWith('.md') && existsSync(join(ROOT, page)));
const at = scratchFolder();
const read = (page) => readFileSync(join(ROOT, page), 'utf8');

/** The arguments of every `knotwork` command among these lines of shell, up to any comment, pipe or redirection. */
function commandsIn(shell) {
  const lines = shell
    .replaceAll('\\\n', ' ')
    .matchAll(/^\s*(?:\$ )?(?:(?:npx )?knotwork|npm run (?:-s )?knotwork --) (.*)/gm);
  return [...lines].map(([, line]) => {
    const words = line.match(/"[^"]*"|'[^']*'|\S+/g);
    const end = words.findIndex((word) => /^[#|>&]/.test(word));
    return words.slice(0, end < 0 ? undefined : end).map((word) => word.replace(/^(["'])(.*)\1$/, '$2'));
  });
}

const shellOf = (page) =>
  [...read(page).matchAll(/^ *```(?:sh|bash|console)\n(.*?)```/gms)].map(([, block]) => block).join('');

const anchorsOf = (page) =>
  [...read(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

/** Makes a file to stand for one of the reader's own, which a page names without a folder. */
function standIn(path, args) {
  const example = (name) => join(ROOT, 'resources/examples', name);
  const kind = extname(path);
  const grid = args.includes('--grid') ? args[args.indexOf('--grid') + 1] : '20';
  if (kind === '.swp') writeFileSync(path, SWP);
  else if (kind === '.stl') copyFileSync(example('molar.stl'), path);
  else if (kind === '.knot') copyFileSync(example('vase.knot'), path);
  else if (['.obj', '.ply'].includes(kind)) knotwork(['convert', example('molar.stl'), '-o', path]);
  else if (args[0] === 'curve') knotwork(['lab', 'circle', '-o', path]);
  else knotwork(['lab', 'sphere', '--samples', grid, '-o', path]);
}

function runAll(name, commands) {
  const cwd = at(name.replaceAll('/', '-'));
  mkdirSync(cwd);
  cpSync(join(ROOT, 'resources/examples'), join(cwd, 'resources/examples'), { recursive: true });
  for (const args of commands) {
    const [command] = args;
    for (const input of args.slice(1, command === 'compare' ? 3 : 2))
      if (/^[^/]+\.[a-z]+$/.test(input) && !existsSync(join(cwd, input))) standIn(join(cwd, input), args);
    if (command === 'open') {
      // It would show a window and wait. Its own test starts it; here only its options are looked up.
      const { stdout } = knotwork(['open', '--help']);
      for (const option of args.filter((word) => word.startsWith('-'))) expect(stdout).toContain(option);
      continue;
    }
    const { status, stderr } = knotwork(args, { cwd });
    expect(status, `knotwork ${args.join(' ')}\n${stderr}`).toBe(0);
    const outputs = args
      .filter((_, i) => args[i - 1] === '-o')
      .map((path) => path.replace('{name}', 'molar'));
    expect(outputs.filter((output) => !existsSync(join(cwd, output)))).toEqual([]);
  }
}

describe.each(PAGES)('%s', (page) => {
  const commands = commandsIn(shellOf(page));
  if (commands.length > 0) test(`its ${commands.length} commands run`, () => runAll(page, commands));

  test('its npm scripts, links and pictures exist', () => {
    const named = [...read(page).matchAll(/npm run (?:-s )?([a-z][\w:-]*)/g)].map(([, script]) => script);
    expect(named.filter((script) => !(script in scripts))).toEqual([]);
    const links = [...read(page).matchAll(/\]\((?![a-z]+:|#)([^)#\s]+)/g)].map(([, link]) => link);
    expect(links.filter((link) => !existsSync(join(ROOT, dirname(page), link)))).toEqual([]);
  });

  test('the headings that it links to exist', () => {
    const links = [...read(page).matchAll(/\]\(([\w/-]+\.md)?#([^)]+)\)/g)];
    const broken = links.filter(
      ([, other, anchor]) => !anchorsOf(other ? join(dirname(page), other) : page).includes(anchor),
    );
    expect(broken.map(([link]) => link)).toEqual([]);
  });
});

test('the manual shows commands', () => {
  expect(PAGES.flatMap((page) => commandsIn(shellOf(page))).length).toBeGreaterThan(5);
});

const COMMANDS = [...knotwork(['--help']).stdout.matchAll(/^ {2}([a-z]+) \[options\]/gm)].map(
  ([, name]) => name,
);

test.each(COMMANDS)('the example in the help of %s runs', (name) => {
  const examples = commandsIn(knotwork([name, '--help']).stdout);
  expect(examples.map(([command]) => command)).toContain(name);
  runAll(name, examples);
});
