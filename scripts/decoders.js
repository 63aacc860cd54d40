// Turns each Emscripten decoder into one ES module that holds its own WebAssembly. Every bundler then makes it a chunk
// that loads on demand, in Node, a worker or an asar alike, and it has no way to reach files or the network.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';

const FOLDER = 'shared/formats/decoders/built';

/** What the glue takes for its surroundings: a page with nothing in it. */
const SURROUNDINGS = { window: '{}', module: '{}', exports: '{}' };
const HIDDEN = 'process require document importScripts fetch XMLHttpRequest __filename __dirname'.split(' ');

/**
 * Embind compiles each call from text, which the page's policy forbids. These closures make the same calls.
 * @type {[string, string][]}
 */
const WITHOUT_EVAL = [
  [
    'newFunc(Function,args)(...closureArgs)',
    `(...given) => {
      const destructors = [];
      const wired = given.map((value, i) => argTypes[i + 2].toWireType(destructors, value));
      const result = cppInvokerFunc(cppTargetFunc, ...wired);
      runDestructors(destructors);
      return returns ? argTypes[0].fromWireType(result) : undefined;
    }`,
  ],
  [
    'newFunc(Function,params)(...args)',
    `(object, method, destructors, address) => {
      const given = types.map((type) => type.readValueFromPointer((address += type.argPackAdvance) - type.argPackAdvance));
      const result = kind === 1 ? new method(...given) : method.call(...(kind === 0 ? [object] : []), ...given);
      return retType.isVoid ? undefined : emval_returnValue(retType, destructors, result);
    }`,
  ],
];

/** @type {Record<string, { glue: string, binary: string, changes?: [string, string][] }>} */
const DECODERS = {
  draco: {
    glue: 'draco3d/draco_decoder_nodejs.js',
    binary: 'draco3d/draco_decoder.wasm',
    // Draco trusts no size but its own, so its heap is held to `LIMITS.unpackedBytes`.
    changes: [
      ['globalThis.process', 'undefined'],
      ['return 2147483648', 'return 1e9'],
    ],
  },
  laz: { glue: 'laz-perf/lib/web/laz-perf.js', binary: 'laz-perf/lib/web/laz-perf.wasm' },
  occt: {
    glue: 'occt-import-js/dist/occt-import-js.js',
    binary: 'occt-import-js/dist/occt-import-js.wasm',
    changes: WITHOUT_EVAL,
  },
};

mkdirSync(FOLDER, { recursive: true });
for (const [name, { glue, binary, changes = [] }] of Object.entries(DECODERS)) {
  let code = readFileSync(`node_modules/${glue}`, 'utf8');
  for (const [old, changed] of changes) {
    if (!code.includes(old)) throw new Error(`${glue} no longer holds ${old}`);
    code = code.replaceAll(old, () => changed);
  }
  const parameters = [...Object.keys(SURROUNDINGS), ...HIDDEN].join(', ');
  const packed = gzipSync(readFileSync(`node_modules/${binary}`)).toString('base64');
  writeFileSync(
    `${FOLDER}/${name}.js`,
    `/*! ${glue}, changed by Knotwork's scripts/decoders.js. See decoder-licenses.md. */
const create = ((${parameters}) => {\n${code}\nreturn module.exports;\n})(${Object.values(SURROUNDINGS).join(', ')});
export default { create, packedBinary: '${packed}' };\n`,
  );
  writeFileSync(
    `${FOLDER}/${name}.d.ts`,
    `import type { Emscripten } from '../emscripten';\ndeclare const built: Emscripten;\nexport default built;\n`,
  );
}
