// Loads the built command from bytecode that the build saved beside it. Parsing it would take a tenth of a
// second on each thread. This file is built by itself, and may import nothing of the project.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';
import { isMainThread } from 'node:worker_threads';

/**
 * V8 11, in Node 20, has no tier between its baseline and its costly optimiser, and a fit sends that hundreds of functions
 * that have done their work before it has. Making it wait longer and inline less takes a third off the processor's time.
 * Bytecode is accepted only under the flags that it was saved with, so they are set here. Other versions have other flags.
 */
const FLAGS = '--interrupt-budget=600000 --max-inlined-bytecode-size-cumulative=200 --no-turbo-loop-peeling';
if (process.versions.v8.startsWith('11.3.') && isMainThread) require('node:v8').setFlagsFromString(FLAGS);

/** Bytecode suits only the engine that made it. Any other finds none, and compiles the source as usual. */
const bytecodeOf = (path: string): string => `${path}.${process.platform}-${process.arch}-${process.version}`;

function scriptOf(path: string, cachedData?: Buffer): Script {
  const source = `(function (exports, require, __filename, __dirname) {${readFileSync(path, 'utf8')}\n})`;
  return new Script(source, { filename: path, cachedData });
}

const loaded = new Map<string, object>();

/** `require`, for Node's own modules and the built files of this folder. */
export function load(name: string): object {
  if (!name.startsWith('./')) return require(name);
  if (!loaded.has(name)) {
    const [path, exported] = [join(__dirname, name), {}];
    loaded.set(name, exported);
    const saved = existsSync(bytecodeOf(path)) ? readFileSync(bytecodeOf(path)) : undefined;
    scriptOf(path, saved).runInThisContext()(exported, load, path, __dirname);
  }
  return loaded.get(name)!;
}

/** For the build. Only the top level is compiled: to read the bytecode of every function takes longer than to compile the few that run. */
export function saveBytecode(name: string): void {
  const path = join(__dirname, name);
  writeFileSync(bytecodeOf(path), scriptOf(path).createCachedData());
}
