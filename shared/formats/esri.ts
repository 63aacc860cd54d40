import type { Warn } from '../core/errors';
import { trimmed } from '../core/growth';
import { checkLimit, isUsablePoint } from '../core/limits';
import type { Contents, Format, SourceFile } from './format';
import { gridOf } from './points/heights';
import { textHead } from './text/decode';
import { cutShort, SURPLUS_WARNING } from './text/errors';
import { Scanner } from './text/scanner';

export const esri: Format = {
  id: 'esri',
  label: 'Esri grid',
  extensions: ['asc'],
  recognize: (bytes) =>
    [/^[ \t]*ncols[ \t]+\d/im, /^[ \t]*nrows[ \t]+\d/im].every((line) => line.test(textHead(bytes))),
  read,
};

const KEYWORD = /^(?:ncols|nrows|[xy]ll(?:corner|center)|cellsize|d[xy]|nodata_value)$/;

/** Esri's ASCII raster: a point at the centre of each cell. The file starts in the north, and the points in the south. */
function read({ bytes }: SourceFile, warn: Warn): Contents {
  const scanner = new Scanner(bytes);
  const header = readHeader(scanner);
  const stated = (...keys: string[]): number => {
    const value = keys.map((key) => header.get(key)).find((found) => found !== undefined);
    if (value === undefined) throw scanner.error(`The header does not give ${keys[0]}.`);
    return value;
  };
  const [columns, rows] = [stated('ncols'), stated('nrows')];
  const steps = [stated('cellsize', 'dx'), stated('cellsize', 'dy')];
  if (
    ![columns, rows].every((count) => Number.isInteger(count) && count > 0) ||
    !steps.every((step) => step > 0)
  )
    throw scanner.error('The counts and the cell size in the header must be above zero.');
  const [west, south] = ['x', 'y'].map(
    (axis, a) => header.get(`${axis}llcenter`) ?? stated(`${axis}llcorner`) + steps[a] / 2,
  );
  const noValue = header.get('nodata_value') ?? -9999;
  const count = columns * rows;
  checkLimit('points', count);

  const heights = new Float64Array(Math.min(count, scanner.bytesLeft));
  for (let k = 0; k < count; k++) {
    if (!scanner.hasWord()) throw cutShort(k, count, 'cells');
    heights[k] = scanner.number();
  }
  if (scanner.hasWord()) warn(SURPLUS_WARNING);

  const points = new Float64Array(3 * count);
  let length = 0;
  for (let j = 0; j < rows; j++) {
    for (let i = 0; i < columns; i++) {
      const [x, y, z] = [west + i * steps[0], south + j * steps[1], heights[(rows - 1 - j) * columns + i]];
      if (z === noValue || !isUsablePoint(x, y, z)) continue;
      points[length++] = x;
      points[length++] = y;
      points[length++] = z;
    }
  }
  return { kind: 'points', ...gridOf(trimmed(points, length), columns, rows, warn) };
}

function readHeader(scanner: Scanner): Map<string, number> {
  const header = new Map<string, number>();
  while (scanner.hasWord()) {
    const start = scanner.position;
    const keyword = scanner.word().toLowerCase();
    if (!KEYWORD.test(keyword)) {
      scanner.position = start;
      break;
    }
    header.set(keyword, scanner.number());
  }
  return header;
}
