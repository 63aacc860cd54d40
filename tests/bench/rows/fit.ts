import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { formatNumber } from '../../../shared/core/words';
import { FOLDER, millionCrown, millionFranke, tenMillionFranke } from '../inputs';
import { knotwork, scipy } from '../processes';
import { largestDifference, type Row } from '../row';

const PLAIN = '--shape plane --direction z --control 64 --knots uniform --smoothing 0 --rounds 0'.split(' ');

function plainFit(scan) {
  const output = join(FOLDER.scratch, 'fit.json');
  const measured = knotwork('fit', scan(), ...PLAIN, '-o', output);
  const net = JSON.parse(readFileSync(output, 'utf8')).surfaces[0].controlPoints.flat(2);
  return { ...measured, answer: { ...measured.answer, net } };
}

const defaultFit = (scan) => knotwork('fit', scan(), '-o', join(FOLDER.scratch, 'fit.obj'));
const peerFit = (scan) => scipy('fit.py', () => [scan(), '64']);

function meetsTolerance({ toleranceMet, surfaces: [{ control }], deviation, tolerance }) {
  assert.ok(toleranceMet && deviation.p99 <= tolerance, 'The default tolerance was not met');
  return `tolerance met with ${control.join(' × ')} control points`;
}

const everything = (id, scan, what): Row => ({
  id,
  work: `Fit ${what} with no options, to OBJ`,
  ours: () => defaultFit(scan),
  peer: peerFit(scan),
  check(ours, peer) {
    assert.equal(ours.input.vertices, peer.vertices);
    return meetsTolerance(ours);
  },
  target: { faster: 2 },
});

export const rows: Row[] = [
  {
    id: 'fit-plain',
    work: 'Fit a 64 × 64 net to a million triangles, in one solve',
    ours: () => plainFit(millionFranke),
    peer: peerFit(millionFranke),
    check(ours, peer) {
      assert.equal(ours.input.vertices, peer.vertices);
      const apart = largestDifference(ours.net, peer.net);
      assert.ok(apart < 1e-6, `The control points differ by ${apart}`);
      assert.ok(ours.deviation.rms <= peer.rms, 'The true distance exceeds the vertical one');
      return `control points within ${formatNumber(apart, 1)}`;
    },
    target: { faster: 5, megabytes: 'peer' },
  },
  everything('fit-default', millionFranke, 'a million triangles'),
  everything('fit-crown', millionCrown, 'a crown of a million triangles'),
  {
    id: 'ten-million-plain',
    work: 'Fit a 64 × 64 net to ten million triangles',
    ours: () => plainFit(tenMillionFranke),
    peer: { name: 'one million', run: () => plainFit(millionFranke) },
    check(large, small) {
      // Both sample one function, so their nets differ only by where the samples fell.
      const apart = largestDifference(large.net, small.net);
      assert.ok(apart < 0.01, `The control points differ by ${apart}`);
      return `control points within ${formatNumber(apart, 1)}`;
    },
    target: { slower: 12, megabytes: 2000 },
  },
  {
    id: 'ten-million-default',
    work: 'Fit ten million triangles with no options, to OBJ',
    ours: () => defaultFit(tenMillionFranke),
    peer: { name: 'one million', run: () => defaultFit(millionFranke) },
    check: meetsTolerance,
    target: { slower: 12, megabytes: 2000 },
  },
];
