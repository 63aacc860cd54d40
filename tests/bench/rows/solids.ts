import {
  bone,
  bracketExport,
  bracketScan,
  fineBracketExport,
  fineBracketScan,
  millionBone,
  tenthBone,
} from '../inputs';
import type { Row } from '../row';
import { besideScipy, besideTenth, solidRow } from '../solid-rows';

export const rows: Row[] = [
  besideScipy({
    id: 'solid-bone',
    what: 'a bone',
    scan: bone,
    shape: 'network',
    least: 20_000,
    target: { faster: 1, seconds: 10 },
  }),
  besideTenth(
    {
      id: 'solid-bone-million',
      what: 'a finely scanned bone',
      scan: millionBone,
      shape: 'network',
      least: 1e6,
      target: { seconds: 30, megabytes: 1000 },
    },
    tenthBone,
  ),
  besideScipy({
    id: 'solid-export',
    what: 'a part exported from CAD',
    scan: bracketExport,
    shape: 'machined',
    least: 12_000,
    target: { faster: 2, seconds: 5 },
  }),
  besideTenth(
    {
      id: 'solid-export-fine',
      what: 'a fine export of that part',
      scan: fineBracketExport,
      shape: 'machined',
      target: {},
    },
    bracketExport,
  ),
  solidRow({
    id: 'solid-part-scan',
    what: 'a scan of that part',
    scan: bracketScan,
    shape: 'machined',
    target: { seconds: 30 },
  }),
  besideTenth(
    {
      id: 'solid-part-scan-fine',
      what: 'a fine scan of that part',
      scan: fineBracketScan,
      shape: 'machined',
      target: {},
    },
    bracketScan,
  ),
];
