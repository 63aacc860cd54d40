import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { molarCrown } from '../../scripts/examples/molar';
import { boundaryLoops, halfedgeMesh } from '../../shared/mesh/halfedges';
import { connectedComponents } from '../../shared/mesh/topology';
import { expectClose } from '../support/close';
import { cornersOf, open } from '../support/samples';

const { mesh } = open(
  'molar.stl',
  readFileSync(new URL('../../resources/examples/molar.stl', import.meta.url)),
);

test('the example is what its script makes', () => {
  expectClose(cornersOf(mesh), cornersOf(molarCrown(30_000)), 1e-6);
});

test('it is a disc: one piece, one rim and no handle', () => {
  const rims = boundaryLoops(halfedgeMesh(mesh));
  const edges = (mesh.triangles.length + rims[0].length) / 2;
  const euler = mesh.positions.length / 3 - edges + mesh.triangles.length / 3;
  expect([connectedComponents(mesh).length, rims.length, euler]).toEqual([1, 1, 1]);
});
