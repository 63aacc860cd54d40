export const UNITS = ['mm', 'cm', 'm', 'in'] as const;

/** A label on coordinates. Nothing is ever scaled by it. */
export type Units = (typeof UNITS)[number];

export const MILLIMETRES: Record<Units, number> = { mm: 1, cm: 10, m: 1000, in: 25.4 };
