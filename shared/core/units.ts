export const UNITS = ['mm', 'cm', 'm', 'in'] as const;

/** A label on coordinates. Only a conversion that the user asks for scales them. */
export type Units = (typeof UNITS)[number];

/** As 3MF and Open CASCADE spell them. */
export const UNIT_WORDS: Record<Units, string> = {
  mm: 'millimeter',
  cm: 'centimeter',
  m: 'meter',
  in: 'inch',
};

export const MILLIMETRES: Record<Units, number> = { mm: 1, cm: 10, m: 1000, in: 25.4 };
