// Writes the library's type declarations: only those that its entry reaches, and with the extensions on their
// imports that Node's module resolution asks for.
import { execSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const ALL = 'out/library/all-types';
const KEPT = 'out/library/types';

/** @param {string} module */
function keep(module) {
  const target = join(KEPT, `${module}.d.ts`);
  if (existsSync(target)) return;
  const relativeImport = /(?<=(?:from |import\()['"])\.[^'"]+/g;
  const source = readFileSync(join(ALL, `${module}.d.ts`), 'utf8');
  mkdirSync(dirname(target), { recursive: true });
  writeFileSync(target, source.replace(relativeImport, '$&.js'));
  for (const [path] of source.matchAll(relativeImport)) keep(join(dirname(module), path));
}

const flags = `--noEmit false --declaration --emitDeclarationOnly --noCheck --rootDir shared --outDir ${ALL}`;
execSync(`tsc -p shared/tsconfig.library.json ${flags}`, { stdio: 'inherit' });
keep('library');
rmSync(ALL, { recursive: true });
