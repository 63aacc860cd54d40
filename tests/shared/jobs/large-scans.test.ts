import { expect, test } from 'vitest';
import { molarCrown } from '../../../scripts/examples/molar';
import { boundsOf, diagonalOf } from '../../../shared/core/bounds';
import { measureDeviation } from '../../../shared/fit/verify/deviation';
import { DEFAULT_FIT_OPTIONS } from '../../../shared/fit/options';
import { JOBS } from '../../../shared/jobs';
import { gather, meshArea, triangleCount } from '../../../shared/mesh/mesh';

const scan = molarCrown(220_000);
const likeness = JOBS.clusterVertices({ mesh: scan, count: 10_000 });

test('a lighter mesh has about the triangles asked for, and the vertices and area of the scan', () => {
  expect(Math.abs(triangleCount(likeness) / 10_000 - 1)).toBeLessThan(0.3);
  expect(likeness.positions).toEqual(gather(scan.positions, likeness.vertices, 3));
  expect(Math.abs(meshArea(likeness) / meshArea(scan) - 1)).toBeLessThan(0.1);
});

test('a large scan gets a sketch near it before it is flattened', () => {
  const stages = [];
  const context = {
    stage: (faces) => stages.push(faces),
    progress(step) {
      throw new Error(step);
    },
  };
  expect(() => JOBS.fit({ scan, options: DEFAULT_FIT_OPTIONS }, context)).toThrow('Flattening');
  expect(stages).toHaveLength(1);
  expect(measureDeviation(likeness, stages[0]).summary.rms).toBeLessThan(
    0.01 * diagonalOf(boundsOf(scan.positions)),
  );
});
