// Writes the generated examples into resources/examples: npm run examples
import { fileURLToPath } from 'node:url';
import { writeFiles } from '../../electron/files/write';
import { exportOf } from '../../shared/formats/contents';
import type { Export } from '../../shared/formats/format';
import { writeAny } from '../../shared/formats/table';
import { bracket } from './bracket';
import { MODELS } from './models';
import { molarCrown } from './molar';
import { vertebra } from './vertebra';

const EXAMPLES: Record<string, Export> = {
  'molar.stl': { units: 'mm', parts: [{ name: 'molar', mesh: molarCrown(30_000) }] },
  'bracket.stl': { units: 'mm', parts: [{ name: 'bracket', mesh: bracket(10) }] },
  'vertebra.stl': { units: 'mm', parts: [{ name: 'vertebra', mesh: vertebra(8000) }] },
  ...Object.fromEntries(Object.entries(MODELS).map(([name, make]) => [`${name}.knot`, exportOf(make())])),
};

for (const [example, content] of Object.entries(EXAMPLES)) {
  const files = writeAny(example, content).files.map(({ name, chunks }) => ({
    path: fileURLToPath(new URL(`../../resources/examples/${name}`, import.meta.url)),
    chunks,
  }));
  writeFiles(files);
  for (const { path } of files) console.log(`Wrote ${path}`);
}
