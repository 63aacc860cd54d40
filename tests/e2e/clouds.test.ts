import { expect, test } from 'vitest';
import { listPoints } from '../../shared/core/vector';
import { EMPTY_DOCUMENT } from '../../shared/document/document';
import { addObject } from '../../shared/document/edit';
import { readAny, writeAny } from '../../shared/formats/table';
import { countBoundaryLoops } from '../../shared/mesh/topology';
import { useBrowser } from '../support/browser';
import { egg, onLines, sampled } from '../support/clouds';

const open = useBrowser();
const objectsOf = (app) =>
  app.read((k) =>
    k.document().objects.map(({ name, visible, result }) => [name, visible, result?.faces[0].shape ?? null]),
  );

test('a stack of slices is fitted as a tube, and its mesh is shown and exported', async () => {
  const rows = listPoints(sampled(egg(0.9), onLines(19, 120)).positions).map((point) => point.join(' '));
  const app = await open();
  await app.openPoints({ name: 'egg.xyz', bytes: Buffer.from(rows.join('\n')) });
  const fitted = [
    ['egg scan', true, null],
    ['egg', true, 'tube'],
  ];
  expect(await objectsOf(app)).toEqual(fitted);

  await app.run('Mesh the cloud');
  await app.settle();
  expect(await objectsOf(app)).toEqual([
    ['egg scan', false, null],
    ['egg', false, 'tube'],
    ['egg mesh', true, null],
  ]);
  const { mesh } = readAny(await app.export('stl', (dialog) => dialog.getByText('Selection').click()));
  expect(countBoundaryLoops(mesh)).toBe(2);
  expect(new Set(listPoints(mesh.positions).map(([, , z]) => Math.round(z / 4))).size).toBe(19);

  await app.press('ControlOrMeta+Z');
  expect(await objectsOf(app)).toEqual(fitted);
});

test('a cloud that is too large for one buffer is drawn whole', async () => {
  const positions = new Float64Array(3 * 450_000).map((_, i) => (i % 3 === 0 ? i / 3e4 : Math.sin(i)));
  const mesh = { positions, triangles: new Uint32Array() };
  const { document } = addObject(EMPTY_DOCUMENT, { kind: 'scan', name: 'rod', mesh });
  const { files } = writeAny('rod.knot', { units: 'mm', parts: [], document });
  const app = await open({
    prepare: `WebGL2RenderingContext.prototype.drawArrays = (mode, _, count) => mode === 0 && (window.counts ??= []).push(count)`,
  });
  await app.open({ name: 'rod.knot', bytes: Buffer.concat(files[0].chunks) });
  expect(await app.page.evaluate('counts.slice(-3).sort()')).toEqual([200_000, 200_000, 50_000]);
});
