import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { defineConfig, type MainViteConfig } from 'electron-vite';
import type { Plugin } from 'vite';
import { CONTENT_POLICY } from './electron/site/site';
import { decoderLicenses } from './scripts/licenses.js';

const EXAMPLES = 'resources/examples';
const exampleNames = existsSync(EXAMPLES)
  ? readdirSync(EXAMPLES).filter((name) => /\.(stl|knot)$/.test(name))
  : [];

/** Makes `out/renderer` a site that needs nothing else: it holds the examples, and states its own policy. */
const standalone: Plugin = {
  name: 'standalone',
  apply: 'build',
  transformIndexHtml: () => [
    { tag: 'meta', attrs: { 'http-equiv': 'Content-Security-Policy', content: CONTENT_POLICY } },
  ],
  generateBundle() {
    const source = readFileSync('node_modules/@fontsource-variable/inter/LICENSE');
    this.emitFile({ type: 'asset', fileName: 'font-license.txt', source });
    for (const name of exampleNames) {
      this.emitFile({
        type: 'asset',
        fileName: `examples/${name}`,
        source: readFileSync(join(EXAMPLES, name)),
      });
    }
  },
};

/** A sandboxed preload cannot be a module, and CommonJS is the safe form for a worker inside an asar. */
const commonJs = (input: Record<string, string>): MainViteConfig => ({
  publicDir: false,
  build: {
    externalizeDeps: false,
    license: { fileName: 'licenses.md' },
    rolldownOptions: { input, output: { format: 'cjs' } },
  },
});

export default defineConfig({
  main: {
    ...commonJs({
      index: 'electron/main/index.ts',
      worker: 'electron/workers/worker.ts',
      helper: 'electron/workers/helper.ts',
    }),
    plugins: [decoderLicenses],
  },
  preload: commonJs({ index: 'electron/preload.ts' }),
  renderer: {
    root: 'renderer',
    plugins: [standalone, decoderLicenses],
    define: { EXAMPLE_NAMES: JSON.stringify(exampleNames) },
    worker: { format: 'es' },
    build: {
      minify: true,
      license: { fileName: 'licenses.md' },
      assetsInlineLimit: 0,
      chunkSizeWarningLimit: 4000,
      rolldownOptions: { input: 'renderer/index.html' },
    },
  },
});
