import { readFileSync, writeFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { molarCrown } from '../../../scripts/examples/molar';
import { inverseOf, rowsOfTransform } from '../../../shared/core/transform';
import { readAny } from '../../../shared/formats/table';
import { mapMesh } from '../../../shared/mesh/transform';
import { knotwork, scratchFolder } from '../../support/cli';
import { expectClose } from '../../support/close';
import { randomMotion, worn } from '../../support/comparing';
import { torusScan } from '../../support/scans';
import { stlFile } from '../../support/uploads';

const at = scratchFolder();
const run = (line) => knotwork(line.split(' '), { cwd: at() });
const motion = randomMotion(2, 20);

beforeAll(() => {
  const tooth = molarCrown(3000);
  const scans = { tooth, worn: mapMesh(motion, worn(tooth, 0.2)), ring: torusScan(10, 3, [120, 40]) };
  for (const [name, mesh] of Object.entries(scans))
    writeFileSync(at(`${name}.stl`), stlFile(`${name}.stl`, mesh).bytes);
});

test('section reports planes in order, and writes their curves', () => {
  const { status, report } = run(
    'section ring.stl --plane z=9 --plane 0,0,5=-1 --every 2 -o ring.step -o ring.dxf --json',
  );
  expect([status, report.sections.map(({ position }) => position)]).toEqual([0, [-2, -1, 0, 2, 9]]);
  expect(report.sections[2].curves).toMatchObject([
    {
      closed: true,
      hole: false,
      length: expect.closeTo(26 * Math.PI, 1),
      area: expect.closeTo(169 * Math.PI, 0),
    },
    { closed: true, hole: true },
  ]);
  expect(report.warnings).toEqual(['The plane z = 9 cuts nothing.']);
  expect(readFileSync(at('ring.step'), 'utf8').match(/B_SPLINE_CURVE_WITH_KNOTS/g)).toHaveLength(8);
});

test.each([
  ['section ring.stl', 2, /where to cut/],
  ['section ring.stl --axis x', 2, /--every/],
  ['section ring.stl --plane 0,0,0=1', 2, /cannot be 0,0,0/],
  ['section ring.stl --plane z=9 -o none.dxf', 1, /ring\.stl: No plane cuts it/],
  ['compare ring.stl tooth.stl -o tooth.stl', 1, /input file/],
  ['compare ring.stl gone.stl', 1, /gone\.stl: There is no such file/],
])('%s is refused', (line, code, message) => {
  expect(run(line)).toMatchObject({ status: code, stderr: expect.stringMatching(message) });
});

test('compare registers, reports the motion, and exports as a fit does', () => {
  const { status, report } = run(
    'compare worn.stl tooth.stl --register --tolerance 0.05 -o a.csv -o a.ply -o a.knot --json',
  );
  expect([status, report.toleranceMet]).toEqual([3, false]);
  expectClose(report.transform.flat(), rowsOfTransform(inverseOf(motion)).flat(), 1e-4);
  expect(report.deviation.max).toBeCloseTo(0.2, 1);
  const rows = readFileSync(at('a.csv'), 'utf8').trim().split('\n');
  expect([rows[0], rows.length - 1]).toEqual(['x,y,z,u,v,deviation', report.input.vertices]);
  expect(readFileSync(at('a.ply'), 'latin1')).toContain('quality is deviation');
  const { document } = readAny({ name: 'a.knot', bytes: readFileSync(at('a.knot')) });
  expect(document.objects.map(({ kind }) => kind)).toEqual(['scan', 'scan', 'comparison']);
});

test('a fit compared with its own scan has the deviation that it reported, as a document and as STEP', () => {
  const fitted = run('fit tooth.stl --control 8 --no-trim --units in -o fit.knot -o fit.step --json').report
    .deviation;
  const [exact, meshed] = ['knot', 'step'].map((kind) => run(`compare tooth.stl fit.${kind} --json`).report);
  expect(exact.deviation.rms / fitted.rms).toBeCloseTo(1, 1);
  expect(meshed.deviation.rms / fitted.rms).toBeCloseTo(1, 0);
  expect([exact.units, meshed.units, exact.transform]).toEqual(['in', 'in', undefined]);
  expect(run('compare tooth.stl fit.knot --units mm --json').report.warnings[0]).toMatch(/converted to mm/);
});
