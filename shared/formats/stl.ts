import { KnotworkError, type Warn } from '../core/errors';
import { plural } from '../core/words';
import { triangleCount } from '../mesh/mesh';
import type { Contents, Format, SourceFile } from './format';
import { isWholeBinaryStl, readBinaryStl, streamBinaryStl, type ReadBlock } from './stl/binary';
import type { Facets } from './stl/facets';
import { readTextStl, startsAsTextStl, streamTextStl } from './stl/text';
import { writeStl } from './stl/write';
import { isBinary } from './text/decode';

export const stl: Format = {
  id: 'stl',
  label: 'STL mesh',
  extensions: ['stl'],
  recognize: (bytes) => isWholeBinaryStl(bytes) || startsAsTextStl(bytes),
  read,
  write: writeStl,
};

function read({ bytes }: SourceFile, warn: Warn): Contents {
  const binary = isWholeBinaryStl(bytes) || isBinary(bytes);
  return contentsOf(binary ? readBinaryStl(bytes, warn) : readTextStl(bytes, warn), warn);
}

/** The largest scans are STL, and a sound one need never be in memory whole. Undefined for any other file. */
export function streamStl(size: number, readBlock: ReadBlock, warn: Warn): Contents | undefined {
  const facets = streamBinaryStl(size, readBlock) ?? streamTextStl(size, readBlock, warn);
  return facets && contentsOf(facets, warn);
}

function contentsOf({ mesh, unusable }: Facets, warn: Warn): Contents {
  if (triangleCount(mesh) === 0) {
    const cause = unusable > 0 ? 'Every triangle has a corner that is not a number' : 'It holds no triangles';
    throw new KnotworkError('format', `${cause}. Check what was selected, and export it again.`);
  }
  if (unusable > 0) {
    warn(`Left out ${plural(unusable, 'triangle')} with a corner that is not a number.`);
  }
  return { kind: 'scan', mesh, triangles: triangleCount(mesh) + unusable };
}
