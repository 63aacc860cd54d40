import { expect, it } from 'vitest';
import { DEFAULT_FIT_OPTIONS } from '../../../shared/fit/options';
import { JOBS } from '../../../shared/jobs';
import { hillScan } from '../../support/scans';

it('flattens again only for another scan, or for a setting that flattening depends on', () => {
  const flattens = (scan, settings) => {
    const steps = [];
    const options = { ...DEFAULT_FIT_OPTIONS, control: [6, 6], ...settings };
    JOBS.fit({ scan, options }, { progress: (step) => steps.push(step), stage: () => {} });
    return steps.includes('Flattening');
  };
  expect(flattens(hillScan(12), {})).toBe(true);
  expect(flattens(hillScan(12), { smoothing: 10 })).toBe(false);
  expect(flattens(hillScan(12), { shape: 'plane' })).toBe(true);
  expect(flattens(hillScan(13), { shape: 'plane' })).toBe(true);
});
