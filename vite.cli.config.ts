import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { defineConfig, type Plugin, type UserConfig } from 'vite';
import { decoderLicenses } from './scripts/licenses.js';

// Both are bundled whole, so that the installed package has no dependencies and starts quickly.
const license = { fileName: 'licenses.md' };

/** The scripts that Node is started on, as a process or as a thread, and the source of each. */
const STARTS = {
  knotwork: 'electron/cli/main.ts',
  'batch-worker': 'electron/cli/batch-worker.ts',
  helper: 'electron/workers/helper.ts',
};

/** Makes each of those scripts load its code through `electron/cli/bytecode.ts`, and saves the bytecode after a fit. */
const bytecode: Plugin = {
  name: 'bytecode',
  generateBundle() {
    this.emitFile({ type: 'asset', fileName: 'package.json', source: '{ "type": "commonjs" }\n' });
    for (const name of Object.keys(STARTS)) {
      const source = `#!/usr/bin/env node\nrequire('./bytecode.js').load('./${name}-main.js');\n`;
      this.emitFile({ type: 'asset', fileName: `${name}.js`, source });
    }
  },
  writeBundle({ dir }, bundle) {
    const names = Object.values(bundle).flatMap((file) =>
      file.type === 'chunk' && !file.facadeModuleId?.includes('decoders/built') ? file.fileName : [],
    );
    // In a process of its own, since bytecode is refused unless the engine's flags are the same as when it was saved.
    const scratch = mkdtempSync(join(tmpdir(), 'knotwork-'));
    const outputs = ['obj', 'step', 'json'].map((extension) => join(scratch, `fit.${extension}`));
    const save = `
      const { load, saveBytecode } = require('./bytecode.js');
      const [scan, outputs, names] = JSON.parse(process.argv[1]);
      load('./rehearsal.js').rehearse(scan, outputs).then(() => names.forEach((name) => saveBytecode(name)));`;
    try {
      const given = JSON.stringify([resolve('resources/examples/molar.stl'), outputs, names]);
      execFileSync(process.execPath, ['-e', save, given], { cwd: dir });
    } finally {
      rmSync(scratch, { recursive: true });
    }
  },
};

/** Its name puts it in the chunk of the geometry. */
const KERNEL_READER = '\0shared/core/kernel-reader.ts';

/** The command reads the kernels from a file of their own, since each thread would take 10 ms to parse them as JSON. */
const kernelFile: Plugin = {
  name: 'kernel-file',
  resolveId: { order: 'pre', handler: (source) => (source === './kernels.json' ? KERNEL_READER : null) },
  load: (id) =>
    id === KERNEL_READER
      ? `import { readFileSync } from 'node:fs'; export default readFileSync(__dirname + '/kernels.wasm');`
      : null,
  generateBundle() {
    const source = Uint8Array.from(JSON.parse(readFileSync('shared/core/kernels.json', 'utf8')));
    this.emitFile({ type: 'asset', fileName: 'kernels.wasm', source });
  },
};

const command: UserConfig = {
  publicDir: false,
  plugins: [decoderLicenses, kernelFile, bytecode],
  ssr: { noExternal: true },
  build: {
    ssr: true,
    target: 'node20',
    outDir: 'out/cli',
    license,
    rolldownOptions: {
      input: {
        ...Object.fromEntries(Object.entries(STARTS).map(([name, source]) => [`${name}-main`, source])),
        rehearsal: 'electron/cli/rehearsal.ts',
        bytecode: 'electron/cli/bytecode.ts',
      },
      // All in one folder, so that any chunk finds the scripts beside it.
      output: {
        format: 'cjs',
        dynamicImportInCjs: false,
        entryFileNames: '[name].js',
        chunkFileNames: '[name]-[hash].js',
        // Plain ASCII loads without decoding. Names stay, for the sake of stack traces.
        minify: { compress: false, mangle: false, codegen: { removeWhitespace: true, asciiOnly: true } },
        // Calls between chunks go through getters, so the geometry is one chunk. What starts the threads comes before it.
        codeSplitting: {
          groups: [
            { name: 'threads', test: /shared.core.(errors|packing|parallel)\.ts$/ },
            { name: 'kernel', test: /shared.(?!formats.decoders.built).*\.ts$/ },
          ],
        },
      },
    },
  },
};

/** Uses nothing of Node, so that it runs in browsers too. */
const library: UserConfig = {
  publicDir: false,
  build: {
    lib: { entry: 'shared/library.ts', formats: ['es'], fileName: 'knotwork' },
    target: 'es2023',
    minify: false,
    outDir: 'out/library',
    license,
  },
};

export default defineConfig(({ mode }) => (mode === 'library' ? library : command));
