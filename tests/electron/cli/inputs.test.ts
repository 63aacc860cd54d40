// What the commands make of tables, of disorder, and of a file's own unit.
import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { sum } from '../../../shared/core/statistics';
import { chordsOf } from '../../../shared/interpolate/parameters';
import { knotwork, scratchFolder } from '../../support/cli';
import { HILL_MODEL, threeMfOf } from '../../support/containers';
import { dataPath, hasData } from '../../support/data';
import { open } from '../../support/samples';

const at = scratchFolder();

function saved(name, content) {
  writeFileSync(at(name), content);
  return at(name);
}

const tableOf = (count, row) => Array.from({ length: count }, (_, i) => row(i).join()).join('\n');

function curveOf(file, ...options) {
  const { report } = knotwork([
    'curve',
    file,
    ...options,
    '--samples',
    '2000',
    '-o',
    at('curve.csv'),
    '--json',
  ]);
  const { points } = open('curve.csv', readFileSync(at('curve.csv')));
  return { warnings: report.warnings.join(' '), length: sum(chordsOf(points, false)), points };
}

test('--table chooses how a table is read, and a table of heights needs no --grid', () => {
  const table = saved(
    'table.csv',
    tableOf(6, (j) => [0, 1, 2, 3, 4].map((i) => i + j * j)),
  );
  expect(knotwork(['info', table, '--json']).report).toMatchObject({
    vertices: 6,
    warnings: expect.arrayContaining([expect.stringMatching(/--table heights/)]),
  });
  expect(knotwork(['surface', table, '--table', 'heights', '--json']).report).toMatchObject({
    points: 30,
    control: [5, 6],
  });
  expect(knotwork(['surface', table])).toMatchObject({ status: 2, stderr: expect.stringMatching(/--grid/) });
  expect(knotwork(['info', table, '--table', 'heights', '--columns', '1,2']).status).toBe(2);
});

test('points are put in order unless --keep-order is given, and a tangent stays with its point', () => {
  const line = saved(
    'line.csv',
    tableOf(31, (i) => [(i * i * i * i * i * i * i) % 31, 0]),
  );
  const ordered = curveOf(line, '--tangent', '0:0,1');
  expect(ordered).toMatchObject({
    warnings: expect.stringMatching(/out of order.*--keep-order/),
    length: expect.closeTo(30, 0),
  });
  const turned = curveOf(line, '--tangent', '2:0,1').points;
  const highest = Math.max(...turned.filter((_, k) => k % 3 === 1));
  // Point 2 is at x = 4.
  expect(turned[turned.indexOf(highest) - 1]).toBeCloseTo(4.3, 0);
  expect(curveOf(line, '--keep-order')).toMatchObject({
    warnings: '',
    length: expect.toSatisfy((length) => length > 200),
  });
});

test("a file's own unit labels what is written, unless --units is given", () => {
  const file = saved('hill.3mf', threeMfOf(HILL_MODEL.replace('millimeter', 'inch')));
  const unitsAfter = (...words) => {
    knotwork([...words, '-o', at('out.knot')]);
    return open('out.knot', readFileSync(at('out.knot'))).document.units;
  };
  expect(unitsAfter('fit', file, '--control', '4')).toBe('in');
  expect(unitsAfter('convert', file)).toBe('in');
  expect(unitsAfter('convert', file, '--units', 'cm')).toBe('cm');
});

describe.skipIf(!hasData)('cases', () => {
  test('P6', () => {
    const { warnings, length } = curveOf(dataPath('cases/unordered.csv'), '--tolerance', '0.7');
    expect(warnings).toContain('out of order');
    expect(Math.abs(length / 146 - 1)).toBeLessThan(0.05);
  });

  test('P7', () => {
    const stderrOf = (grid) => knotwork(['surface', dataPath('cases/grid-12x8.csv'), '--grid', grid]).stderr;
    expect([stderrOf('8x12'), stderrOf('12x8')]).toEqual([expect.stringContaining('12x8'), '']);
  });
});
