import { describe, expect, test } from 'vitest';
import { COLOR_MAPS } from '../../../shared/core/color-maps';
import { distance, dot } from '../../../shared/core/vector';

/** On linear RGB. The two dichromacies are after Viénot, Brettel and Mollon (1999). */
const EYES = {
  'usual vision': [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ],
  protanopia: [
    [0.1124, 0.8876, 0],
    [0.1124, 0.8876, 0],
    [0.004, -0.004, 1],
  ],
  deuteranopia: [
    [0.2928, 0.7072, 0],
    [0.2928, 0.7072, 0],
    [-0.0223, 0.0223, 1],
  ],
};
const linear = (channel) => (channel <= 0.04045 ? channel / 12.92 : ((channel + 0.055) / 1.055) ** 2.4);
const luminance = (color) => dot(color, [0.2126, 0.7152, 0.0722]);
const rises = (colors) => colors.slice(1).every((color, i) => luminance(color) > luminance(colors[i]));

describe.each(Object.entries(EYES))('with %s', (_name, rows) => {
  const seen = (map) => COLOR_MAPS[map].map((stop) => rows.map((row) => dot(row, stop.map(linear))));

  test('the sequential map grows lighter all the way', () => {
    expect(rises(seen('sequential'))).toBe(true);
  });

  test('no two categories can be confused', () => {
    const colors = seen('categories').map((color) =>
      color.map((channel) => Math.max(channel, 0) ** (1 / 2.2)),
    );
    const gaps = colors.flatMap((a, i) => colors.slice(0, i).map((b) => distance(a, b)));
    expect(Math.min(...gaps)).toBeGreaterThan(0.12);
  });

  test('the diverging map darkens from its middle, and its two sides cannot be confused', () => {
    const [below, above] = [seen('diverging').slice(0, 4), seen('diverging').slice(3).reverse()];
    expect([rises(below), rises(above)]).toEqual([true, true]);
    for (const cool of below.slice(0, 3)) {
      for (const warm of above.slice(0, 3)) expect(distance(cool, warm)).toBeGreaterThan(0.3);
    }
  });
});
