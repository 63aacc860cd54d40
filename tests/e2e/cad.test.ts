import { expect, test } from 'vitest';
import { parseIges, parseStep } from '../shared/formats/cad/readers';
import { useBrowser } from '../support/browser';
import { examplePath } from '../support/driver';

const open = useBrowser();

test('the Export dialog writes a STEP solid and the same faces in IGES', async () => {
  const app = await open();
  await app.open(examplePath('vase.knot'));
  const exported = async (format) => Buffer.from((await app.export(format)).bytes).toString();
  const step = parseStep(await exported('step'));
  expect(step('MANIFOLD_SOLID_BREP')).toHaveLength(1);
  const { entities } = parseIges(await exported('iges'));
  expect([...entities.values()].filter(({ type }) => type === 144)).toHaveLength(
    step('ADVANCED_FACE').length,
  );
});
