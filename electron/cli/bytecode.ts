// Loads the built command from bytecode that the build saved beside it. Parsing it would take a tenth of a
// second on each thread. This file is built by itself, and may import nothing of the project.
import { isAscii } from 'node:buffer';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';

/** Bytecode suits only the engine that made it. Any other finds none, and compiles the source as usual. */
const bytecodeOf = (path: string): string => `${path}.${process.platform}-${process.arch}-${process.version}`;

function scriptOf(path: string, cachedData?: Buffer): Script {
  const bytes = readFileSync(path);
  const body = bytes.toString(isAscii(bytes) ? 'latin1' : 'utf8');
  const source = `(function (exports, require, __filename, __dirname) {${body}\n})`;
  return new Script(source, { filename: path, cachedData });
}

const loaded = new Map<string, { script: Script; exported: object }>();

/** `require`, for Node's own modules and the built files of this folder. */
export function load(name: string): object {
  if (!name.startsWith('./')) return require(name);
  if (!loaded.has(name)) {
    const [path, exported] = [join(__dirname, name), {}];
    const script = scriptOf(path, existsSync(bytecodeOf(path)) ? readFileSync(bytecodeOf(path)) : undefined);
    loaded.set(name, { script, exported });
    script.runInThisContext()(exported, load, path, __dirname);
  }
  return loaded.get(name)!.exported;
}

/**
 * For the build. It has the top level, and the functions that have run in this process. To read the bytecode of every
 * function would take longer than to compile the few others that a command needs.
 */
export function saveBytecode(name: string): void {
  const path = join(__dirname, name);
  writeFileSync(bytecodeOf(path), (loaded.get(`./${name}`)?.script ?? scriptOf(path)).createCachedData());
}
