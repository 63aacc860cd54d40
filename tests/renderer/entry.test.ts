import { expect, test } from 'vitest';
import { readEntry } from '../../renderer/workspaces/model/entry';

const FRONT = {
  units: 'mm',
  axes: [
    [1, 0, 0],
    [0, 0, 1],
  ],
  origin: [0, 7, 0],
  last: [10, 7, 20],
  heading: [0, 0, -1],
};

test.each([
  ['40,25', { point: [40, 7, 25] }],
  [' -1.5 ; .5 ', { point: [-1.5, 7, 0.5] }],
  ['1,2,3', { point: [1, 2, 3] }],
  ['@5,-5', { point: [15, 7, 15] }],
  ['@1,2,3', { point: [11, 9, 23] }],
  ['40x25', { point: [50, 7, 45] }],
  ['30<90', { point: [10, 7, 50] }],
  ['@30<-180°', { point: [-20, 7, 20] }],
  ['100/2,2in', { point: [50, 7, 50.8] }],
  ['12', { point: [10, 7, 8], reach: 12 }],
  ['D8', { point: [10, 7, 16], reach: 4 }],
  ['@5,5 r-5', { point: [15, 7, 25], radius: -5 }],
])('%s is read', (text, entry) => {
  expect(readEntry(text, FRONT)).toEqual(entry);
});

test.each([
  ['40,', /Type a number/],
  ['1,2,3,4', /two coordinates, or three/],
  ['1<2<3', /one length and one angle/],
  ['1,2 r3 r4', /one radius/],
  ['1e40,0', /too far/],
])('%s is refused', (text, message) => {
  expect(() => readEntry(text, FRONT)).toThrow(message);
});

test('a step needs a point to start from', () => {
  expect(() => readEntry('@5,5', { ...FRONT, last: undefined })).toThrow(/Begin with a point/);
});
