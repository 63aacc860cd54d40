import { spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { dot, listPoints, normalize } from '../../../shared/core/vector';
import { EMPTY_DOCUMENT } from '../../../shared/document/document';
import { addSections, netArea, sectionParts } from '../../../shared/document/sections';
import { curveOf } from '../../../shared/document/shape';
import { exportOf } from '../../../shared/formats/contents';
import { readAny, writeAny } from '../../../shared/formats/table';
import { curvePoints } from '../../../shared/spline/curve';
import { expectClose } from '../../support/close';
import { pythonWithScipy } from '../../support/python';
import { exactSphere } from '../../support/quadrics';
import { cloudFrom, gridScan, meshFrom, noisy, torusScan, trianglesOf } from '../../support/scans';

const { PI, cos, sin } = Math;
const Z = [0, 0, 1];
const cut = (part, planes) =>
  sectionParts([{ name: 'it', ...part }], [{ normal: Z, positions: [], ...planes }]);
const curvesAt = (mesh, z) => cut({ mesh }, { positions: [z] })[0].curves;
const expectWithin = (value, truth, share) => expect(Math.abs(value / truth - 1)).toBeLessThan(share);

/** The wall of height 10 that stands on some points. */
function wall(outline, closed = true) {
  const n = outline.length;
  const sides = outline.slice(0, closed ? n : -1).map((_, i) => [i, (i + 1) % n]);
  return meshFrom(
    [0, 10].flatMap((z) => outline.map(([x, y]) => [x, y, z])),
    sides.flatMap(([a, b]) => [
      [a, b, b + n],
      [a, b + n, a + n],
    ]),
  );
}
const arc = (radius, turns, steps) =>
  Array.from({ length: steps + 1 }, (_, k) =>
    [cos, sin].map((f) => radius * f((2 * PI * turns * k) / steps)),
  );

test('any plane cuts a sphere in a circle of the right length and area, which lies in it', () => {
  const direction = fc
    .tuple(...[0, 1, 2].map(() => fc.integer({ min: -3, max: 3 })))
    .filter((v) => v.some(Boolean));
  fc.assert(
    fc.property(direction, fc.integer({ min: -8, max: 8 }), (given, position) => {
      const normal = normalize(given);
      const [{ curves }] = cut({ faces: [{ surface: exactSphere(10) }] }, { normal, positions: [position] });
      const radius = Math.sqrt(100 - position ** 2);
      expect(curves).toMatchObject([{ hole: false, shape: { type: 'bspline', closed: true } }]);
      expectWithin(curves[0].length, 2 * PI * radius, 6e-4);
      expectWithin(curves[0].area, PI * radius ** 2, 1.2e-3);
      for (const point of curves[0].shape.points) expect(dot(point, normal)).toBeCloseTo(position, 9);
    }),
    { numRuns: 3, seed: 1 },
  );
});

test('a ring has a hole, however its triangles are wound, and through its own vertices too', () => {
  const ring = torusScan(10, 3, [120, 20]);
  const mixed = meshFrom(
    listPoints(ring.positions),
    trianglesOf(ring).map((t, i) => (i % 3 ? t : t.toReversed())),
  );
  const [section] = cut({ mesh: mixed }, { positions: [0] });
  expect(section.curves.map(({ hole }) => hole)).toEqual([false, true]);
  expectWithin(netArea(section), PI * (13 ** 2 - 7 ** 2), 1e-3);
});

test('corners stay corners: a rectangle is four lines, and a half disc keeps its straight side', () => {
  const sections = cut(
    {
      mesh: wall([
        [0, 0],
        [30, 0],
        [30, 20],
        [0, 20],
      ]),
    },
    { every: 5 },
  );
  expect(sections.map(({ position }) => position)).toEqual([0, 5, 10]);
  for (const { curves } of sections) {
    expect([curves[0].shape.type, curves[0].shape.points.length]).toEqual(['polyline', 4]);
    expectClose([curves[0].length, curves[0].area], [100, 600], 1e-9);
  }
  const [half] = curvesAt(wall(arc(10, 0.5, 90)), 3);
  expect(half.shape.handles.filter(({ smooth }) => !smooth)).toHaveLength(2);
  expectWithin(half.length, 10 * PI + 20, 5e-4);
  expectWithin(half.area, 50 * PI, 1e-3);
});

test.each([0.3, 0.02])('a sheet that is only %d thick keeps its area, flat or bent', (thickness) => {
  const flat = [
    [0, 0],
    [200, 0],
    [200, thickness],
    [0, thickness],
  ];
  const bent = [...arc(100 + thickness, 0.5, 100), ...arc(100, 0.5, 100).toReversed()];
  expectWithin(curvesAt(wall(flat), 3)[0].area, 200 * thickness, 1e-6);
  expectWithin(curvesAt(wall(bent), 3)[0].area, PI * (100 + thickness / 2) * thickness, 5e-3);
});

test('a gap leaves a curve open, and a crack does not', () => {
  const [gap] = curvesAt(wall(arc(10, 0.9, 90), false), 3);
  expect([gap.shape.closed, gap.area]).toEqual([false, undefined]);
  expectWithin(gap.length, 18 * PI, 1e-3);
  expectWithin(curvesAt(wall(arc(10, 0.9999, 90), false), 3)[0].area, 100 * PI, 2e-3);
});

test('noise adds neither girth nor many points, and a cloud is cut as its mesh', () => {
  const tube = noisy(
    gridScan(200, 40, (u, v) => [40 * cos(2 * PI * u), 40 * sin(2 * PI * u), 200 * v]),
    0.05,
  );
  for (const mesh of [tube, cloudFrom(listPoints(tube.positions))]) {
    const [{ length, shape }] = curvesAt(mesh, 101);
    expectWithin(length, 80 * PI, 1e-3);
    expect(shape.points.length).toBeLessThan(20);
  }
});

test('too many planes are refused, with the cause', () => {
  expect(() => cut({ mesh: wall(arc(1, 0.5, 4)) }, { every: 1e-9 })).toThrow(/limit of 2,000 sections/);
});

describe('a stack is exported', () => {
  const { document } = addSections(EMPTY_DOCUMENT, [
    ...cut({ mesh: torusScan(10, 3) }, { positions: [1] }),
    ...cut(
      {
        mesh: wall([
          [0, 0],
          [3, 0],
          [0, 2],
        ]),
      },
      { positions: [4] },
    ),
  ]);
  const objects = document.objects.map((object, i) =>
    i === 0 ? { ...object, name: "it's 牙\n0\nEOF <b>" } : object,
  );
  const write = (name) => writeAny(name, exportOf({ ...document, objects, units: 'in' }));
  const bytesOf = (name) => Buffer.concat(write(name).files[0].chunks);

  test('as a document that opens unchanged, and as one SVG drawing', () => {
    expect(readAny({ name: 'a.knot', bytes: bytesOf('a.knot') }).document.objects).toEqual(objects);
    expect(write('a.svg').warnings).toEqual([expect.stringContaining('parallel planes')]);
    expect(String(bytesOf('a.svg')).match(/<path/g)).toHaveLength(3);
  });

  test('as DXF whose names stay text', () => {
    const lines = String(bytesOf('a.dxf')).trimEnd().split('\n');
    expect(lines.filter((line, i) => i % 2 === 0 && !/^\d+$/.test(line))).toEqual([]);
    expect(lines).toContain("it's 牙 0 EOF b");
  });

  const python = pythonWithScipy();
  test.skipIf(!python || spawnSync(python, ['-c', 'import ezdxf']).status !== 0)(
    'as DXF that ezdxf reads as the same curves',
    () => {
      const script = `import ezdxf, json, sys
d = ezdxf.read(sys.stdin); audit = d.audit(); a, b, c = d.modelspace(); spline = a.construction_tool()
print(json.dumps([len(audit.errors) + len(audit.fixes), d.units, c.closed, len(c), c.dxf.elevation, list(spline.point(0.3 * spline.max_t).xyz)]))`;
      const read = JSON.parse(spawnSync(python, ['-c', script], { input: bytesOf('a.dxf') }).stdout);
      expect(read.slice(0, 5)).toEqual([0, 1, true, 3, 4]);
      expectClose(read[5], curvePoints(curveOf(objects[0].shape), Float64Array.of(0.3)), 1e-9);
    },
  );
});
