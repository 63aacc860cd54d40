import { holdsModel, read3mf } from './3mf/read';
import { write3mf } from './3mf/write';
import type { Format } from './format';

export const threeMf: Format = {
  id: '3mf',
  label: '3MF',
  extensions: ['3mf'],
  recognize: holdsModel,
  read: read3mf,
  write: write3mf,
};
