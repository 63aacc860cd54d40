import type { Routine } from '../core/parallel';

/** Everything that a helping thread can take a share of. */
export const ROUTINES: Routine<never, unknown>[] = [];
