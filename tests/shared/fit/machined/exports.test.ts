import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { arc, bracket, meshWalls, regularPolygon } from '../../../../scripts/examples/bracket';
import { conicOf } from '../../../../shared/brep/curves';
import { cross, dot, length, listPoints, subtract } from '../../../../shared/core/vector';
import { fitScan } from '../../../../shared/fit/fit';
import { inventoryOf } from '../../../../shared/fit/machined/inventory';
import { writeAny } from '../../../../shared/formats/table';
import { meshVolume } from '../../../../shared/mesh/mesh';
import { countKinds, fitted, primitivesOf, radiiOf } from '../../../support/machined';
import { tumbled } from '../../../support/parts';
import {
  gridScan,
  hillScan,
  joinedMeshes,
  moved,
  pipeScan,
  potatoScan,
  trianglesOf,
} from '../../../support/scans';

const ROUND = [[0, 0]];
const turned = (profile, step = 15) => meshWalls([{ core: ROUND, profile }], step);
const BRACKET = { plane: 19, cylinder: 11, cone: 8, torus: 2 };

/** The top of a wall of some radius and height, and the faces that it adds at a side and at a rounded corner. */
const FINISHES = {
  sharp: { ends: (r, h) => [[r, h]], side: [], corner: [] },
  chamfer: {
    ends: (r, h, size) => [
      [r, h - size],
      [r - size, h],
    ],
    side: ['plane'],
    corner: ['cone'],
  },
  fillet: {
    ends: (r, h, size, step) => arc([r - size, h - size], size, 0, 90, step).with(-1, [r - size, h]),
    side: ['cylinder'],
    corner: ['torus'],
  },
};
const between = (min, max) => fc.integer({ min: 1000 * min, max: 1000 * max }).map((x) => x / 1000);
const randomPart = fc.record({
  sides: fc.constantFrom(1, 3, 4, 5, 7),
  corner: between(3, 8),
  height: between(6, 30),
  finish: fc.constantFrom(...Object.keys(FINISHES)),
  size: between(0.4, 2.5),
  holes: fc.array(
    fc.record({ kind: fc.constantFrom('through', 'drilled', 'socket'), radius: between(1, 3.5) }),
    { maxLength: 3 },
  ),
  step: between(5, 30),
  seed: fc.nat(),
});

function build({ sides, corner, height, finish, size, holes, step, seed }) {
  const { ends, ...added } = FINISHES[finish];
  const radius = sides === 1 ? 20 + corner : corner;
  const kinds = ['plane', 'plane'];
  const radii = [radius, ...(finish === 'fillet' ? [size] : [])];
  for (let k = 0; k < sides; k++)
    kinds.push('cylinder', ...added.corner, ...(sides > 1 ? ['plane', ...added.side] : []));
  const walls = holes.map((hole, k) => {
    const [centre, r] = [regularPolygon([0, 0], 8, 3)[k], hole.radius];
    if (hole.kind === 'socket') {
      kinds.push(...Array(7).fill('plane'));
      return {
        core: regularPolygon(centre, r, 6),
        profile: [
          [0, height],
          [0, 3],
        ],
      };
    }
    radii.push(r);
    kinds.push('cylinder', ...(hole.kind === 'drilled' ? ['cone'] : []));
    return {
      core: [centre],
      profile:
        hole.kind === 'drilled'
          ? [
              [r, height],
              [r, 4],
              [0, 4 - 0.6 * r],
            ]
          : [
              [r, height],
              [r, 0],
            ],
    };
  });
  const outer = {
    core: sides === 1 ? ROUND : regularPolygon([0, 0], 30, sides),
    profile: [[radius, 0], ...ends(radius, height, size, step)],
  };
  const expected = {};
  for (const kind of kinds) expected[kind] = (expected[kind] ?? 0) + 1;
  return { mesh: tumbled(meshWalls([outer, ...walls], step), seed), expected, radii };
}

describe('a part exported from CAD', () => {
  it('gets its faces back, whatever the part, the mesh and the position', () => {
    fc.assert(
      fc.property(randomPart, (design) => {
        const { mesh, expected, radii } = build(design);
        const fit = fitted(mesh);
        expect(countKinds(fit)).toEqual(expected);
        for (const radius of radii)
          expect(Math.min(...radiiOf(fit).map((r) => Math.abs(r / radius - 1)))).toBeLessThan(1e-4);
        expect(fit.body.edges.filter(({ curve }) => !conicOf(curve))).toEqual([]);
      }),
      { seed: 14, numRuns: 12, endOnFailure: true },
    );
  });

  it('is recognised, and has exact directions, axes, radii and tangencies', () => {
    const fit = fitted(tumbled(bracket(15), 3));
    expect(countKinds(fit)).toEqual(BRACKET);
    expect([...new Set(radiiOf(fit))].sort((a, b) => a - b)).toEqual([2, 2.5, 3, 7, 8, 11, 15]);
    // The quarter circles at its corners too are straight lines in (u, v).
    const curved = fit.body.faces.filter(({ primitive }) => primitive.kind !== 'plane');
    expect(curved.flatMap(({ loops }) => loops.flat()).filter(({ pcurve }) => pcurve.degree > 1)).toEqual([]);
    const round = ['cylinder', 'cone', 'torus'].flatMap((kind) => primitivesOf(fit, kind));
    for (const { axis } of round) expect(length(cross(axis, round[0].axis))).toBeLessThan(1e-14);
    const [one, other] = primitivesOf(fit, 'torus');
    expect(length(cross(subtract(one.origin, other.origin), one.axis))).toBeLessThan(1e-12);
    const fillets = fit.body.faces.filter(({ primitive }) => primitive.kind === 'torus');
    expect(fillets.flatMap(({ loops }) => loops.flat()).some(({ edge }) => fit.body.edges[edge].sharp)).toBe(
      false,
    );
    expect(fit.warnings).toEqual([]);
  });

  it('has an inventory of its faces and holes', () => {
    const { kinds, holes } = inventoryOf(fitted(bracket(20)));
    expect(holes.map(({ count, diameter }) => [count, diameter])).toEqual([
      [4, 5],
      [1, 14],
      [1, 22],
    ]);
    const cylinders = 2 * Math.PI * (8 * 6.5 + 15 * 11 + 11 * 10 + 7 * 14 + 4 * 2.5 * 6);
    const [{ area }] = fitted(bracket(20)).bodies;
    expect(kinds.find(({ kind }) => kind === 'cylinder').share).toBeCloseTo(cylinders / area, 5);
    expect(inventoryOf(fitScan(hillScan(12)))).toBeUndefined();
  });

  it('has each hole as one face in STEP, with every edge used once each way', () => {
    const scan = bracket(30);
    const { faces, body, deviation } = fitted(scan);
    const { files } = writeAny('part.step', {
      units: 'mm',
      parts: [{ name: 'part', faces, body, fitted: { scan, deviation } }],
    });
    const text = Buffer.concat(files[0].chunks).toString().replace(/\s/g, '');
    expect(text.match(/ADVANCED_FACE/g)).toHaveLength(40);
    const uses = Array.from(text.matchAll(/ORIENTED_EDGE\('',\*,\*,(#\d+,\.[TF])/g), ([, use]) => use);
    expect([uses.length, new Set(uses).size]).toEqual(Array(2).fill(2 * text.match(/EDGE_CURVE/g).length));
  });

  it('is sound though its coarse facets sag far from the true faces', () => {
    expect(
      countKinds(
        fitted(
          turned(
            [
              [10, 0],
              [10, 2],
            ],
            30,
          ),
        ),
      ),
    ).toEqual({ plane: 2, cylinder: 1 });
  });

  it('keeps a draft of half a degree', () => {
    const slope = Math.tan(Math.PI / 360);
    const fit = fitted(
      tumbled(
        meshWalls(
          [
            {
              core: regularPolygon([0, 0], 10, 4),
              profile: [
                [3, 0],
                [3 - 10 * slope, 10],
              ],
            },
          ],
          15,
        ),
        1,
      ),
    );
    expect(countKinds(fit)).toEqual({ plane: 6, cone: 4 });
    for (const { angle } of primitivesOf(fit, 'cone')) expect(angle).toBeCloseTo(Math.PI / 360, 6);
    const { axis } = primitivesOf(fit, 'cone')[0];
    expect(
      primitivesOf(fit, 'plane').filter((plane) => Math.abs(Math.abs(dot(plane.axis, axis)) - slope) < 1e-5),
    ).toHaveLength(4);
  });

  it.each([15, 30, 45])(
    'takes chamfers of %i° for cones, though their circles lie on a sphere',
    (degrees) => {
      const inset = Math.tan((degrees * Math.PI) / 180);
      expect(
        countKinds(
          fitted(
            turned([
              [10 - inset, 0],
              [10, 1],
              [10, 4],
              [10 - inset, 5],
            ]),
          ),
        ),
      ).toEqual({ plane: 2, cylinder: 1, cone: 2 });
    },
  );

  it.each([6, 8])('leaves a prism of %i sides as planes', (sides) => {
    const fit = fitted(
      meshWalls(
        [
          {
            core: regularPolygon([0, 0], 5, sides),
            profile: [
              [0, 0],
              [0, 9],
            ],
          },
        ],
        15,
      ),
    );
    expect(countKinds(fit)).toEqual({ plane: sides + 2 });
  });

  it('tells a shallow flat from the shaft that its corners lie on', () => {
    const fit = fitted(
      meshWalls(
        [
          {
            core: arc([0, 0], 5, 20, 340, 5),
            profile: [
              [0, 0],
              [0, 20],
            ],
          },
        ],
        90,
      ),
    );
    expect(countKinds(fit)).toEqual({ plane: 3, cylinder: 1 });
  });

  it('closes a dome at its pole, and rounds the corners of a box with spheres', () => {
    const dome = fitted(turned([[5, -3], ...arc([0, 0], 5, 0, 90, 15).with(-1, [0, 5])]));
    expect(countKinds(dome)).toEqual({ plane: 1, cylinder: 1, sphere: 1 });
    expect(dome.bodies[0].volume / (Math.PI * (75 + 250 / 3))).toBeCloseTo(1, 5);
    const profile = [
      ...arc([0, 2], 2, -90, 0, 18).with(0, [0, 0]),
      ...arc([0, 8], 2, 0, 90, 18).with(-1, [0, 10]),
    ];
    const box = fitted(tumbled(meshWalls([{ core: regularPolygon([0, 0], 10, 4), profile }], 18), 2));
    expect(countKinds(box)).toEqual({ plane: 6, cylinder: 12, sphere: 8 });
    expect(box.body.edges.some(({ sharp }) => sharp)).toBe(false);
  });

  it('puts a sphere on the axis of its shaft, and gives like tori one ring', () => {
    const rounded = (mesh) => moved(tumbled(mesh, 3), (point) => point.map((x) => Number(x.toPrecision(6))));
    const stud = fitted(
      rounded(turned([[5 * Math.SQRT1_2, -3], ...arc([0, 0], 5, 45, 90, 9).with(-1, [0, 5])])),
    );
    const [[shaft], [ball]] = ['cylinder', 'sphere'].map((kind) => primitivesOf(stud, kind));
    expect(length(cross(subtract(ball.origin, shaft.origin), shaft.axis))).toBeLessThan(1e-12);

    // Neither bead is tangent to anything, and no round number is near their ring.
    const bead = (z) => arc([7.123456, z], 2, -60, 60, 15);
    const beaded = fitted(rounded(turned([...bead(0), ...bead(8)])));
    const [lower, upper] = primitivesOf(beaded, 'torus');
    expect(lower.radius).toBeCloseTo(7.123456, 3);
    expect(upper.radius).toBe(lower.radius);
  });

  it('gives a free-form wall one spline, with sharp edges', () => {
    const cam = arc([0, 0], 1, -80, 80, 4).map(([x, y]) => [8 * x + 2 * x * y, 14 * y]);
    const mesh = meshWalls(
      [
        {
          core: cam,
          profile: [
            [0, 0],
            [0, 6],
          ],
        },
      ],
      180,
    );
    const fit = fitted(mesh);
    expect(countKinds(fit)).toEqual({ plane: 3, spline: 1 });
    expect(fit.body.edges.every(({ sharp }) => sharp)).toBe(true);
    expect(fit.bodies[0].volume / meshVolume(mesh)).toBeCloseTo(1, 2);
  });

  it('reads coordinates of six digits, and a mesh that faces inward', () => {
    const mesh = moved(tumbled(bracket(20), 5), (point) => point.map((x) => Number(x.toPrecision(6))));
    const fit = fitted({ ...mesh, triangles: mesh.triangles.toReversed() });
    expect(countKinds(fit)).toEqual(BRACKET);
    expect(inventoryOf(fit).holes).toHaveLength(3);
  });

  it('makes an open shell of an open mesh, and a solid of each piece', () => {
    const whole = turned([
      [5, 0],
      [5, 4],
      [3, 4],
      [3, 9],
    ]);
    const kept = trianglesOf(whole).filter((corners) => corners.some((k) => whole.positions[3 * k + 2] > 0));
    const open = fitted({ ...whole, triangles: Uint32Array.from(kept.flat()) });
    expect([countKinds(open), open.bodies[0].volume]).toEqual([{ plane: 2, cylinder: 2 }, null]);
    const pair = fitted(
      joinedMeshes(
        whole,
        moved(whole, ([x, y, z]) => [x + 20, y, z]),
      ),
    );
    expect(pair.bodies.map(({ volume }) => Math.round(volume / Math.PI))).toEqual([145, 145]);
  });
});

describe('the shape auto', () => {
  it.each([
    ['a plate', gridScan(8, 8, (u, v) => [u, v, 0]), 'patch'],
    ['a bent pipe', pipeScan(), 'tube'],
    ['a ball', turned(arc([0, 0], 5, -90, 90, 15).with(0, [0, -5]).with(-1, [0, 5])), 'closed'],
    ['a potato', potatoScan(), 'closed'],
  ])('leaves %s to one surface', (_, scan, shape) => {
    expect(fitScan(scan, { tolerance: { value: 2, percent: true } }).faces.map((face) => face.shape)).toEqual(
      [shape],
    );
  });

  it('gives one surface where the options ask for it and one can cover the part', () => {
    const pin = turned([
      [5, 0],
      [5, 4],
      [3, 4],
      [3, 9],
    ]);
    expect(fitScan(pin, { control: [8, 8], rounds: 0 }).faces).toHaveLength(1);
    expect(countKinds(fitScan(bracket(30), { degree: [2, 2] }))).toEqual(BRACKET);
  });
});

describe('edits', () => {
  const mesh = turned([
    [5, 0],
    [5, 10],
    [4.99, 20],
  ]);
  const [wall, taper] = ['cylinder', 'cone'].map(
    (kind) => () => fitted(mesh).faces.find(({ primitive }) => primitive.kind === kind),
  );
  const edited = (...edits) => fitted(mesh, { edits });

  it('find each triangle in one face', () => {
    const all = fitted(mesh).faces.flatMap(({ triangles }) => [...triangles]);
    expect(all.sort((a, b) => a - b)).toEqual([...trianglesOf(mesh).keys()]);
    for (const t of taper().triangles)
      expect(Math.min(...trianglesOf(mesh)[t].map((k) => mesh.positions[3 * k + 2]))).toBe(10);
  });

  it('find each triangle in one face where two pieces touch at a corner', () => {
    const cube = meshWalls(
      [
        {
          core: [
            [0, 0],
            [4, 0],
            [4, 4],
            [0, 4],
          ],
          profile: [
            [0, 0],
            [0, 4],
          ],
        },
      ],
      90,
    );
    const apart = joinedMeshes(
      cube,
      moved(cube, (point) => point.map((x) => x + 4)),
    );
    const places = listPoints(apart.positions).map(String);
    const touching = { ...apart, triangles: apart.triangles.map((k) => places.indexOf(places[k])) };
    const all = fitted(touching, { shape: 'machined' }).faces.flatMap(({ triangles }) => [...triangles]);
    expect(all.sort((a, b) => a - b)).toEqual([...trianglesOf(touching).keys()]);
  });

  it('merge faces, and then force the kind of the result', () => {
    const merge = {
      take: 'faces',
      triangles: Uint32Array.of(wall().triangles[0], taper().triangles[0]),
      kind: 'cylinder',
    };
    expect(countKinds(edited(merge))).toEqual({ plane: 2, cylinder: 1 });
    expect(
      countKinds(edited(merge, { ...merge, triangles: merge.triangles.subarray(1), kind: 'cone' })),
    ).toEqual({ plane: 2, cone: 1 });
  });

  it('put brushed triangles on a spline', () => {
    const fit = edited({ take: 'triangles', triangles: wall().triangles.subarray(0, 12), kind: 'spline' });
    expect(countKinds(fit)).toEqual({ plane: 2, cylinder: 1, cone: 1, spline: 1 });
  });

  it('say so when the triangles determine no such surface', () => {
    const { triangles } = fitted(mesh).faces.find(({ primitive }) => primitive.kind === 'plane');
    const fit = edited({ take: 'faces', triangles, kind: 'sphere' });
    expect(fit.notes).toEqual(['Face edit 1 was left out, since its triangles determine no sphere.']);
  });
});
