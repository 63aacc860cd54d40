import { setFlagsFromString } from 'node:v8';

const FLAGS = '--interrupt-budget=600000 --max-inlined-bytecode-size-cumulative=200 --no-turbo-loop-peeling';

/**
 * V8 11, in Node 20, has no tier between its baseline and its costly optimiser, and a fit sends that hundreds of functions
 * that have done their work before it has. This makes it wait longer and inline less. Other versions have other flags.
 *
 * It holds for the whole process, and from then on all saved bytecode is refused, Node's own too. So it is for the last
 * thread to load its code to call: a helper, if there is one.
 */
export function tuneEngine(): void {
  if (process.versions.v8.startsWith('11.3.')) setFlagsFromString(FLAGS);
}
