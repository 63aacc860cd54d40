// What a number field takes: a number or a little arithmetic, with units, as in `100/2`, `2in` and `1 1/2" + 3mm`.
import { KnotworkError } from '../../shared/core/errors';
import { MILLIMETRES } from '../../shared/core/units';

/** The units that may be typed, each with its size in the field's own. */
export type Scales = Readonly<Record<string, number>>;

const KINDS: Scales[] = [
  { ...MILLIMETRES, µm: 0.001, ft: 12 * MILLIMETRES.in },
  { '°': 1, rad: 180 / Math.PI },
  { '%': 1 },
];
/** Other spellings. The Greek mu is not the micro sign. */
const SPELLINGS = new Map(
  Object.entries({ '"': 'in', inch: 'in', "'": 'ft', um: 'µm', μm: 'µm', deg: '°', '−': '-', '×': '*' }),
);

/** The units of the same kind as this one. `size` is how much of the field's value one of it makes. */
export function scalesOf(unit = '', size = 1): Scales {
  const kind = KINDS.find((scales) => unit in scales) ?? {};
  return Object.fromEntries(Object.entries(kind).map(([name, scale]) => [name, (size * scale) / kind[unit]]));
}

const TOKEN = /(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|\p{L}+|\S/gu;
const MIXED_FRACTION = /(?<![\d.])(\d+) +(\d+\/\d+)/g;

/**
 * By recursive descent. A unit belongs to the whole product before it, so that `1/2in` is half an inch, and a term
 * with none is in the field's own. A comma is a decimal point. Throws a sentence for the user.
 */
export function parseQuantity(text: string, scales: Scales = {}): number {
  const plain = text.toLowerCase().replaceAll(',', '.').replace(MIXED_FRACTION, '($1+$2)');
  const tokens = (plain.match(TOKEN) ?? []).map((token) => SPELLINGS.get(token) ?? token);
  let next = 0;
  let unitsRead = 0;
  const take = (token: string): boolean => tokens[next] === token && ++next > 0;
  const refuse = (sentence = 'Type a number, or a sum such as 100/2.'): never => {
    throw new KnotworkError('usage', sentence);
  };

  function factor(): number {
    if (take('-')) return -factor();
    if (take('+')) return factor();
    if (take('pi') || take('π')) return Math.PI;
    if (!take('(')) return /^\.?\d/.test(tokens[next] ?? '') ? Number(tokens[next++]) : refuse();
    const value = sum();
    return take(')') ? value : refuse('A bracket is not closed.');
  }

  function unit(): number {
    const name = tokens[next] ?? '';
    if (!/^[\p{L}°%]/u.test(name)) return 1;
    const known = Object.keys(scales);
    if (!known.includes(name))
      refuse(known.length > 0 ? `The units here are ${known.join(', ')}.` : 'This number has no unit.');
    next++;
    unitsRead++;
    return scales[name];
  }

  function product(): number {
    let [value, measured] = [1, 0];
    for (let divides = false, more = true; more; more = (divides = take('/')) || take('*')) {
      const before = unitsRead;
      const operand = factor();
      const inside = unitsRead;
      value = (divides ? value / operand : value * operand) * unit();
      measured += Number(inside > before) + (unitsRead - inside);
      if (measured > 1 || (divides && inside > before)) refuse('A product can have only one unit.');
    }
    return value;
  }

  function sum(): number {
    let value = product();
    // The sign is read with the next factor.
    while (tokens[next] === '+' || tokens[next] === '-') value += product();
    return value;
  }

  const value = sum();
  if (next < tokens.length) refuse();
  if (!Number.isFinite(value)) refuse('That divides by zero, or is too large.');
  // 0.1 + 0.2 should be 0.3, and a number typed alone must stay as it is.
  return tokens.length > 2 || unitsRead > 0 ? Number(value.toPrecision(15)) : value;
}
