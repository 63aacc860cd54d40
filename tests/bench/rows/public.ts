// Public files that are kept beside the repository. Without them there are no such rows.
import { basename } from 'node:path';
import { dataPath, hasData } from '../../support/data';
import type { Row, Target } from '../row';
import { besideScipy } from '../solid-rows';

const FILES: [path: string, shape: string, target: Target, open?: boolean][] = [
  ['scans/vertebra.stl', 'network', { faster: 1 }],
  ['freeform/mandible.stl', 'network', { faster: 1 }],
  ['parts/flange-dn15.stl', 'machined', { faster: 2 }],
  ['clouds/hand.pwn', 'network', { slower: 2 }, true],
];

export const rows: Row[] = (hasData ? FILES : []).map(([path, shape, target, open]) =>
  besideScipy({
    id: `public-${basename(path)}`,
    what: basename(path),
    scan: () => dataPath(path),
    shape,
    target,
    open,
  }),
);
