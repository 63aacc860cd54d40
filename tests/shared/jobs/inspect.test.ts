import { expect, test } from 'vitest';
import { boundsOf } from '../../../shared/core/bounds';
import { seededRandom } from '../../../shared/core/random';
import { listPoints } from '../../../shared/core/vector';
import { moveControlPoint } from '../../../shared/fit/reshape';
import { gapFinder } from '../../../shared/fit/verify/gap';
import { inspectJobs } from '../../../shared/jobs/inspect';
import { buildBvh } from '../../../shared/mesh/bvh';
import { meshArea } from '../../../shared/mesh/mesh';
import { evenBreaks } from '../../../shared/spline/knots';
import { netSize } from '../../../shared/spline/surface';
import { faceOfVertex, isolinesOf, meshOfFaces, surveyFaces } from '../../../shared/tessellate/survey';
import { expectClose } from '../../support/close';
import { netSurface, pebble, plate, tube } from '../../support/faces';
import { gridScan } from '../../support/scans';
import { exactSphere, exactTorus } from '../../support/quadrics';

const { survey, measure } = inspectJobs;
const surveyed = (face, shows) => survey({ source: { faces: [face] }, shows });
const rangeOf = (values) => [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b)));

function lengthOf(segments) {
  const ends = listPoints(segments);
  return ends.reduce(
    (sum, end, i) => sum + (i % 2 && Math.hypot(...end.map((x, c) => x - ends[i - 1][c]))),
    0,
  );
}

test('a curvature map follows the front of its face', () => {
  const surface = exactTorus(3, 1);
  expectClose(rangeOf(surveyed({ surface }, 'k1').values), [-1 / 4, 1 / 2], 1e-9);
  expectClose(rangeOf(surveyed({ surface, reversed: true }, 'k1').values), [1, 1], 1e-9);
  expectClose(rangeOf(surveyed({ surface, reversed: true }, 'gaussian').values), [-1 / 2, 1 / 4], 1e-9);
});

test('the gap to a scan is signed by its front, and has no value away from the scan', () => {
  const scan = gridScan(5, 5, (s, t) => [50 * s, 20 * t, 0.25]);
  for (const [reversed, expected] of [
    [false, 0.25],
    [true, -0.25],
  ]) {
    const { mesh, values } = surveyFaces([{ surface: plate(), reversed }], {
      quantity: gapFinder(scan, buildBvh(scan)),
    });
    const at = (holds) => values.filter((_, i) => holds(mesh.positions[3 * i]));
    expectClose(rangeOf(at((x) => x <= 50)), [expected, expected], 1e-12);
    expect(new Set(at((x) => x > 51))).toEqual(new Set([NaN]));
  }
});

test('a rim leaves out seams and poles, and isolines have the length of their curves', () => {
  expect(surveyed({ surface: exactSphere(2) }).borders.rims.length).toBe(0);
  const flat = surveyed({ surface: plate() });
  expectClose([lengthOf(flat.borders.rims), lengthOf(isolinesOf(flat, 5))], [240, 5 * 120], 1e-9);
  // Four circles of radius 1 around the tube, and four along it of radii 4, 3, 2 and 3.
  expectClose(lengthOf(isolinesOf(surveyed({ surface: exactTorus(3, 1) }), 'knots')), 2 * Math.PI * 16, 1e-3);
});

test.each([false, true])('borders are rims, seams or creases, in a rough survey too (%s)', (rough) => {
  // Three strips, 10 long: two in one plane, and one that stands up.
  const section = [
    [0, 0],
    [2, 0],
    [5, 0],
    [5, 4],
  ];
  const faces = section.slice(1).map((to, k) => {
    const points = [section[k], to].flatMap(([x, z]) => [x, 0, z, x, 10, z]);
    const knots = [0, 1].map(() => Float64Array.of(0, 0, 1, 1));
    return { surface: { degree: [1, 1], knots, points: Float64Array.from(points), closed: [false, false] } };
  });
  const found = survey({ source: { faces }, rough });
  const { rims, seams, creases } = found.borders;
  expectClose([rims, seams, creases].map(lengthOf), [38, 10, 10], 1e-9);
  expect([seams, creases].map((ends) => new Set(listPoints(ends).map(([x]) => x)))).toEqual([
    new Set([2]),
    new Set([5]),
  ]);
  expectClose(meshArea(meshOfFaces(found, [0, 2])), 60, 1e-9);
  expect(
    faceOfVertex(
      found,
      listPoints(found.mesh.positions).findIndex(([, , z]) => z > 1),
    ),
  ).toBe(2);
});

test('a deviation map is carried to the surface as it is, however the facets sag, and only where the scan is', () => {
  const { positions } = surveyed({ surface: plate() }).mesh;
  const { min, max } = boundsOf(positions);
  const [width, depth] = [max[0] - min[0], max[1] - min[1]];
  // Half of the plate, lying a little under it, with values that rise along x.
  const scan = gridScan(3, 3, (s, t) => [
    min[0] + (s * width) / 2,
    min[1] + t * depth,
    min[2] - 1e-3 * width,
  ]);
  const distances = Float64Array.from(listPoints(scan.positions), ([x]) => 1e-4 * x);
  const { values } = surveyed({ surface: plate() }, { scan, distances });
  const shares = listPoints(positions).map(([x]) => (x - min[0]) / width);
  const [over, beside] = [(share) => share <= 0.5, (share) => share > 0.52].map((is) =>
    [...shares.keys()].filter((i) => is(shares[i])),
  );
  expectClose(
    over.map((i) => values[i]),
    over.map((i) => 1e-4 * positions[3 * i]),
    1e-12,
  );
  expect(new Set(beside.map((i) => values[i]))).toEqual(new Set([NaN]));
});

test('a surface that is too crumpled for a fine mesh gets a rough one', () => {
  const surface = netSurface(() => [0, 0, 0], [evenBreaks(100), evenBreaks(100)], [false, false]);
  const random = seededRandom(1);
  const face = { surface: { ...surface, points: surface.points.map(random) } };
  expect(() => surveyFaces([face], {})).toThrow('over the limit');
  expect(surveyed(face).mesh.triangles.length).toBeGreaterThan(0);
});

test('what cannot be built has an empty survey', () => {
  expect(survey({ source: { faces: [] }, shows: 'mean' }).mesh.triangles).toHaveLength(0);
});

test('only a closed shape has a volume', () => {
  expectClose(measure({ faces: [{ surface: exactSphere(2) }] }).volume, (32 * Math.PI) / 3, 1e-7);
  expect(Object.keys(measure({ faces: [{ surface: tube() }] }))).toEqual(['area']);
  expect(measure({ mesh: gridScan(2, 2, (s, t) => [2 * s, 3 * t, 0]) })).toEqual({ area: 6 });
});

test('a closed surface stays closed when a control point on its seam or pole moves', () => {
  const [, columns] = netSize(pebble());
  for (const index of [0, 4, columns + 4]) {
    const surface = moveControlPoint(pebble(), index, [3, 2, -25]);
    expect(listPoints(surface.points)[index]).toEqual([3, 2, -25]);
    const rows = (from, to) => surface.points.slice(3 * columns * from, to && 3 * columns * to);
    expect(rows(-3)).toEqual(rows(0, 3));
    expect(surveyed({ surface }).borders.rims.length).toBe(0);
  }
});
