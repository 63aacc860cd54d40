// Compiles kernels/ to WebAssembly, and saves the bytes as JSON, which every bundler and Node can import.
import { writeFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';

// Warning 112 is about passing vectors to JavaScript, which only functions between the kernels' own files do.
const FLAGS = [
  '-O3 --enable simd --noAssert --uncheckedBehavior always --use abort= --disableWarning 112',
  '--importMemory --runtime stub --use __new=kernels/heap/allocate',
].flatMap((flags) => flags.split(' '));

const { error } = await asc.main(['kernels/index.ts', '--outFile', 'kernels.wasm', ...FLAGS], {
  stderr: process.stderr,
  writeFile: (_name, bytes) => writeFileSync('shared/core/kernels.json', JSON.stringify([...bytes])),
});
if (error) process.exit(1);
