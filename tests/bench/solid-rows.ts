// Makers of the rows that fit a scan with no options, to a STEP solid.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { formatCount } from '../../shared/core/words';
import { FOLDER, millionFranke } from './inputs';
import { knotwork, scipy } from './processes';
import type { Row, Target } from './row';

interface Solid {
  id: string;
  what: string;
  /** Gives the path of the input. */
  scan: () => string;
  /** What the report must call its shape. */
  shape: string;
  target: Target;
  /** The number of triangles or points that the target is for. */
  least?: number;
  /** It has a rim, and so becomes a sheet. */
  open?: boolean;
}

const fitSolid = (scan) => knotwork('fit', scan(), '-o', join(FOLDER.scratch, 'solid.step'));
const sizeOf = ({ input }) => input.triangles || input.vertices;

function describeSolid(report, shape, open = false) {
  const { input, bodies, sound, toleranceMet } = report;
  assert.deepEqual(
    [bodies.length, bodies[0].shape, bodies[0].closed, sound, toleranceMet],
    [1, shape, !open, true, true],
  );
  return `${formatCount(sizeOf(report))} ${input.triangles ? 'triangles' : 'points'} to ${bodies[0].faces} faces`;
}

export const solidRow = ({ id, what, scan, shape, target, least = 0, open }: Solid): Row => ({
  id,
  work: `Fit ${what} with no options, to a STEP ${open ? 'sheet' : 'solid'}`,
  ours: () => fitSolid(scan),
  check(report) {
    assert.ok(sizeOf(report) >= least, `The input is smaller than ${formatCount(least)}.`);
    return `${describeSolid(report, shape, open)}, sound and within tolerance`;
  },
  target,
});

/** No peer makes solids, so the yardstick is SciPy's one solve on a million triangles. */
export const besideScipy = (solid: Solid): Row => ({
  ...solidRow(solid),
  peer: { ...scipy('fit.py', () => [millionFranke(), '64']), name: 'SciPy, one net on a million triangles' },
});

/** Beside the same shape with a tenth of the triangles or points. */
export function besideTenth(solid: Solid, tenth: () => string): Row {
  const row = solidRow(solid);
  return {
    ...row,
    peer: { name: 'a tenth of it', run: () => fitSolid(tenth) },
    check(large, small) {
      assert.ok(sizeOf(large) >= 9.9 * sizeOf(small), 'The input is not ten times as large as the other.');
      return `${row.check(large, small)}; ${describeSolid(small, solid.shape)}`;
    },
    target: { slower: 12, megabytes: 2000, ...row.target },
  };
}
