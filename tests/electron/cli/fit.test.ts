import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { OBJLoader } from 'three/examples/jsm/loaders/OBJLoader.js';
import { describe, expect, it } from 'vitest';
import { add, cross, dot, listPoints, subtract } from '../../../shared/core/vector';
import { writeAny } from '../../../shared/formats/table';
import { meshArea, meshVolume } from '../../../shared/mesh/mesh';
import { knotwork, scratchFolder } from '../../support/cli';
import { hillScan, joinedMeshes, moved, noisy, potatoScan, torusScan } from '../../support/scans';

const path = scratchFolder();
const read = (name) => readFileSync(path(name), 'utf8');

function saved(name, mesh) {
  const { files } = writeAny(name, { units: 'mm', parts: [{ name: 'scan', mesh }] });
  writeFileSync(path(name), Buffer.concat(files[0].chunks));
  return path(name);
}

const hill = saved('hill.stl', hillScan(30));

describe('knotwork fit', () => {
  it('fits the example with no options, into an OBJ whose normals agree with its winding', () => {
    const { status, stdout, stderr } = knotwork([
      'fit',
      'resources/examples/molar.stl',
      '-o',
      path('molar.obj'),
    ]);
    expect([status, stderr]).toEqual([0, '']);
    expect(stdout).toMatch(/molar: patch, degree 3 × 3.*Tolerance .*: met/s);
    const { position, normal, uv } = new OBJLoader().parse(read('molar.obj')).children[0].geometry.attributes;
    expect(uv.count).toBe(position.count);
    const [corners, normals] = [listPoints(position.array), listPoints(normal.array)];
    let against = 0;
    for (let k = 0; k < corners.length; k += 3) {
      const facing = cross(subtract(corners[k + 1], corners[k]), subtract(corners[k + 2], corners[k]));
      if (dot(facing, normals[k]) < 0) against++;
    }
    expect(corners.length).toBeGreaterThan(3000);
    expect(against).toBeLessThan(1e-3 * corners.length);
  });

  it.each([[[]], [['--chord', '0.002']]])(
    'exports the mesh that the saved document gives, with %j',
    (chord) => {
      knotwork(['fit', hill, '-o', path('direct.stl'), '-o', path('hill.knot'), ...chord]);
      knotwork(['convert', path('hill.knot'), '-o', path('later.stl'), ...chord]);
      expect(readFileSync(path('direct.stl')).equals(readFileSync(path('later.stl')))).toBe(true);
    },
  );

  it('reports the bodies, the bulge and the kinds of surface', () => {
    const scan = joinedMeshes(
      potatoScan(),
      moved(hillScan(20), (point) => add(point, [3, 0, 0])),
    );
    const { report } = knotwork(['fit', saved('two.stl', scan), '--json']);
    expect(report).toMatchObject({
      surfaces: [{ kind: 'spline' }, { kind: 'spline' }],
      bodies: [
        {
          name: 'two 1',
          shape: 'closed',
          faces: 1,
          closed: true,
          volume: expect.closeTo(meshVolume(potatoScan()), 1),
        },
        {
          name: 'two 2',
          shape: 'patch',
          faces: 1,
          closed: false,
          area: expect.closeTo(meshArea(hillScan(20)), 1),
          volume: null,
        },
      ],
      sound: true,
      faults: [],
    });
    expect([report.bulge.p99 > 0, report.bulge.max > report.bulge.p99]).toEqual([true, true]);
  });

  it('never says just "met" of a model that is not sound', () => {
    const spiked = hillScan(30);
    spiked.positions[3 * 480 + 2] += 0.2;
    const args = [
      'fit',
      saved('spiked.stl', spiked),
      '--shape',
      'patch',
      '--tolerance',
      '0.2%',
      '--within',
      '80',
    ];
    const { status, stdout, stderr } = knotwork(args);
    expect(status).toBe(0);
    expect(stdout).toMatch(/met at the points only\nNot sound: .*missed scan/);
    expect(stderr).toMatch(/^warning: The model misses the scan by 0\.\d+ mm at \(0\.5, 0\.5, /m);
  });

  it('runs the classic script, and writes every table', () => {
    const options =
      '--shape plane --direction z --degree 4 --control 15 --knots quantile --smoothing 0 --rounds 0';
    const outputs = ['a.json', 'a.dat', 'a.csv'].flatMap((name) => ['-o', path(name)]);
    const { report } = knotwork([
      'fit',
      hill,
      ...options.split(' '),
      '--samples',
      '5x4',
      ...outputs,
      '--json',
    ]);
    expect(report).toMatchObject({
      input: { vertices: 961, triangles: 1800 },
      surfaces: [{ name: 'hill', shape: 'plane', degree: [4, 4], control: [15, 15] }],
      tolerance: null,
      toleranceMet: null,
      warnings: [],
    });
    expect(JSON.parse(read('a.json')).surfaces[0].knots[0]).toHaveLength(20);
    const grid = read('a.dat').trim().split('\n');
    expect(grid).toHaveLength(20);
    expect(grid[1]).toMatch(/^0\.250000 -?0\.000000 0\.\d{6}$/);
    const deviations = read('a.csv')
      .trim()
      .split('\n')
      .slice(1)
      .map((row) => Number(row.split(',')[5]));
    expect(deviations).toHaveLength(961);
    expect(Math.max(...deviations.map(Math.abs)) / report.deviation.max).toBeCloseTo(1, 4);
  });

  it('exits 3 with the files written only when a given tolerance is missed', () => {
    const rough = saved('rough.stl', noisy(hillScan(40), 0.004));
    const given = knotwork(['fit', rough, '--tolerance', '0.05%', '-o', path('rough.json'), '--json']);
    expect([given.status, given.report.toleranceMet, existsSync(path('rough.json'))]).toEqual([
      3,
      false,
      true,
    ]);
    expect(given.stderr).toMatch(/^warning: Tolerance not reached/m);
    expect(knotwork(['fit', rough]).status).toBe(0);
  });

  it('keeps the units of a document that it fits again', () => {
    knotwork(['convert', hill, '--units', 'in', '-o', path('inches.knot')]);
    knotwork(['fit', path('inches.knot'), '--control', '4', '-o', path('inches.json')]);
    expect(JSON.parse(read('inches.json')).units).toBe('in');
  });

  it('exits 1 on one surface over a handle, and leaves an existing file alone', () => {
    writeFileSync(path('kept.obj'), 'before');
    const { status, stderr } = knotwork([
      'fit',
      saved('ring.stl', torusScan()),
      '--shape',
      'closed',
      '-o',
      path('kept.obj'),
    ]);
    expect([status, read('kept.obj')]).toEqual([1, 'before']);
    expect(stderr).toMatch(/^error: ring\.stl: The scan has a handle, [\d.]+ mm around, at \(.*\) mm,/);
  });

  it.each([
    ['--control 8 --tolerance 1', /cannot be used with/],
    ['--control 3', /at least 4 × 4/],
    ['--shape tube --direction z', /--direction is for --shape plane/],
    ['--tolerance -1', /above zero/],
    ['--smothing 2', /Did you mean --smoothing/],
  ])('exits 2 on %s', (options, message) => {
    const { status, stderr } = knotwork(['fit', hill, ...options.split(' ')]);
    expect(status).toBe(2);
    expect(stderr).toMatch(message);
  });
});
