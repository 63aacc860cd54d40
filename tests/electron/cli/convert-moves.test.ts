import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { boundsOf } from '../../../shared/core/bounds';
import { readAny } from '../../../shared/formats/table';
import { meshVolume } from '../../../shared/mesh/mesh';
import { knotwork, scratchFolder } from '../../support/cli';
import { expectClose } from '../../support/close';
import { SWP } from '../../support/course';
import { examplePath } from '../../support/driver';
import { tumbled } from '../../support/parts';
import { boxMesh } from '../../support/shapes';
import { stlFile, surfacesFile } from '../../support/uploads';

const at = scratchFolder();
function written({ name, bytes }) {
  writeFileSync(at(name), bytes);
  return at(name);
}
function converted(input, output, ...options) {
  const { status, report } = knotwork(['convert', input, '-o', at(output), '--json', ...options]);
  expect(status).toBe(0);
  return { ...readAny({ name: output, bytes: readFileSync(at(output)) }), warnings: report.warnings };
}
const boxOf = ({ mesh }) => Object.values(boundsOf(mesh.positions));

test('it scales, aligns, mirrors and crops in that order, wherever the options stand', () => {
  const input = written(stlFile('block.stl', tumbled(boxMesh(1, 3, 2), 1)));
  const options = '--crop 0,0,-1=-4 --crop x=25 --mirror x=10 --align --to-units mm --units cm'.split(' ');
  const result = converted(input, 'block.3mf', ...options);
  expect(result.units).toBe('mm');
  expectClose(
    boxOf(result),
    [
      [25, -10, 0],
      [35, 10, 4],
    ],
    1e-4,
  );
});

test.each([
  ['a document', () => examplePath('vase.knot')],
  ['a course file', () => written({ name: 'a.swp', bytes: SWP })],
  ['a spline file', () => written(surfacesFile('a.json'))],
])('%s is scaled and mirrored, and still faces outward', (_, make) => {
  const input = make();
  const [before, after] = [
    converted(input, 'before.stl'),
    converted(input, 'after.stl', '--to-units', 'cm', '--mirror', 'y=0'),
  ];
  const [[min, max], [low, high]] = [boxOf(before), boxOf(after)];
  expectClose(
    [low[0], high[0], low[1], high[1]].map((x) => 10 * x),
    [min[0], max[0], -max[1], -min[1]],
    1e-2,
  );
  expect(Math.sign(meshVolume(after.mesh))).toBe(Math.sign(meshVolume(before.mesh)));
});

test('a crop through exact surfaces says that they become a mesh, and one that leaves nothing fails', () => {
  const result = converted(examplePath('vase.knot'), 'vase.stl', '--align', '--crop', 'z=10');
  expect(boxOf(result)[0][2]).toBeCloseTo(10, 5);
  expect(result.warnings).toEqual([expect.stringContaining('is now a mesh')]);
  const { status, stderr } = knotwork(['convert', examplePath('vase.knot'), '--crop', 'z=1000']);
  expect([status, stderr]).toEqual([1, expect.stringContaining('leaves nothing')]);
});
