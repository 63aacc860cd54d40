import { mapHeap } from '../core/kernels';
import type { Routine } from '../core/parallel';
import { tryFinalist } from '../fit/compare/register';
import { measureStretch } from '../fit/compare/standoff';
import { inspectFace } from '../fit/machined/face-checks';
import { screenPiece } from '../fit/machined/fitter';
import { searchPatches } from '../fit/network/flaws';
import { measurePatches } from '../fit/network/samples';
import { measureRuns } from '../fit/verify/deviation';
import { inspectBody } from '../fit/verify/judge';
import { indexScan } from '../fit/verify/scan-index';
import { measureWithinEdges } from '../fit/verify/within-edges';
import { readStlRanges } from '../formats/stl/text';
import { sumAreas } from '../mesh/mesh';
import { inspectNumbering } from '../mesh/pieces';

/** Everything that a helping thread can take a share of. */
export const ROUTINES: Routine<never, unknown>[] = [
  indexScan,
  inspectBody,
  inspectFace,
  inspectNumbering,
  mapHeap,
  measurePatches,
  measureRuns,
  measureStretch,
  measureWithinEdges,
  readStlRanges,
  screenPiece,
  searchPatches,
  sumAreas,
  tryFinalist,
];
