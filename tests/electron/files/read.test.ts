import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { openPath } from '../../../electron/files/read';
import { streamStl } from '../../../shared/formats/stl';
import { scratchFolder } from '../../support/cli';
import { gltfOf, HILL_BUFFER } from '../../support/containers';
import { binaryStl, open, SAMPLES } from '../../support/samples';

const scratch = scratchFolder();
const onWindows = process.platform === 'win32';

beforeAll(() => {
  const meshes = ['course/scenes/own.obj', 'course/mesh/near.obj', 'course-two/far.obj', 'outside.obj'];
  for (const path of [...meshes, 'course/scenes/notes.txt']) {
    mkdirSync(dirname(scratch(path)), { recursive: true });
    writeFileSync(scratch(path), SAMPLES['hill.obj']);
  }
});

/** The linked files that were read and whatever the user was told, as a warning or an error. */
function openSceneUsing(reference) {
  writeFileSync(scratch('course/scenes/a.txt'), SAMPLES['scene.txt'].replace('hill.obj', reference));
  try {
    const { inputs, warnings } = openPath(scratch('course/scenes/a.txt'));
    return { linked: inputs.slice(1), told: warnings.join(' ') };
  } catch (error) {
    return { linked: [], told: error.message };
  }
}

test.each(['own.obj', '../mesh/near.obj', 'mesh/near.obj', '..\\mesh\\near.obj'])(
  'a scene may use %s',
  (reference) => {
    expect(openSceneUsing(reference)).toEqual({
      linked: [expect.stringMatching(/(own|near)\.obj$/)],
      told: '',
    });
  },
);

test.each([
  ['../../outside.obj', /own folder/],
  ['../../course-two/far.obj', /own folder/],
  [scratch('outside.obj'), /own folder/],
  ['../outside.obj', /outside\.obj/],
  ['notes.txt', /mesh|OBJ/],
])('a scene may not use %s', (reference, cause) => {
  expect(openSceneUsing(reference)).toEqual({ linked: [], told: expect.stringMatching(cause) });
});

test.skipIf(onWindows)('a link leads no further than a path does', () => {
  symlinkSync(scratch('outside.obj'), scratch('course/scenes/out.obj'));
  symlinkSync(scratch('course-two'), scratch('course/scenes/door'));
  symlinkSync('notes.txt', scratch('course/scenes/notes.obj'));
  for (const reference of ['out.obj', 'door/far.obj', 'notes.obj']) {
    expect(openSceneUsing(reference)).toEqual({ linked: [], told: expect.stringMatching(/can use only/) });
  }
});

test("a glTF file's buffer is read from its own folder alone", () => {
  const using = (uri) => {
    writeFileSync(scratch('course/scenes/a.gltf'), gltfOf({ buffers: [{ uri }] }));
    return openPath(scratch('course/scenes/a.gltf'));
  };
  for (const path of ['course/scenes/own.bin', 'course/above.bin']) writeFileSync(scratch(path), HILL_BUFFER);
  expect(using('own.bin')).toMatchObject({ triangles: 18, inputs: { length: 2 } });
  expect(() => using('above.bin')).toThrow(/not found beside it/);
  if (onWindows) return;
  symlinkSync(scratch('course/above.bin'), scratch('course/scenes/link.bin'));
  expect(() => using('link.bin')).toThrow(/only \.bin files under its own folder/);
});

test('a missing file and a folder are named as such', () => {
  expect(() => openPath(scratch('none.stl'))).toThrow(/none\.stl: There is no such file/);
  expect(() => openPath(scratch('course'))).toThrow(/course: This is a folder/);
});

test('a binary STL that is read in blocks is the same as one that is read whole', () => {
  const bytes = binaryStl(Array.from({ length: 9 * 9000 }, (_, k) => (k % 8000 === 7 ? NaN : k % 1001)));
  writeFileSync(scratch('large.stl'), bytes);
  expect(openPath(scratch('large.stl'))).toEqual({
    ...open('large.stl', bytes),
    inputs: [scratch('large.stl')],
  });
});

describe('a text STL that is longer than the buffer it is read through', () => {
  const facet = (k) =>
    `facet normal 0 0 1\nouter loop\nvertex ${k} 0 0\nvertex ${k + 1} 0 0\nvertex 0 1 0\nendloop\nendfacet\n${' '.repeat(2000)}`;
  const FACETS = 22_000;
  const opened = (last) => {
    writeFileSync(
      scratch('long.stl'),
      `solid\n${Array.from({ length: FACETS }, (_, k) => facet(k)).join('')}${last}`,
    );
    return openPath(scratch('long.stl'));
  };

  test('has each facet once, welded in order', () => {
    const { mesh, warnings } = opened('facet\nvertex 0 0 0\n');
    const starts = Array.from({ length: FACETS }, (_, t) => mesh.positions[3 * mesh.triangles[3 * t]]);
    expect(starts).toEqual([...starts.keys()]);
    expect([mesh.positions.length / 3, mesh.triangles.length / 3]).toEqual([FACETS + 2, FACETS]);
    expect(warnings).toEqual([expect.stringMatching(/ends inside a facet/)]);
  });

  test('is read in blocks after a byte-order mark too', () => {
    const bytes = Buffer.from(`\ufeffsolid\n${Array.from({ length: FACETS }, (_, k) => facet(k)).join('')}`);
    const { mesh } = streamStl(bytes.length, (block, at) => bytes.copy(block, 0, at), expect.fail);
    expect([mesh.positions.length / 3, mesh.triangles.length / 3]).toEqual([FACETS + 2, FACETS]);
  });

  test('names the line of a fault near its end', () => {
    expect(() => opened('vertex 0 x 0\n')).toThrow(new RegExp(`line ${7 * FACETS + 2}\\b`, 'i'));
  });
});
