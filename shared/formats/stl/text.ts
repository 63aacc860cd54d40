import { KnotworkError, type Warn } from '../../core/errors';
import { withRoom } from '../../core/growth';
import { withKernels } from '../../core/kernels';
import { checkLimit, COORDINATE_BOUND } from '../../core/limits';
import { inParallel, routine, sharedArray } from '../../core/parallel';
import { sum } from '../../core/statistics';
import { plural } from '../../core/words';
import { gather, triangleCount } from '../../mesh/mesh';
import { triangulatePolygon } from '../../mesh/polygon';
import { narrowText, textHead } from '../text/decode';
import { initials, Scanner } from '../text/scanner';
import type { ReadBlock } from './binary';
import { weldFacets, type Facets, type FacetSink } from './facets';

/** A typical facet's share of a file, for guessing how many there are. */
const FACET_BYTES = 250;

const STARTS = initials('efsv');
const [E, F, S, V] = [...'efsv'].map((letter) => letter.charCodeAt(0));

/** A thread reads about so many bytes at a time. */
const RANGE_BYTES = 5_000_000;
/** The end of a facet is sought in so many. */
const CUT_BYTES = 4096;

/** What was odd about some facets. */
interface Oddities {
  polygons: number;
  incomplete: number;
  unfinished: boolean;
}

export const startsAsTextStl = (bytes: Uint8Array): boolean =>
  /\bouter\s+loop\s+vertex\s/i.test(textHead(bytes));

export function readTextStl(file: Uint8Array, warn: Warn): Facets {
  const bytes = narrowText(file);
  const cuts = cutsIn(bytes);
  return joinRanges(inParallel(readStlRanges, { bytes, cuts }, cuts.length - 1), warn);
}

/** So many ranges are in memory at a time. */
const WINDOW = 8;

/** Reads a large file through one buffer. Undefined unless it is text STL in a narrow encoding, can be cut, and has no fault. */
export function streamTextStl(size: number, readBlock: ReadBlock, warn: Warn): Facets | undefined {
  if (size <= RANGE_BYTES) return undefined;
  const head = new Uint8Array(CUT_BYTES);
  readBlock(head, 0);
  const narrow = narrowText(head);
  if (!startsAsTextStl(head) || narrow.buffer !== head.buffer) return undefined;
  const window = sharedArray(Uint8Array, Math.min(size, WINDOW * RANGE_BYTES + CUT_BYTES));
  const ranges: (Facets & Oddities)[] = [];
  // The text starts after any byte-order mark.
  for (let start = narrow.byteOffset; start < size;) {
    const bytes = window.subarray(0, size - start);
    readBlock(bytes, start);
    const cuts = cutsIn(bytes);
    if (start + bytes.length < size) cuts.pop();
    if (cuts.length < 2) return undefined;
    try {
      ranges.push(...inParallel(readStlRanges, { bytes, cuts }, cuts.length - 1));
    } catch (error) {
      // Only the whole file tells the line of a fault.
      if (error instanceof KnotworkError) return undefined;
      throw error;
    }
    start += cuts.at(-1)!;
  }
  return joinRanges(ranges, warn, true);
}

function joinRanges(ranges: (Facets & Oddities)[], warn: Warn, shared = false): Facets {
  const incomplete = sum(ranges.map((range) => range.incomplete));
  const polygons = sum(ranges.map((range) => range.polygons));
  if (ranges.at(-1)!.unfinished)
    warn('The file ends inside a facet, which was left out. It may have been cut short.');
  if (incomplete > 0) warn(`Left out ${plural(incomplete, 'facet')} with fewer than three vertices.`);
  if (polygons > 0) warn(`Split ${plural(polygons, 'facet')} with more than three vertices into triangles.`);
  if (ranges.length === 1) return ranges[0];
  const total = sum(ranges.map(({ mesh }) => triangleCount(mesh)));
  checkLimit('triangles', total);
  return weldFacets(total, (sink) => ranges.forEach((range) => sink.addWelded(range)), shared);
}

/** The bounds of ranges that can be read apart. Each but the last ends with a line that says only "endfacet". */
function cutsIn(bytes: Uint8Array): number[] {
  const cuts = [0];
  for (let from = RANGE_BYTES; from < bytes.length; from += RANGE_BYTES) {
    const line = /[\r\n][ \t]*endfacet[ \t]*[\r\n]/i.exec(
      String.fromCharCode(...bytes.subarray(from, from + CUT_BYTES)),
    );
    if (line) cuts.push(from + line.index + line[0].length);
  }
  return [...cuts, bytes.length];
}

export const readStlRanges = routine(
  'readStlRanges',
  ({ bytes, cuts }: { bytes: Uint8Array; cuts: number[] }) =>
    (range): Facets & Oddities => {
      // It has all that comes before, so that an error names the right line.
      const scanner = new Scanner(bytes.subarray(0, cuts[range + 1]));
      scanner.position = cuts[range];
      const oddities = { polygons: 0, incomplete: 0, unfinished: false };
      const facets = weldFacets(scanner.bytesLeft / FACET_BYTES, (sink) =>
        readFacets(bytes.subarray(0, cuts[range + 1]), scanner, sink, oddities),
      );
      return { ...facets, ...oddities };
    },
);

/** Only `vertex` and the words that end a facet matter: normals are often wrong, and the rest varies. */
function readFacets(bytes: Uint8Array, scanner: Scanner, sink: FacetSink, oddities: Oddities): void {
  let corners = new Float64Array(9);
  let count = 0;
  let nextTry = 0;

  const endFacet = (): void => {
    if (count === 3) sink.add(corners);
    else if (count > 3) {
      oddities.polygons++;
      const order = triangulatePolygon(corners.subarray(0, 3 * count));
      for (let at = 0; at < order.length; at += 3) sink.add(gather(corners, order.slice(at, at + 3), 3));
    } else if (count > 0) oddities.incomplete++;
    count = 0;
  };

  while (scanner.seek(STARTS)) {
    const { initial } = scanner;
    if (initial === V && scanner.accept('vertex')) {
      if (count >= 3) {
        checkLimit('corners', count + 1);
        corners = withRoom(corners, 3 * count + 3);
      }
      for (let c = 0; c < 3; c++) corners[3 * count + c] = scanner.number();
      if (scanner.hasWordOnLine() && scanner.atNumber)
        throw scanner.error('A vertex has over three numbers.');
      count++;
    } else if ((initial === S && scanner.accept('solid')) || (initial === E && scanner.accept('endsolid'))) {
      endFacet();
      skipName(scanner);
    } else if (initial === E && scanner.position >= nextTry && scanner.accept('endfacet')) {
      endFacet();
      const length = readUsualFacets(bytes.subarray(scanner.position), sink);
      scanner.position += length;
      if (length < WORTHWHILE_BYTES) nextTry = scanner.position + BLOCK.bytes;
    } else {
      if (initial === E || initial === F) endFacet();
      scanner.skipWord();
    }
  }
  oddities.unfinished = count > 0;
}

/** The text that the kernel is given at a time, and the facets that it may find there. */
const BLOCK = { bytes: 1 << 17, facets: 1024 };
/** Setting the kernel up costs about as much as reading so many without it. After a shorter run, it sits out a block. */
const WORTHWHILE_BYTES = 4096;

/** Reads as far as kernels/facets.ts can, which is much faster. Returns the number of bytes. */
function readUsualFacets(bytes: Uint8Array, sink: FacetSink): number {
  return withKernels((kernels, heap) => {
    const arrays = {
      text: heap.reserve(Uint8Array, Math.min(BLOCK.bytes, bytes.length) + 1),
      corners: heap.reserve(Float64Array, 9 * BLOCK.facets),
      tally: heap.reserve(Int32Array, 2),
    };
    for (let at = 0; ;) {
      const block = bytes.subarray(at, at + BLOCK.bytes);
      arrays.text.write(block).view()[block.length] = 0;
      kernels.scanFacets({ ...arrays, bound: COORDINATE_BOUND });
      const [facets, length] = arrays.tally.view();
      if (facets === 0) return at;
      sink.addUsable(arrays.corners.view().subarray(0, 9 * facets));
      at += length;
    }
  });
}

/** A name may hold any word. It ends with its line or, in a file of one line, at the first facet. */
function skipName(scanner: Scanner): void {
  while (scanner.hasWordOnLine()) {
    if (!scanner.accept('facet')) scanner.skipWord();
    else if (scanner.accept('normal')) return;
  }
}
