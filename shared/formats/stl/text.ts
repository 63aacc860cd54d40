import type { Warn } from '../../core/errors';
import { withRoom } from '../../core/growth';
import { checkLimit } from '../../core/limits';
import { inParallel, routine } from '../../core/parallel';
import { sum } from '../../core/statistics';
import { plural } from '../../core/words';
import { gather, triangleCount } from '../../mesh/mesh';
import { triangulatePolygon } from '../../mesh/polygon';
import { narrowText } from '../text/decode';
import { initials, Scanner } from '../text/scanner';
import { weldFacets, type Facets, type FacetSink } from './facets';

/** A typical facet's share of a file, for guessing how many there are. */
const FACET_BYTES = 250;

const STARTS = initials('efsv');
const [E, F, S, V] = [...'efsv'].map((letter) => letter.charCodeAt(0));

/** A thread reads about so many bytes at a time. */
const RANGE_BYTES = 5_000_000;

/** What was odd about some facets. */
interface Oddities {
  polygons: number;
  incomplete: number;
  unfinished: boolean;
}

export function readTextStl(file: Uint8Array, warn: Warn): Facets {
  const bytes = narrowText(file);
  const cuts = cutsIn(bytes);
  const ranges = inParallel(readStlRanges, { bytes, cuts }, cuts.length - 1);

  const incomplete = sum(ranges.map((range) => range.incomplete));
  const polygons = sum(ranges.map((range) => range.polygons));
  if (ranges.at(-1)!.unfinished)
    warn('The file ends inside a facet, which was left out. It may have been cut short.');
  if (incomplete > 0) warn(`Left out ${plural(incomplete, 'facet')} with fewer than three vertices.`);
  if (polygons > 0) warn(`Split ${plural(polygons, 'facet')} with more than three vertices into triangles.`);
  if (ranges.length === 1) return ranges[0];
  const total = sum(ranges.map(({ mesh }) => triangleCount(mesh)));
  checkLimit('triangles', total);
  return weldFacets(total, (sink) => ranges.forEach((range) => sink.addWelded(range)));
}

/** The bounds of ranges that can be read apart. Each but the last ends with a line that says only "endfacet". */
function cutsIn(bytes: Uint8Array): number[] {
  const cuts = [0];
  for (let from = RANGE_BYTES; from < bytes.length; from += RANGE_BYTES) {
    const line = /[\r\n][ \t]*endfacet[ \t]*[\r\n]/i.exec(
      String.fromCharCode(...bytes.subarray(from, from + 4096)),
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
        readFacets(scanner, sink, oddities),
      );
      return { ...facets, ...oddities };
    },
);

/** Only `vertex` and the words that end a facet matter: normals are often wrong, and the rest varies. */
function readFacets(scanner: Scanner, sink: FacetSink, oddities: Oddities): void {
  let corners = new Float64Array(9);
  let count = 0;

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
    } else {
      if (initial === E || initial === F) endFacet();
      scanner.skipWord();
    }
  }
  oddities.unfinished = count > 0;
}

/** A name may hold any word. It ends with its line or, in a file of one line, at the first facet. */
function skipName(scanner: Scanner): void {
  while (scanner.hasWordOnLine()) {
    if (!scanner.accept('facet')) scanner.skipWord();
    else if (scanner.accept('normal')) return;
  }
}
