import type { Routine } from '../core/parallel';
import { readStlRanges } from '../formats/stl/text';

/** Everything that a helping thread can take a share of. */
export const ROUTINES: Routine<never, unknown>[] = [readStlRanges];
