import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { withKernels } from '../../../shared/core/kernels';
import { lerp, pointAt } from '../../../shared/core/vector';
import {
  canFlip,
  editableCopy,
  flipEdge,
  putMesh,
  splitEdge,
  withoutRemoved,
} from '../../../shared/mesh/edit';
import {
  boundaryHalfedges,
  boundaryLoops,
  edgeBetween,
  fanOf,
  findTwins,
  halfedgeMesh,
  headOf,
  pairHalfedges,
  REMOVED,
  ringOf,
  tipOf,
  validateHalfedges,
} from '../../../shared/mesh/halfedges';
import { meshArea, triangleCount, vertexCount } from '../../../shared/mesh/mesh';
import { repairMesh } from '../../../shared/mesh/repair';
import { gridScan, hillScan, joinedMeshes, meshFrom, moved, potato, torusScan } from '../../support/scans';

const CORNERS = [
  [0, 0, 0],
  [1, 0, 0],
  [1, 1, 0],
  [0, 1, 0],
];
const square = () =>
  halfedgeMesh(
    meshFrom(CORNERS, [
      [0, 1, 2],
      [0, 2, 3],
    ]),
  );
const pieceOf = (scan) => repairMesh(scan, 0).pieces[0];
const liveHalfedges = ({ twins }) => [...twins.keys()].filter((h) => twins[h] !== REMOVED);

function topologyOf(edited) {
  const mesh = withoutRemoved(edited);
  const edges = (mesh.twins.length + boundaryHalfedges(mesh).length) / 2;
  return { euler: vertexCount(mesh) - edges + triangleCount(mesh), loops: boundaryLoops(mesh).length };
}

describe('the half-edge mesh', () => {
  it('turns counter-clockwise about a vertex, from boundary to boundary', () => {
    const mesh = square();
    expect(fanOf(mesh, 0)).toEqual([0, 3]);
    expect(ringOf(mesh, 0)).toEqual([1, 2, 3]);
    expect([1, 2, 3].map((to) => edgeBetween(mesh, 0, to))).toEqual([0, 3, 5]);
    expect(edgeBetween(mesh, 1, 3)).toBe(-1);
    expect(boundaryLoops(mesh)).toEqual([Uint32Array.of(0, 1, 2, 3)]);
  });

  it('comes with every piece of a repaired scan', () => {
    const scan = joinedMeshes(
      hillScan(4),
      moved(hillScan(4), ([x, y, z]) => [-x, -y, z]),
      torusScan(5, 1, [5, 4]),
    );
    scan.triangles.subarray(3, 6).reverse();
    const { pieces } = repairMesh(scan, 0);
    expect(pieces.map(validateHalfedges)).toEqual([[], [], []]);
  });

  it.each([
    ['run against', (mesh) => (mesh.twins[2] = 4)],
    ['partly removed', (mesh) => (mesh.twins[0] = REMOVED)],
    ['not there', (mesh) => (mesh.leaving[1] = REMOVED)],
    ['does not leave it', (mesh) => (mesh.leaving[0] = 1)],
    ['misses a triangle', (mesh) => (mesh.leaving[0] = 3)],
    [
      'Two edges',
      (mesh) =>
        Object.assign(
          mesh,
          halfedgeMesh(
            meshFrom(CORNERS, [
              [0, 1, 2],
              [0, 2, 1],
            ]),
            Int32Array.of(-1, -1, 3, 2, -1, -1),
          ),
        ),
    ],
  ])('has a validator that says "%s"', (words, spoil) => {
    const mesh = square();
    spoil(mesh);
    expect(validateHalfedges(mesh).join()).toContain(words);
  });
});

/** Collapses an edge in place, if it can go. */
const collapses = (mesh, edge, kept) =>
  withKernels((kernels, heap) => {
    const copy = putMesh(kernels, heap, mesh);
    const done = kernels.tryCollapse({ mesh: copy.address, edge, kept });
    Object.assign(mesh, editableCopy(copy.view()));
    return done === 1;
  });

describe.each([
  ['a disc', () => hillScan(3), 3],
  ['a disc with a hole', () => hillScan(5, (u, v) => Math.hypot(u - 0.5, v - 0.5) > 0.15), 7],
  ['a ball', () => gridScan(5, 4, potato), 4],
  ['a torus', () => torusScan(1, 0.35, [5, 4]), 10],
])('edits of %s', (_, scan, fewest) => {
  it('keep every invariant and the topology, and leave the original alone', () => {
    const piece = pieceOf(scan());
    const edit = fc.tuple(fc.constantFrom('head', 'tail', 'flip', 'split'), fc.nat());
    fc.assert(
      fc.property(fc.array(edit, { minLength: 40, maxLength: 80 }), (edits) => {
        const mesh = editableCopy(piece);
        for (const [kind, pick] of edits) {
          const live = liveHalfedges(mesh);
          const h = live[pick % live.length];
          const [a, b, c] = [mesh.triangles[h], headOf(mesh, h), tipOf(mesh, h)];
          if (kind === 'split') {
            const middle = lerp(pointAt(mesh.positions, a), pointAt(mesh.positions, b), 0.5);
            expect(ringOf(mesh, splitEdge(mesh, h, middle))).toEqual(expect.arrayContaining([a, b, c]));
          } else if (kind === 'flip' && canFlip(mesh, h)) {
            expect(mesh.triangles[flipEdge(mesh, h)]).toBe(c);
            expect(edgeBetween(mesh, a, b)).toBe(-1);
          } else if (kind !== 'flip' && collapses(mesh, h, kind === 'head' ? b : a)) {
            expect(mesh.leaving[kind === 'head' ? a : b]).toBe(REMOVED);
          }
          expect(validateHalfedges(mesh)).toEqual([]);
        }
        const result = withoutRemoved(mesh);
        expect(validateHalfedges(result)).toEqual([]);
        expect(result.twins).toEqual(findTwins(result));
        expect(topologyOf(mesh)).toEqual(topologyOf(piece));
      }),
      { seed: 12, numRuns: 40 },
    );
    expect(piece).toEqual(pieceOf(scan()));
  });

  it('collapse it until its topology allows no more', () => {
    const piece = pieceOf(scan());
    const mesh = editableCopy(piece);
    while (liveHalfedges(mesh).some((edge) => collapses(mesh, edge, headOf(mesh, edge)))) {
      expect(validateHalfedges(mesh)).toEqual([]);
    }
    expect(topologyOf(mesh)).toEqual(topologyOf(piece));
    expect(vertexCount(withoutRemoved(mesh))).toBeLessThanOrEqual(fewest);
  });

  it('keep the area when they split', () => {
    const piece = pieceOf(scan());
    const mesh = editableCopy(piece);
    for (const h of liveHalfedges(piece)) {
      splitEdge(
        mesh,
        h,
        lerp(pointAt(mesh.positions, mesh.triangles[h]), pointAt(mesh.positions, headOf(mesh, h)), 0.3),
      );
    }
    expect(meshArea(mesh)).toBeCloseTo(meshArea(piece), 12);
  });
});

it('calls a mesh regular just when its triangles are distinct and no two half-edges run the same way', () => {
  const triangle = fc.tuple(fc.nat(6), fc.nat(6), fc.nat(6));
  const verdicts = new Set();
  fc.assert(
    fc.property(fc.array(triangle, { maxLength: 4 }), (triangles) => {
      const sides = triangles.flatMap(([a, b, c]) => [`${a} ${b}`, `${b} ${c}`, `${c} ${a}`]);
      const expected =
        triangles.every((corners) => new Set(corners).size === 3) &&
        new Set(triangles.map((corners) => corners.toSorted().join())).size === triangles.length &&
        new Set(sides).size === sides.length;
      const mesh = { positions: new Float64Array(21), triangles: Uint32Array.from(triangles.flat()) };
      expect(pairHalfedges(mesh).regular).toBe(expected);
      verdicts.add(expected);
    }),
    { seed: 1, numRuns: 1000 },
  );
  expect(verdicts.size).toBe(2);
});
