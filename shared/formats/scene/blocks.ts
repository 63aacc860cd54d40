// A scene file as a tree. Students extend the grammar, so its shape is read first and its meaning afterwards.
import type { Vec3 } from '../../core/vector';
import type { Tokens } from '../course/tokens';
import { lineError, quoted } from '../text/errors';

/** A word with what follows it, up to the next word. */
export interface SceneEntry {
  /** As written. */
  word: string;
  /** In lower case. */
  key: string;
  line: number;
  numbers: number[];
  points: Vec3[];
  path?: string;
  /** What stands between its braces, if it has any. The numbers that come first there are its own. */
  entries?: SceneEntry[];
}

/** A path may hold blanks if it ends in an extension on its line. */
const PATH = /[^\n{}]{1,1000}?\.\w{3,4}"?(?=[\s}]|$)|[^\s{}]+/y;
const PATH_KEYS = ['obj_file', 'texture'];

/** The entries of a block up to its closing brace, or of the whole file. */
export function readEntries(tokens: Tokens, block?: SceneEntry, depth = 0): SceneEntry[] {
  tokens.limit('nesting', depth);
  const entries: SceneEntry[] = [];
  while (!(block ? tokens.accept('}') : tokens.peek() === '')) {
    const word = tokens.next();
    if (block && word === '') throw lineError(block.line, `${quoted(block.word)} lacks its closing brace.`);
    if (!/^\p{L}/u.test(word) && !(block && /^[_"./]/.test(word))) throw tokens.unexpected(word, 'a keyword');
    const entry: SceneEntry = { word, key: word.toLowerCase(), line: tokens.line, numbers: [], points: [] };
    tokens.limit('curvePoints', entries.push(entry));
    if (PATH_KEYS.includes(entry.key)) entry.path = tokens.next(PATH).replaceAll('"', '');
    readValues(tokens, entry);
    if (!tokens.accept('{')) continue;
    readValues(tokens, entry);
    entry.entries = readEntries(tokens, entry, depth + 1);
  }
  return entries;
}

function readValues(tokens: Tokens, { numbers, points }: SceneEntry): void {
  while (tokens.atNumber) tokens.limit('curvePoints', numbers.push(tokens.number()));
  while (tokens.atPoint) tokens.limit('curvePoints', points.push(tokens.point(3)));
}

/** Why a block cannot be used. It is skipped with a warning, and the rest of the scene opens. */
export class Unusable extends Error {}

export function numbersOf({ word, numbers, line }: SceneEntry, count: number): number[] {
  if (numbers.length === count) return numbers;
  throw lineError(
    line,
    `${quoted(word)} takes ${count === 1 ? 'one number' : `${count} numbers`}, but has ${numbers.length}.`,
  );
}

export function vectorOf(entry: SceneEntry): Vec3 {
  const [x, y, z] = numbersOf(entry, 3);
  return [x, y, z];
}

/** The keys of a block, in any order. One that is missing and has no default makes the block `Unusable`. */
export class SceneFields {
  private readonly unread: Set<SceneEntry>;

  constructor(private readonly block: SceneEntry) {
    this.unread = new Set(block.entries);
  }

  find(key: string): SceneEntry | undefined {
    const found = (this.block.entries ?? []).filter((entry) => entry.key === key.toLowerCase());
    for (const entry of found) this.unread.delete(entry);
    return found.at(-1);
  }

  get(key: string): SceneEntry {
    const entry = this.find(key);
    if (!entry) throw new Unusable(`has no "${key}"`);
    return entry;
  }

  number(key: string, otherwise?: number): number {
    return otherwise !== undefined && !this.find(key) ? otherwise : numbersOf(this.get(key), 1)[0];
  }

  vector(key: string, otherwise?: Vec3): Vec3 {
    return otherwise && !this.find(key) ? otherwise : vectorOf(this.get(key));
  }

  direction(key: string): Vec3 {
    const vector = this.vector(key);
    if (Math.hypot(...vector) < 1e-30) throw new Unusable(`has a "${key}" of zero`);
    return vector;
  }

  /** The entries that nothing has asked for. */
  rest(): SceneEntry[] {
    const rest = [...this.unread];
    this.unread.clear();
    return rest;
  }
}

/** Reads a block, and remarks on whatever is left unread: some of its keys, or the whole of it. */
export function interpret<T>(
  tokens: Tokens,
  block: SceneEntry,
  read: (fields: SceneFields) => T,
): T | undefined {
  const fields = new SceneFields(block);
  try {
    const result = read(fields);
    for (const { word, line } of fields.rest()) tokens.remarkUnknown(word, line);
    return result;
  } catch (error) {
    if (!(error instanceof Unusable)) throw error;
    tokens.remark(`Skipped ${quoted(block.word)}, which ${error.message}.`, block.line);
    return undefined;
  }
}

/** The entries of a list, checked against the count that it states. */
export function itemsOf(tokens: Tokens, fields: SceneFields, countKey: string): SceneEntry[] {
  const stated = fields.find(countKey);
  const entries = fields.rest();
  const found = entries.filter((entry) => entry.entries).length;
  if (stated && numbersOf(stated, 1)[0] !== found) {
    tokens.remark(
      `${countKey} is ${stated.numbers[0]}, but the list holds ${found}. All of it was read.`,
      stated.line,
    );
  }
  return entries;
}
