import type { Warn } from '../core/errors';
import { checkLimit } from '../core/limits';
import type { Vec3 } from '../core/vector';
import { plural } from '../core/words';
import { mapPoint, type Transform } from '../core/transform';
import type { Contents, Format, SourceFile } from './format';
import { MeshBuilder } from './mesh-builder';
import { textHead } from './text/decode';
import { cutShort } from './text/errors';
import { Scanner } from './text/scanner';

/** How many numbers each line of a scan's header has: its columns, its rows, the scanner's place and axes, a matrix. */
const HEADER = [1, 1, 3, 3, 3, 3, 4, 4, 4, 4];

export const ptx: Format = {
  id: 'ptx',
  label: 'PTX scans',
  extensions: ['ptx'],
  recognize(bytes) {
    const lines = textHead(bytes).split('\n', HEADER.length);
    return HEADER.every(
      (count, i) => /^[-+.\de\s]+$/i.test(lines[i] ?? '') && lines[i].trim().split(/\s+/).length === count,
    );
  },
  read,
};

/** Leica's format: one scan after another, each in its scanner's frame, with the matrix that registers it. */
function read({ bytes }: SourceFile, warn: Warn): Contents {
  const scanner = new Scanner(bytes);
  const nextLine = (): boolean => {
    scanner.skipLine();
    return scanner.hasWord();
  };
  const triple = (): Vec3 => [scanner.number(), scanner.number(), scanner.number()];
  const builder = new MeshBuilder();
  let misses = 0;
  for (let more = scanner.hasWord(); more; more = nextLine()) {
    const columns = scanner.count();
    nextLine();
    const count = columns * scanner.count();
    checkLimit('points', count);
    const [x, y, z, origin] = Array.from({ length: 8 }, () => {
      nextLine();
      return triple();
    }).slice(4);
    const registration: Transform = { x, y, z, origin };
    for (let i = 0; i < count; i++) {
      if (!nextLine()) throw cutShort(i, count, 'points');
      const point = triple();
      if (point[0] === 0 && point[1] === 0 && point[2] === 0) misses++;
      else builder.addVertex(...mapPoint(registration, point));
    }
  }
  if (misses > 0) warn(`Left out ${plural(misses, 'direction')} in which the scanner measured nothing.`);
  return builder.finish(warn);
}
