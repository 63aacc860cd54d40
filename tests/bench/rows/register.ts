import assert from 'node:assert/strict';
import { millionCrown, millionCrownElsewhere } from '../inputs';
import { knotwork } from '../processes';
import type { Row } from '../row';

export const rows: Row[] = [
  {
    id: 'register',
    work: 'Register two scans of a million triangles, and measure their deviation',
    ours: () => knotwork('compare', millionCrownElsewhere(), millionCrown(), '--register'),
    check({ deviation, tolerance }) {
      // Each scan has its own noise and its own ragged rim.
      assert(deviation.mean < tolerance);
      return `a mean of ${(1000 * deviation.mean).toFixed(0)} µm between two noisy scans of a crown`;
    },
    target: { seconds: 10 },
  },
];
