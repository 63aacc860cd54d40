import { expect, test } from 'vitest';
import { parseQuantity, scalesOf } from '../../renderer/ui/quantity';

test.each([
  ['12', 'mm', 12],
  ['-1,5e-3', 'mm', -0.0015],
  ['0.12345678901234567', 'mm', 0.12345678901234566],
  ['100/2', undefined, 50],
  ['2 + 3*4 - 6/2/3', undefined, 13],
  ['-(1 − 3) × .5', undefined, 1],
  ['0.1+0.2', 'mm', 0.3],
  ['2in', 'mm', 50.8],
  ['50.8 MM', 'in', 2],
  ['1/2in', 'mm', 12.7],
  ['2in/4', 'mm', 12.7],
  ['-1 1/2"', 'mm', -38.1],
  ['(1cm + 5)/3', 'mm', 5],
  ['1ft - 50um', 'cm', 30.475],
  ['pi/2 rad', '°', 90],
  ['45deg', '°', 45],
  ['95%', '%', 95],
])('%s in a field of %s is %d', (text, unit, value) => {
  expect(parseQuantity(text, scalesOf(unit))).toBe(value);
});

test.each([
  ['abc', 'mm', 'Type a number'],
  ['1 2', 'mm', 'Type a number'],
  ['1.2.3', 'mm', 'Type a number'],
  ['3*', 'mm', 'Type a number'],
  ['(3', 'mm', 'bracket'],
  ['1/0', 'mm', 'divides by zero'],
  ['1e999', 'mm', 'too large'],
  ['2kg', 'mm', 'The units here are mm, cm, m, in'],
  ['2in', '°', 'The units here are °, rad.'],
  ['2constructor', 'mm', 'The units here'],
  ['2in', undefined, 'no unit'],
  ['2in * 3in', 'mm', 'only one unit'],
  ['1/(2in)', 'mm', 'only one unit'],
  ['(2in)cm', 'mm', 'only one unit'],
])('%s in a field of %s is refused', (text, unit, reason) => {
  expect(() => parseQuantity(text, scalesOf(unit))).toThrow(reason);
});
