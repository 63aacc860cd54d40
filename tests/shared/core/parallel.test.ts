import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { KnotworkError } from '../../../shared/core/errors';
import { packValue, unpackValue } from '../../../shared/core/packing';
import { begin, inParallel, routine, setHelpers } from '../../../shared/core/parallel';
import { ROUTINES } from '../../../shared/jobs/routines';
import { lendThreads, meeting } from '../../support/routines';

function repacked(value) {
  const { byteLength, write } = packValue(value, false);
  const buffer = new SharedArrayBuffer(16 + byteLength);
  write(buffer, 16);
  return unpackValue(buffer, 16);
}

describe('packing', () => {
  it('gives back any plain data', () => {
    const key = fc.string().filter((text) => text !== '__proto__');
    const data = fc.anything({ key, withMap: true, withSet: true, stringUnit: 'binary' });
    const arrays = fc.tuple(fc.float64Array(), fc.uint8Array(), fc.float32Array(), fc.int32Array());
    fc.assert(
      fc.property(data, arrays, (...value) => {
        expect(repacked(value)).toStrictEqual(value);
      }),
      { seed: 1, numRuns: 300 },
    );
  });

  it('keeps one object one, and copies only the part of a buffer that is viewed', () => {
    const part = new Float64Array(1000).fill(3).subarray(10, 12);
    const face = { part };
    const [a, b, c] = repacked([face, face, part]);
    expect(a).toBe(b);
    expect(a.part).toBe(c);
    expect([...new Float64Array(c.buffer)]).toEqual([3, 3]);
    expect(c.buffer).toBeInstanceOf(ArrayBuffer);
  });

  it('gives undefined for a hole in a list of numbers, as the list itself does', () => {
    expect(repacked(Object.assign([], { 1: 7 }))).toStrictEqual([undefined, 7]);
  });

  it('refuses what is not plain data', () => {
    expect(() => packValue({ at: () => 1 }, false)).toThrow('not a Function');
    expect(() => packValue([new Date()], false)).toThrow('not a Date');
  });
});

describe('on three threads', () => {
  let end;
  beforeAll(async () => void (end = await lendThreads(2)));
  afterAll(() => end());
  const input = (length, rest = {}) => ({
    arrived: new Int32Array(new SharedArrayBuffer(4)),
    meet: 3,
    values: Float64Array.from({ length }, (_, i) => i),
    ...rest,
  });

  it('shares out the indices, and gives the results in order, whatever their size', () => {
    for (const length of [3, 300_000, 5]) {
      const results = inParallel(meeting, input(length), 9);
      expect(new Set(results.map(({ thread }) => thread)).size).toBe(3);
      expect(results.map(({ scaled }) => [scaled.length, scaled.at(-1)])).toEqual(
        results.map((_, index) => [length, index * (length - 1)]),
      );
    }
  });

  it('throws the error of the lowest index, on whichever thread it was met, and works on', () => {
    const fail = () => inParallel(meeting, input(3, { failAt: [1, 2, 7] }), 9);
    expect(fail).toThrow(new KnotworkError('geometry', 'Index 1 failed.'));
    expect(inParallel(meeting, input(3), 3)[2].scaled[2]).toBe(4);
  });

  it('keeps calls apart that overlap', () => {
    const joins = [2, 4].map((length) => begin(meeting, input(length, { meet: 1 }), 50));
    expect(joins[1]()[49].scaled).toEqual(Float64Array.of(0, 49, 98, 147));
    expect(joins[0]()[49].scaled).toEqual(Float64Array.of(0, 49));
  });

  it('does by itself what no shared memory can be had for', () => {
    const given = input(2_000_000, { meet: 1 });
    vi.stubGlobal('SharedArrayBuffer', function () {
      throw new RangeError('Array buffer allocation failed');
    });
    onTestFinished(() => vi.unstubAllGlobals());
    expect(inParallel(meeting, given, 3).map(({ scaled }) => scaled[5])).toEqual([0, 5, 10]);
  });

  it('does by itself what no helper knows', () => {
    const squares = routine('squares', () => (index) => index * index);
    expect(inParallel(squares, null, 4)).toEqual([0, 1, 4, 9]);
  });
});

it('does again what a helper took and never gave back', () => {
  setHelpers([({ ledger }) => Atomics.add(ledger, 0, 2)]);
  const wait = vi.spyOn(Atomics, 'wait').mockReturnValue('timed-out');
  onTestFinished(() => {
    setHelpers([]);
    wait.mockRestore();
  });
  expect(
    inParallel(
      routine('squares', () => (index) => index * index),
      null,
      4,
    ),
  ).toEqual([0, 1, 4, 9]);
  expect(wait).toHaveBeenCalledTimes(2);
});

it('lists every routine for the helping threads, each under a name of its own', () => {
  const names = readdirSync('shared', { recursive: true })
    .filter((path) => path.endsWith('.ts'))
    .flatMap((path) => [...readFileSync(`shared/${path}`, 'utf8').matchAll(/= routine\b[^']*'(\w+)'/g)])
    .map(([, name]) => name);
  expect(ROUTINES.map(({ name }) => name).sort()).toEqual([...new Set(names)].sort());
  expect(ROUTINES).toHaveLength(names.length);
});
