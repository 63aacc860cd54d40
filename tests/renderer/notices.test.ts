import { expect, test } from 'vitest';
import { notices, notify } from '../../renderer/app/notices';
import { doc, edit, undo } from '../../renderer/app/store';

test('an offer is withdrawn for good once it no longer holds', () => {
  notify('warning', 'It stays.');
  notify('warning', 'It goes.', { label: 'Convert', run() {}, holds: () => doc.value.units === 'mm' });
  expect(notices.value).toHaveLength(2);
  edit('Change units', (document) => ({ ...document, units: 'in' }));
  undo();
  expect(notices.value.map(({ text }) => text)).toEqual(['It stays.']);
});
