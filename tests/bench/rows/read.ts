import assert from 'node:assert/strict';
import { formatCount } from '../../../shared/core/words';
import { millionFranke, millionFrankeText } from '../inputs';
import { HELPER, script } from '../processes';
import type { Row } from '../row';

const reading = (kind, scan, faster, ...helper): Row => ({
  id: `read-${kind}`,
  work: `Read and weld a million triangles of ${kind} STL`,
  ours: () => script('ours/weld.ts', scan(), ...helper),
  peer: { name: 'three.js', run: () => script('peers/weld.ts', scan()) },
  check(ours, peer) {
    assert.deepEqual([ours.vertices, ours.triangles], [peer.vertices, peer.triangles]);
    // three.js rounds text to single precision.
    assert.ok(Math.abs(ours.sum / peer.sum - 1) < 1e-8, 'The corners differ');
    return `the same ${formatCount(ours.vertices)} vertices`;
  },
  target: { faster },
});

// Only text is read on several threads.
export const rows = [reading('binary', millionFranke, 10), reading('text', millionFrankeText, 5, HELPER)];
