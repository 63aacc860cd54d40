import { expect, it } from 'vitest';
import { warningsAbout, withWarnings } from '../../../../shared/fit/verify/words';

const missed = (toleranceMet) =>
  withWarnings(
    { notes: [], faults: [{ kind: 'miss', point: [1, 2, 3], distance: 4 }], tolerance: null, toleranceMet },
    99,
  );

it('advises a finer tolerance only where the last was reached', () => {
  expect(missed(true).warnings).toEqual([expect.stringMatching(/Try a finer tolerance/)]);
  expect(missed(false).warnings).toEqual([expect.stringMatching(/\)\. Try another shape/)]);
});

it('knows a saved warning whatever advice it ends with', () => {
  expect(warningsAbout({ ...missed(true), toleranceMet: false }, 'jaw', 'mm')).toEqual([
    { about: 'miss', text: expect.stringMatching(/^“jaw” misses the scan by 4 mm .* Try another shape/) },
  ]);
});
