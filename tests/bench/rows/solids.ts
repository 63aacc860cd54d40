import assert from 'node:assert/strict';
import { join } from 'node:path';
import { formatCount } from '../../../shared/core/words';
import { bone, bracketExport, bracketScan, FOLDER, millionBone, millionCloud } from '../inputs';
import { knotwork } from '../processes';
import type { Row } from '../row';

/** `least` is the number of triangles or points that the target is for. */
const solid = (id, what, scan, shape, target, least = 0): Row => ({
  id,
  work: `Fit ${what} with no options, to a STEP solid`,
  ours: () => knotwork('fit', scan(), '-o', join(FOLDER.scratch, 'solid.step')),
  check({ input, bodies, sound, toleranceMet }) {
    assert.deepEqual(
      [bodies.length, bodies[0].shape, bodies[0].closed, sound, toleranceMet],
      [1, shape, true, true, true],
    );
    assert.ok(
      (input.triangles || input.vertices) >= least,
      `The input is smaller than ${formatCount(least)}.`,
    );
    const size = input.triangles
      ? `${formatCount(input.triangles)} triangles`
      : `${formatCount(input.vertices)} points`;
    return `${size} to ${bodies[0].faces} faces, sound and within tolerance`;
  },
  target,
});

export const rows: Row[] = [
  solid('solid-bone', 'a bone', bone, 'network', { seconds: 10 }, 20_000),
  solid(
    'solid-bone-million',
    'a finely scanned bone',
    millionBone,
    'network',
    {
      seconds: 30,
      megabytes: 1000,
    },
    1e6,
  ),
  solid('solid-export', 'a part exported from CAD', bracketExport, 'machined', { seconds: 5 }),
  solid('solid-part-scan', 'a scan of that part', bracketScan, 'machined', { seconds: 30 }),
  solid('solid-cloud', 'a cloud of the bone', millionCloud, 'network', { seconds: 40, megabytes: 1500 }, 1e6),
];
