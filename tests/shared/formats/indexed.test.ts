// Our 3MF and GLB, as three.js reads them.
import { readFileSync } from 'node:fs';
import { unzipSync } from 'fflate';
import { DOMParser } from 'linkedom';
import { ThreeMFLoader } from 'three/addons/loaders/3MFLoader.js';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { describe, expect, test, vi } from 'vitest';
import { MILLIMETRES } from '../../../shared/core/units';
import { partsOf } from '../../../shared/document/derive';
import { translation } from '../../../shared/core/transform';
import { meshVolume } from '../../../shared/mesh/mesh';
import { countBoundaryLoops } from '../../../shared/mesh/topology';
import { mapMesh } from '../../../shared/mesh/transform';
import { measureFaces } from '../../../shared/spline/measure';
import { hills, pebble } from '../../support/faces';
import { open } from '../../support/samples';
import { meshFrom } from '../../support/scans';
import { written } from './cad/readers';

vi.stubGlobal('DOMParser', DOMParser);

async function readByThree(name, bytes) {
  const { buffer } = new Uint8Array(bytes);
  const root = name.endsWith('.3mf')
    ? new ThreeMFLoader().parse(buffer)
    : (await new GLTFLoader().parseAsync(buffer, '')).scene;
  const found = [];
  root.updateMatrixWorld();
  root.traverse((object) => object.isMesh && found.push(object));
  return found.map(({ geometry, material, matrixWorld }) => {
    const positions = Float64Array.from(geometry.attributes.position.array);
    const triangles = geometry.index
      ? Uint32Array.from(geometry.index.array)
      : new Uint32Array(positions.length / 3).map((_, i) => i);
    return {
      positions,
      triangles,
      color: material.color.getHexString(),
      origin: matrixWorld.elements.slice(12, 15),
      smooth: 'normal' in geometry.attributes,
    };
  });
}

const PEBBLE = { name: 'Pebble <&"牙">', faces: [{ surface: pebble() }] };
const VASE = partsOf(
  open('vase.knot', readFileSync(new URL('../../../resources/examples/vase.knot', import.meta.url))).document,
).find(({ faces }) => faces);
const CORNER = meshFrom(
  [
    [0, 0, 0],
    [6, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ],
  [
    [0, 2, 1],
    [0, 1, 3],
    [1, 2, 3],
    [2, 0, 3],
    [1, 1, 2],
  ],
);

describe.each(['a.3mf', 'a.glb'])('%s', (name) => {
  test.each(['mm', 'in'])('in %s has closed parts of the right volume', async (units) => {
    const parts = [PEBBLE, { ...VASE, color: undefined, mesh: undefined }, { name: 'corner', mesh: CORNER }];
    const { bytes, warnings } = written(name, parts, units);
    const meshes = await readByThree(name, bytes);
    const scale = name === 'a.glb' ? MILLIMETRES[units] / 1000 : 1;
    const volumes = [measureFaces(PEBBLE.faces).volume, measureFaces(VASE.faces).volume, 1];
    expect(meshes.map((mesh, i) => meshVolume(mesh) / volumes[i] / scale ** 3)).toEqual(
      volumes.map(() => expect.closeTo(1, 2)),
    );
    expect([meshes.map(countBoundaryLoops), warnings]).toEqual([[0, 0, 0], []]);
    expect(open(name, bytes).units).toBe(name === 'a.glb' ? 'm' : units);
  });

  test('keeps a colour, and gives the same bytes each time', async () => {
    const parts = [{ name: 'corner', mesh: CORNER, color: [1, 0.4, 0.2] }];
    expect((await readByThree(name, written(name, parts).bytes))[0].color).toBe('ff6633');
    expect(written(name, parts).bytes).toEqual(written(name, parts).bytes);
  });

  test('keeps a small part that lies far from the origin', () => {
    const mesh = mapMesh(translation([400_000.123, 5_000_000.456, 0]), CORNER);
    expect(meshVolume(open(name, written(name, [{ name: 'far', mesh }], 'm').bytes).mesh)).toBeCloseTo(1, 6);
  });

  test('refuses a cloud', () => {
    expect(() => written(name, [{ name: 'cloud', mesh: meshFrom([[1, 2, 3]], []) }])).toThrow(
      /surfaces and meshes/,
    );
  });
});

test('3MF states its unit, and warns of an open part', () => {
  const { bytes, warnings } = written('a.3mf', [{ name: 'Hills', faces: [{ surface: hills(4) }] }], 'in');
  expect(String(Buffer.from(unzipSync(bytes)['3D/3dmodel.model']))).toContain('<model unit="inch"');
  expect(warnings).toEqual([expect.stringMatching(/openings in "Hills"/)]);
});

test('a name stays text', async () => {
  const name = `"/><item objectid="9"/> &amp; ]]> \\"}, '牙`;
  const parts = [{ name, mesh: CORNER, color: [1, 0, 0] }];
  const model = String(Buffer.from(unzipSync(written('a.3mf', parts).bytes)['3D/3dmodel.model']));
  const page = new DOMParser().parseFromString(model, 'text/xml');
  expect(page.querySelectorAll('item')).toHaveLength(1);
  expect([...page.querySelectorAll('object, base')].map((tag) => tag.getAttributeNode('name').value)).toEqual(
    [name, name],
  );
  const { parser } = await new GLTFLoader().parseAsync(
    new Uint8Array(written('a.glb', parts).bytes).buffer,
    '',
  );
  expect(parser.json.nodes).toEqual([{ name, mesh: 0 }]);
});

test('GLB has the normals of a smooth surface', async () => {
  const { bytes } = written('a.glb', [{ name: 'Hills', faces: [{ surface: hills(4) }] }]);
  expect((await readByThree('a.glb', bytes))[0].smooth).toBe(true);
});
