import { describe, expect, test } from 'vitest';
import { flatFace, isoline, rectangleAround } from '../../../shared/brep/loops';
import { assemble } from '../../../shared/construct/assemble';
import { extrudeTrack } from '../../../shared/construct/extrusion';
import { loftTracks } from '../../../shared/construct/loft';
import { OFFSET_TOLERANCE } from '../../../shared/construct/offset';
import { DEFAULT_REVOLUTION, revolveTrack } from '../../../shared/construct/revolution';
import { sweepTrack } from '../../../shared/construct/skin';
import { DEFAULT_SWEEP } from '../../../shared/construct/sweep';
import { thicken } from '../../../shared/construct/thicken';
import { cross, distance, flattenPoints, listPoints, normalize, subtract } from '../../../shared/core/vector';
import { roundCorners } from '../../../shared/document/outline';
import { trackOf } from '../../../shared/document/shape';
import { fitScan } from '../../../shared/fit/fit';
import { makeSolid, verdictOfSolid } from '../../../shared/fit/solid';
import { buildBvh } from '../../../shared/mesh/bvh';
import { intersectsItself } from '../../../shared/mesh/intersection';
import { nearestFinder } from '../../../shared/mesh/nearest';
import { tessellateBody } from '../../../shared/tessellate/body';
import { valid } from '../../support/bodies';
import { forkScan } from '../../support/implicit';
import { gridScan, potatoScan } from '../../support/scans';
import { bspline, circle, named, outline, polyline, survey } from '../../support/solids';

const { PI, sin, cos } = Math;
const modelOf = ({ faces, draft }) => ({ faces, body: assemble(draft) });
const turned = (profile, angle = 360) => modelOf(revolveTrack(profile, { ...DEFAULT_REVOLUTION, angle }));
const extruded = (track, caps = false) =>
  modelOf(extrudeTrack(named([track])[0], [], { height: 10, symmetric: false, caps }));
const kindsOf = ({ faces }) => faces.map(({ primitive }) => primitive?.kind ?? 'spline').sort();
const volumeOf = ({ bodies }) => bodies.reduce((total, { volume }) => total + volume, 0);

/** It must be valid, closed and sound, as a body and as a mesh. */
function solidOf(model, options, slack = 0) {
  const solid = makeSolid(model, { cap: false, ...options }, slack);
  valid(solid.body);
  expect(solid.faults).toEqual([]);
  expect(survey(tessellateBody(solid.body))).toMatchObject({ open: 0, miswound: 0 });
  return solid;
}

/** The least and greatest distance from the offset to the model, as shares of the thickness, between fine meshes. */
function wallOf(model, solid, thickness) {
  const chord = Math.abs(thickness) / 300;
  const inner = tessellateBody(model.body, chord);
  const nearest = nearestFinder(buildBvh(inner), inner);
  const count = model.faces.length;
  const offsets = solid.body.faces.filter(
    ({ source }) => source >= count && source < count + model.body.faces.length,
  );
  const walls = listPoints(tessellateBody({ faces: offsets }).positions).map(
    (point) => nearest(point).distance / Math.abs(thickness),
  );
  return [Math.min, Math.max].map((pick) => walls.reduce((a, b) => pick(a, b)));
}

function expectEvenWall(model, thickness) {
  const solid = solidOf(model, { thickness });
  for (const share of wallOf(model, solid, thickness))
    expect(Math.abs(share - 1)).toBeLessThan(OFFSET_TOLERANCE);
  expect(solid.warnings).toEqual([]);
  return solid;
}

const CUP = polyline([[0, 0], [10, 0], [10, 20]]); // prettier-ignore
const PLATE = outline([[0, 0], [40, 0], [40, 20], [0, 20]]); // prettier-ignore
const DOME = trackOf({ ...outline([[10, 0], [0, 10]], [Math.tan(PI / 8), 0]), closed: false }, 8); // prettier-ignore

describe('walls on exact faces are exact', () => {
  test.each([
    ['a cup, outward', () => turned(CUP), 2, PI * (144 * 22 - 100 * 20)],
    ['a cup, inward', () => turned(CUP), -2, PI * (100 * 20 - 64 * 18)],
    ['a quarter of a cup', () => turned(CUP, 90), -2, (PI / 4) * (100 * 20 - 64 * 18)],
    ['a dome', () => turned(DOME), -3, (2 / 3) * PI * (1000 - 343)],
    ['a closed cone', () => turned(polyline([[0, 0], [12, 0], [0, 16]])), -1.5, 768 * PI * (1 - 0.75 ** 3)], // prettier-ignore
    ['a ring', () => turned(circle(3, 16, [10, 0, 0])), 1, 20 * PI * PI * 7],
    ['a box, which becomes hollow', () => extruded(trackOf(PLATE, 1), true), -1, 8000 - 38 * 18 * 8],
    [
      'a rounded frame',
      () => extruded(trackOf(roundCorners(PLATE, [0, 1, 2, 3], 4), 8)),
      1,
      10 * (88 + 9 * PI),
    ],
  ])('%s', (_, make, thickness, volume) => {
    const solid = solidOf(make(), { thickness });
    expect(volumeOf(solid) / volume).toBeCloseTo(1, 5);
    expect(solid.bodies).toHaveLength(1);
  });

  test('and are planes and cylinders still', () => {
    const kinds = kindsOf(solidOf(turned(CUP), { thickness: 2 }));
    expect(new Set(kinds)).toEqual(new Set(['cylinder', 'plane']));
  });

  test('a face that the wall uses up is named, if no room is left', () => {
    const box = extruded(trackOf(PLATE, 1), true);
    expect(() => makeSolid(box, { cap: false, thickness: -6 }, 0)).toThrow(/no room for the plane at \(/);
  });

  test('so is one whose hole outgrows it', () => {
    const [outer, hole] = named([circle(10, 16), circle(7, 16)]);
    const pipe = modelOf(extrudeTrack(outer, [hole], { height: 10, symmetric: false, caps: true }));
    expect(() => makeSolid(pipe, { cap: false, thickness: -2 }, 0)).toThrow(/no room for the plane at \(/);
  });

  test('the two walls of a hollow body must not overlap, though their faces never cross', () => {
    const box = extruded(trackOf(PLATE, 1), true);
    const hollow = makeSolid(box, { cap: false, thickness: -3 }, 0);
    expect(solidOf(hollow, { thickness: -1 }).bodies).toHaveLength(2);
    const { sound, warnings } = makeSolid(hollow, { cap: false, thickness: -2 }, 0);
    expect(sound).toBe(false);
    expect(warnings.join()).toMatch(/passes through itself at \(/);
  });
});

test('a ball that all but touches the cavity around it does not overlap its wall', () => {
  const nested = (...balls) => {
    const faces = balls.map(([radius, [x, y], flip], source) => {
      const half = outline([[-radius * x, -radius * y], [radius * x, radius * y]], [1, 0]); // prettier-ignore
      const options = { ...DEFAULT_REVOLUTION, axis: { origin: [0, 0, 0], direction: [x, y, 0] }, flip };
      const [face] = revolveTrack(trackOf({ ...half, closed: false }, 8), options).draft.faces;
      const apart = (use) => (use.edge < 0 ? use : { ...use, edge: use.edge + 10 * source });
      return { ...face, loops: face.loops.map((loop) => loop.map(apart)), source };
    });
    return modelOf({ faces: faces.map(({ surface }) => ({ surface })), draft: { faces } });
  };
  const hollow = [[10, [0, 1], false], [7, [0, 1], true]]; // prettier-ignore
  expect(solidOf(nested(...hollow, [6.999, [0.6, 0.8], false]), { cap: true }).bodies).toHaveLength(2);
  expect(makeSolid(nested(...hollow, [5, [0, 1], true]), { cap: true }, 0).sound).toBe(false);
});

describe('a wall that cannot copy its faces is fitted afresh', () => {
  function expectFullWall(model, solid, thickness) {
    expect(solid.warnings.join()).toContain('fitted afresh');
    expect(solid.thin).toEqual([]);
    const inner = tessellateBody(model.body, Math.abs(thickness) / 300);
    const nearest = nearestFinder(buildBvh(inner), inner);
    // The strips along the rims, which are ruled, start on the model.
    const far = solid.body.faces.filter(
      ({ source, surface }) => source >= model.faces.length && surface.degree[1] > 1,
    );
    const walls = listPoints(tessellateBody({ faces: far }).positions).map(
      (point) => nearest(point).distance,
    );
    expect(walls.reduce((a, b) => Math.min(a, b)) / Math.abs(thickness)).toBeGreaterThan(
      1 - OFFSET_TOLERANCE,
    );
  }

  test('where it uses up a fillet', () => {
    const frame = extruded(trackOf(roundCorners(PLATE, [0, 1, 2, 3], 2), 8));
    const solid = solidOf(frame, { thickness: -3 });
    expectFullWall(frame, solid, 3);
    expect(volumeOf(solid) / (10 * (800 - 4 * (4 - PI) - 34 * 14))).toBeCloseTo(1, 1);
  });

  test('and is as thick between its samples as at them', () => {
    const corners = [[0, 0], [40, 0], [40, 20], [20, 20], [20, 40], [0, 40]]; // prettier-ignore
    const angle = extruded(trackOf(roundCorners(outline(corners), [0], 0.5), 8), true);
    expectFullWall(angle, solidOf(angle, { thickness: -1 }), 1);
  });

  test('a piece that is too small to get a far side is reported as thin', () => {
    const frame = extruded(trackOf(roundCorners(PLATE, [0, 1, 2, 3], 2), 8));
    const dish = turned(bspline([[0, 60], [0.5, 60], [1, 60.1], [1.5, 60.3]])); // prettier-ignore
    const apart = (use) => (use.edge < 0 ? use : { ...use, edge: use.edge + frame.body.edges.length });
    const moved = dish.body.faces.map((face) => ({
      ...face,
      loops: face.loops.map((loop) => loop.map(apart)),
      source: frame.faces.length,
    }));
    const both = modelOf({
      faces: [...frame.faces, ...dish.faces],
      draft: { faces: [...frame.body.faces, ...moved] },
    });
    const { thin } = solidOf(both, { thickness: -3 });
    expect(thin).toMatchObject([{ thickness: 0 }]);
    expect(thin[0].point[1]).toBeGreaterThan(59);
  });

  test('so is a short tube that it fills, whose two ends are no ring', () => {
    const [outer, bore] = named([circle(10, 16), circle(1, 16)]);
    const tubes = modelOf(extrudeTrack(outer, [bore], { height: 10, symmetric: false, caps: false }));
    const { thin, bodies } = solidOf(tubes, { thickness: 3 });
    expect(Math.min(...bodies.map(({ volume }) => volume))).toBeCloseTo(10 * PI, 3);
    expect(thin).toMatchObject([{ thickness: 0 }]);
    expect(Math.hypot(...thin[0].point.slice(0, 2))).toBeCloseTo(1, 3);
  });

  test('where it fills a web, and so parts each rim in two', () => {
    const half = [[5, 2], [5, 10], [25, 10], [25, -10], [5, -10], [5, -2]].reverse(); // prettier-ignore
    const dumbbell = extruded(trackOf(outline([...half, ...half.map(([x, y]) => [-x, -y])]), 1));
    const solid = solidOf(dumbbell, { thickness: -3 });
    expect(survey(tessellateBody(solid.body)).euler).toBe(-2);
    const [, x] = /shuts a passage near \(([^,]+),/.exec(solid.warnings.join());
    expect(Math.abs(Number(x))).toBeLessThan(5);
    expect(volumeOf(solid) / (10 * (840 - 2 * 14 * 14))).toBeCloseTo(1, 1);
  });

  test('where it fills a thin limb of a closed body', () => {
    const flask = turned(polyline([[0, 0], [15, 0], [15, 20], [2, 20], [2, 35], [0, 35]])); // prettier-ignore
    const solid = solidOf(flask, { thickness: -3 });
    expectFullWall(flask, solid, 3);
    expect(solid.body.shells.filter(({ within }) => within !== undefined)).toHaveLength(1);
    expect(volumeOf(solid) / (PI * (225 * 20 + 4 * 15 - 144 * 14))).toBeCloseTo(1, 1);
  });

  const prism = (corners) => extruded(trackOf(outline(corners), 1));

  test('where it fills a bent limb that a rim runs along, and so shuts no passage', () => {
    const hook = prism([[0, 0], [20, 0], [20, 8], [40, 8], [40, 30], [36, 30], [36, 12], [20, 12], [20, 20], [0, 20]]); // prettier-ignore
    const solid = solidOf(hook, { thickness: -3 });
    expect(solid.thin).toEqual([]);
    expect(solid.warnings.join()).not.toContain('shuts');
    expect(volumeOf(solid) / (10 * (400 + 80 + 72 - 14 * 14))).toBeCloseTo(1, 1);
  });

  test('where it fills a bore, which is pointed out', () => {
    const bead = turned(polyline([[1.2, 0], [10, 0], [10, 12], [1.2, 12]], true)); // prettier-ignore
    const solid = solidOf(bead, { thickness: 1.5 });
    const place = /shuts a passage near \((.+?)\)/.exec(solid.warnings.join())[1].split(',').map(Number);
    expect(distance(place, [0, 6, 0])).toBeLessThan(1.2);
  });

  test('where it fills a slit that runs in a ring, the hole within that stays open', () => {
    const trough = turned(polyline([[10, 20], [5, 0], [17, 0], [12, 20]])); // prettier-ignore
    const solid = solidOf(trough, { thickness: -2 });
    // A ring, with a ring for its hollow.
    expect(survey(tessellateBody(solid.body)).euler).toBe(0);
    expect(solid.warnings.join()).toContain('shuts a passage');
  });

  test('where the copy would not be valid, as the offsets of four planes do not meet in a point', () => {
    const corners = [[20, 8, 0], [-20, 8, 0], [-20, -8, 0], [20, -8, 0]]; // prettier-ignore
    const apex = [0, 0, 15];
    const line = (edge, backward, ...ends) => {
      return { edge, backward, curve: { ...isoline(0, 0, [0, 1]), points: flattenPoints(ends) } };
    };
    const faces = corners.map((from, k) => {
      const [next, to] = [(k + 1) % 4, corners[(k + 1) % 4]];
      const axis = normalize(cross(subtract(to, from), subtract(apex, from)));
      const loop = [line(k, false, from, to), line(4 + next, false, to, apex), line(4 + k, true, from, apex)];
      return flatFace(rectangleAround({ kind: 'plane', origin: apex, axis }, [from, to, apex]), [loop], k);
    });
    const roof = modelOf({ faces, draft: { faces } });
    expect(assemble(thicken(roof.body, 2, 4).draft).tolerance).toBeGreaterThan(0.1);
    expect(solidOf(roof, { thickness: 2 }).warnings.join()).toContain('fitted afresh');
  });

  test('where it leaves no room at all in an open surface, the solid is filled', () => {
    const solid = solidOf(prism([[0, 0], [40, 0], [40, 4], [0, 4]]), { thickness: -2.1 }); // prettier-ignore
    expect(solid.warnings).toEqual([expect.stringContaining('the solid is filled')]);
    expect(volumeOf(solid)).toBeCloseTo(1600, 6);
  });

  test('unless that would be thinner than the wall', () =>
    expect(() => makeSolid(turned(DOME), { cap: false, thickness: -12 }, 0)).toThrow(
      'no room for the sphere',
    ));

  test('but a surface that crosses itself is not mended, and has no wall there', () => {
    const loop = turned(bspline([[20, 0], [60, 30], [10, 30], [50, 0]]), 30); // prettier-ignore
    const { sound, thin } = makeSolid(loop, { cap: false, thickness: 1 }, 0);
    expect(sound).toBe(false);
    expect(thin[0].thickness).toBeGreaterThanOrEqual(0);
    expect(thin[0].thickness).toBeLessThan(0.5);
  });
});

test('a copy that is pinched is given up, unless it may be thinner', () => {
  const { body } = turned(bspline([[20, 0], [20, 15], [-7, 30], [20, 45], [20, 60]])); // prettier-ignore
  expect(thicken(body, -9, 1)).toBeUndefined();
  expect(Math.min(...thicken(body, -9, 1, []).misses.map(({ thickness }) => thickness))).toBeLessThan(3);
});

describe('walls on splines', () => {
  const vase = () => turned(bspline([[0, 0], [12, 0], [30, 5], [30, 40], [8, 60], [20, 80]])); // prettier-ignore
  const loft = (caps = false) =>
    modelOf(
      loftTracks(named([circle(10, 16), circle(16, 16, [3, 0, 20]), circle(9, 16, [0, 4, 40])]), { caps }),
    );
  const wavy = (keep?) => gridScan(40, 40, (u, v) => [60 * u, 40 * v, 4 * sin(5 * u) * cos(4 * v)], keep);

  test.each([
    ['a vase', vase],
    ['a loft', loft],
    ['a sweep', () => modelOf(sweepTrack(circle(5, 16), bspline([[0, 0], [0, 0, 30], [30, 10, 40], [50, 0, 40]]), { ...DEFAULT_SWEEP, caps: false }))], // prettier-ignore
    ['an extruded curve', () => extruded(bspline([[0, 0], [20, 20], [40, -10], [60, 10]]))], // prettier-ignore
    [
      'a patch with a hole',
      () =>
        fitScan(
          wavy((u, v) => Math.hypot(u - 0.5, v - 0.5) > 0.2),
          { shape: 'patch' },
        ),
    ],
  ])('%s gets an even wall on either side', (_, make) => {
    const model = make();
    for (const thickness of [1.5, -1.5]) expectEvenWall(model, thickness);
  });

  test('a closed fit becomes hollow', () => {
    const { body } = expectEvenWall(fitScan(potatoScan(), { shape: 'closed' }), -0.05);
    expect(body.shells.filter(({ within }) => within !== undefined)).toHaveLength(1);
  });

  test('a capped loft is mitred to its caps', () => {
    const [model, wall] = [loft(true), 1];
    const solid = solidOf(model, { thickness: -wall });
    for (const share of wallOf(model, solid, wall)) expect(share).toBeCloseTo(1, 1);
    expect(kindsOf(solid).filter((kind) => kind === 'plane')).toHaveLength(4);
  });

  test('a groove that is too tight is rounded off, and the wall is nowhere thinner', () => {
    const groove = fitScan(
      gridScan(80, 12, (u, v) => [40 * u - 20, 20 * v, 0.6 * Math.hypot(40 * u - 20, 0.8)]),
      { shape: 'plane' },
    );
    const solid = solidOf(groove, { thickness: 4 });
    const [least, most] = wallOf(groove, solid, 4);
    expect(least).toBeGreaterThan(1 - OFFSET_TOLERANCE);
    expect(most).toBeLessThan(1.2);
    expect(intersectsItself(tessellateBody(solid.body))).toBe(false);
    expect(solid.thin).toEqual([]);
    for (const { point } of solid.thick) expect(Math.abs(point[0])).toBeLessThan(8);
  });

  test('a neck that is narrower than the wall stays open, and is pointed out', () => {
    const waisted = turned(bspline([[20, 0], [20, 15], [-4, 30], [20, 45], [20, 60]])); // prettier-ignore
    const { thin, warnings } = solidOf(waisted, { thickness: -9 });
    expect(thin[0].thickness).toBeLessThan(8);
    expect(Math.abs(thin[0].point[1] - 30)).toBeLessThan(8);
    expect(warnings.join()).toMatch(/thinner than 9 .* at \(/);
  });

  test('a wall of no thickness is refused', () =>
    expect(() => makeSolid(loft(), { cap: false, thickness: 1e-9 }, 0)).toThrow('too thin'));
});

test('a solid is not sound where its fit is not', () => {
  const solid = solidOf(turned(CUP), { thickness: 1 });
  const faults = [{ kind: 'bulge', point: [10, 5, 0], distance: 2 }] as const;
  expect(verdictOfSolid(solid, { faults })).toEqual({ sound: false, faults });
  expect(verdictOfSolid(solid)).toEqual({ sound: true, faults: [] });
});

describe('a forked network', () => {
  let fit;
  const fork = () => (fit ??= fitScan(forkScan(), { shape: 'network' }));

  test('gets a wall whose seams are tangent', () => {
    const solid = solidOf(fork(), { thickness: -0.5 });
    const [least] = wallOf(fit, solid, 0.5);
    expect(least).toBeGreaterThan(1 - OFFSET_TOLERANCE);
    const count = fit.body.edges.length;
    expect(solid.body.edges.filter(({ sharp }) => !sharp).length).toBeGreaterThan(1.6 * count);
  });

  test('gets a cap on each of its three ends', () => {
    const solid = solidOf(fork(), { cap: true }, 2 * fit.tolerance);
    expect(solid.faces).toHaveLength(fit.faces.length + 3);
  });
});

describe('caps', () => {
  const tube = (rim) =>
    fitScan(
      gridScan(64, 16, (u, v) => [10 * cos(2 * PI * u), 10 * sin(2 * PI * u), v * (30 + rim(2 * PI * u))]),
    );

  test('a fit whose scan was cut straight gets planes', () => {
    const fit = fitScan(
      gridScan(64, 16, (u, v) => [
        (10 + sin(4 * v)) * cos(2 * PI * u),
        10 * sin(2 * PI * u),
        30 * v + 4 * cos(2 * PI * u) * (1 + sin(4 * v) / 10),
      ]),
      { shape: 'tube' },
    );
    const solid = solidOf(fit, { cap: true }, 2 * fit.tolerance);
    expect(kindsOf(solid).filter((kind) => kind === 'plane')).toHaveLength(2);
    expect(solid.body.tolerance).toBeLessThan(1e-3);
  });

  test('a wavy rim gets a film, which keeps within its heights', () => {
    const solid = solidOf(
      tube((angle) => 3 * sin(2 * angle)),
      { cap: true },
      0.1,
    );
    expect(volumeOf(solid) / (3000 * PI)).toBeCloseTo(1, 2);
    const heights = listPoints(tessellateBody(solid.body).positions).map(([, , z]) => z);
    expect(heights.every((z) => z < 33.1)).toBe(true);
    expect(solid.body.tolerance).toBeLessThan(1e-3);
  });

  test('the two rims at the end of a pipe get one ring', () => {
    const solid = solidOf(turned(polyline([[10, 0], [10, 20], [7, 20], [7, 0]])), { cap: true }); // prettier-ignore
    expect(volumeOf(solid) / (PI * 51 * 20)).toBeCloseTo(1, 6);
    expect(solid.body.faces.filter(({ loops }) => loops.length === 2)).toHaveLength(2);
  });

  test('with a wall too, the solid is hollow', () =>
    expect(
      volumeOf(solidOf(turned(CUP), { cap: true, thickness: -1 })) / (PI * (2000 - 81 * 18)),
    ).toBeCloseTo(1, 6));

  test('the wall is on the side that the surface faces, even if that is inside the caps', () => {
    const inward = modelOf(revolveTrack(CUP, { ...DEFAULT_REVOLUTION, flip: true }));
    expect(volumeOf(solidOf(inward, { cap: true, thickness: 1 })) / (PI * (2000 - 81 * 18))).toBeCloseTo(
      1,
      6,
    );
  });

  /** Round, since a dome is flat in a corner, and clears the surface there only by chance. */
  const wave = (depth) =>
    fitScan(
      gridScan(24, 24, (u, v) => {
        const [s, t] = [2 * u - 1, 2 * v - 1];
        const [x, y] = [s * Math.sqrt(1 - (t * t) / 2), t * Math.sqrt(1 - (s * s) / 2)];
        return [20 * x, 20 * y, depth * (1 - x * x - y * y) * (1 - 3 * x)];
      }),
    );

  test('a cap that would cut its surface is domed', () =>
    expect(solidOf(wave(2), { cap: true }, 0.1).warnings).toEqual([expect.stringContaining('domed')]));

  test('if that does not clear it, it is a plinth', () => {
    const solid = solidOf(wave(30), { cap: true }, 0.1);
    expect(solid.warnings).toEqual([expect.stringContaining('plinth')]);
    expect(kindsOf(solid)).toContain('plane');
  });

  test('a rim whose lip the cap would cut gets a bevel', () => {
    // The lip runs outward from the wall, and droops by a hair.
    const lipped = turned(polyline([[0, 0], [20, 0], [20, 20], [23, 19.95]])); // prettier-ignore
    const solid = solidOf(lipped, { cap: true });
    expect(solid.warnings).toEqual([expect.stringContaining('bevel')]);
    expect(volumeOf(solid) / (8000 * PI)).toBeCloseTo(1.02, 1);
  });

  test('no cap mends a surface that crosses itself: the solid is not sound, and the place is given', () => {
    const curl = turned(polyline([[0, 0], [10, 0], [10, 20], [15, 20], [15, 10], [5, 10], [5, 30]])); // prettier-ignore
    const { sound, faults, warnings } = makeSolid(curl, { cap: true }, 0.1);
    expect(sound).toBe(false);
    expect(faults.some(({ kind, point }) => kind === 'crossing' && Math.abs(point[1] - 10) < 1)).toBe(true);
    expect(warnings.join()).toMatch(/passes through itself at \(/);
  });

  test('a flat sheet is refused, and a closed body is left as it is', () => {
    expect(() => makeSolid(turned(polyline([[0, 0], [10, 0]])), { cap: true }, 0)).toThrow('Thicken it instead'); // prettier-ignore
    expect(solidOf(extruded(trackOf(PLATE, 1), true), { cap: true }).warnings).toEqual([
      'There is no opening to cap.',
    ]);
  });
});
