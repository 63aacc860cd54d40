import { isDeepStrictEqual } from 'node:util';
import { expect, test } from 'vitest';
import { fitDocument } from '../../../shared/document/create';
import { addObject } from '../../../shared/document/edit';
import { completeOptions } from '../../../shared/fit/options';
import { JOBS } from '../../../shared/jobs';
import { hillScan } from '../../support/scans';

test('every job is in the table, and none hides another of the same name', () => {
  const modules = Object.values(import.meta.glob('../../../shared/jobs/*.ts', { eager: true }));
  const names = modules
    .flatMap(Object.entries)
    .flatMap(([name, jobs]) => (name.endsWith('Jobs') ? Object.keys(jobs) : []));
  expect(names.sort()).toEqual(Object.keys(JOBS).sort());
});

// In a browser, the large arrays of a job's input are the page's own.
test('jobs leave their input as it was', async () => {
  const context = { progress() {}, stage() {} };
  const run = async (name, input) => {
    const before = structuredClone(input);
    const output = await JOBS[name](input, context);
    expect(isDeepStrictEqual(input, before), name).toBe(true);
    return output;
  };
  const mesh = hillScan(12);
  const cloud = { ...mesh, triangles: new Uint32Array() };
  const options = completeOptions({ control: [6, 6] });
  for (const name of ['index', 'scanSize', 'ground']) await run(name, mesh);
  await run('meshOfCloud', cloud);
  await run('fit', { scan: cloud, options });
  await run('clusterVertices', { mesh, count: 20 });
  await run('partScan', { mesh, cut: { selected: Uint32Array.of(3, 1) } });

  const fit = await run('fit', { scan: mesh, options });
  const { faces, body, deviation } = fit;
  await run('reshape', { scan: mesh, fit, faces, options });
  await run('survey', { source: { faces, body }, shows: { scan: mesh, distances: deviation.distances } });
  const comparison = {
    kind: 'comparison',
    name: 'c',
    scan: 1,
    reference: 2,
    tolerance: options.tolerance,
    within: 99,
  };
  const { document, id } = addObject(fitDocument('hill', mesh, options, fit), comparison);
  for (const name of ['compare', 'register']) await run(name, { document, id });
  await run('align', document);
  await run('sections', { document, ids: [1], planes: { normal: [1, 0, 0], positions: [0.3] } });
  for (const name of ['a.step', 'a.ply', 'a.csv', 'a.knot'])
    await run('write', { name, subject: { document }, settings: {} });
});
