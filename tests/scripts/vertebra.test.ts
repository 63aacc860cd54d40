import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { halfedgeMesh } from '../../shared/mesh/halfedges';
import { connectedComponents, topologyOf } from '../../shared/mesh/topology';
import { open } from '../support/samples';

test('the example is one closed piece with one handle', () => {
  const bytes = readFileSync(new URL('../../resources/examples/vertebra.stl', import.meta.url));
  const { mesh } = open('vertebra.stl', bytes);
  const { genus, loops } = topologyOf(halfedgeMesh(mesh));
  expect([connectedComponents(mesh).length, genus, loops.length]).toEqual([1, 1, 0]);
});
