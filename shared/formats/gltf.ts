import { startsWith } from './bytes';
import type { Format } from './format';
import { readGltf } from './gltf/read';
import { writeGlb } from './gltf/write';
import { textHead } from './text/decode';

export const glb: Format = {
  id: 'glb',
  label: 'glTF, binary (GLB)',
  extensions: ['glb'],
  recognize: (bytes) => startsWith(bytes, 'glTF'),
  read: readGltf,
  write: writeGlb,
};

export const gltf: Format = {
  id: 'gltf',
  label: 'glTF',
  extensions: ['gltf'],
  recognize: (bytes) =>
    /^\s*\{[^]*"(?:asset"\s*:\s*\{|(?:accessors|bufferViews)"\s*:\s*\[)/.test(textHead(bytes)),
  read: readGltf,
};
