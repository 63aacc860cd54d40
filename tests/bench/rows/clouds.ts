import { fineHandCloud, handCloud, millionCloud } from '../inputs';
import type { Row } from '../row';
import { besideScipy, besideTenth, solidRow } from '../solid-rows';

export const rows: Row[] = [
  besideScipy({
    id: 'cloud-hand',
    what: 'a cloud of a hand',
    scan: handCloud,
    shape: 'network',
    least: 52_000,
    target: { slower: 2 },
  }),
  besideTenth(
    {
      id: 'cloud-hand-fine',
      what: 'a dense cloud of that hand',
      scan: fineHandCloud,
      shape: 'network',
      target: {},
    },
    handCloud,
  ),
  solidRow({
    id: 'cloud-million',
    what: 'a cloud of the bone',
    scan: millionCloud,
    shape: 'network',
    least: 1e6,
    target: { seconds: 40, megabytes: 1500 },
  }),
];
