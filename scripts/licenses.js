// The bundler lists the licences of what it takes from node_modules, which the built decoders are not.
import { readFileSync } from 'node:fs';

/** @param {string} path */
const packageText = (path) => readFileSync(`node_modules/${path}`, 'utf8');
/** @param {string} name */
const titleOf = (name) => `${name} ${JSON.parse(packageText(`${name}/package.json`)).version}`;

/** Neither Apache package brings the text of its licence, so it is TypeScript's copy. */
const notice = () => `# Licences of the decoders

## ${titleOf('draco3d')} and ${titleOf('laz-perf')} (Apache-2.0)

The chunks \`draco\` and \`laz\` hold these, from https://github.com/google/draco and https://github.com/hobuinc/laz-perf.

${packageText('typescript/LICENSE')}

## ${titleOf('occt-import-js')} and Open CASCADE Technology (LGPL-2.1)

Knotwork reads STEP and IGES with facilities of Open CASCADE Technology. The chunk \`occt\` holds that library and
nothing else, and is loaded only when such a file is opened. Its source is at https://github.com/kovacsv/occt-import-js
and https://dev.opencascade.org. Its WebAssembly is unchanged; Knotwork's \`scripts/decoders.js\` wraps its JavaScript and
replaces two uses of \`Function\`. To use another build, put it in \`node_modules/occt-import-js/dist\` of Knotwork's
source, run that script and build, or replace the chunk with the module that the script writes.

${packageText('occt-import-js/dist/license.occt.txt')}
`;

/** @type {import('vite').Plugin} */
export const decoderLicenses = {
  name: 'decoder-licenses',
  generateBundle() {
    this.emitFile({ type: 'asset', fileName: 'decoder-licenses.md', source: notice() });
  },
};
