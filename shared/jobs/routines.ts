import type { Routine } from '../core/parallel';
import { tryFinalist } from '../fit/compare/register';
import { measureStretch } from '../fit/compare/standoff';
import { measureByGrid, measureOnSheet } from '../fit/verify/deviation';
import { inspectBody } from '../fit/verify/judge';
import { indexScan } from '../fit/verify/scan-index';
import { measureWithinEdges } from '../fit/verify/within-edges';
import { readStlRanges } from '../formats/stl/text';

/** Everything that a helping thread can take a share of. */
export const ROUTINES: Routine<never, unknown>[] = [
  indexScan,
  inspectBody,
  measureByGrid,
  measureOnSheet,
  measureStretch,
  measureWithinEdges,
  readStlRanges,
  tryFinalist,
];
