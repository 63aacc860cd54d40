import { KnotworkError } from '../core/errors';
import { documentFromParts } from '../document/create';
import type { Format } from './format';
import { damaged, isContainer, pack, unpack } from './knot/container';
import { validate } from './knot/schema';
import { migrateVersion1 } from './knot/version-1';

export const knot: Format = {
  id: 'knot',
  label: 'Knotwork document',
  extensions: ['knot'],
  recognize: isContainer,

  read({ bytes }) {
    const { version, data } = unpack(bytes);
    const checked = version === 1 ? migrateVersion1(data) : validate(data);
    if ('fault' in checked) throw damaged(checked.fault);
    return { kind: 'document', document: checked.document };
  },

  write(name, { document, parts, units }) {
    // A file that would not open again must never replace one that does.
    const checked = validate({ ...(document ?? documentFromParts(parts, units)), units });
    if ('fault' in checked)
      throw new KnotworkError('geometry', `The document cannot be saved: ${checked.fault}.`);
    return [{ name, chunks: pack(checked.document) }];
  },
};
