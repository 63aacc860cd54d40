import { defineConfig, type UserConfig } from 'vite';
import { decoderLicenses } from './scripts/licenses.js';

// Both are bundled whole, so that the installed package has no dependencies and starts quickly.
const license = { fileName: 'licenses.md' };

const command: UserConfig = {
  publicDir: false,
  plugins: [decoderLicenses],
  ssr: { noExternal: true },
  build: {
    ssr: true,
    target: 'node20',
    outDir: 'out/cli',
    license,
    rolldownOptions: {
      input: {
        knotwork: 'electron/cli/main.ts',
        'batch-worker': 'electron/cli/batch-worker.ts',
        helper: 'electron/workers/helper.ts',
      },
      // In one folder, so that any chunk finds the scripts of threads and processes beside it.
      output: {
        chunkFileNames: '[name]-[hash].js',
        banner: (chunk) => (chunk.isEntry ? '#!/usr/bin/env node' : ''),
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
