import type { Warn } from '../core/errors';
import { checkLimit } from '../core/limits';
import type { Contents, Format, SourceFile } from './format';
import { MeshBuilder } from './mesh-builder';
import { textStart } from './text/decode';
import { cutShort, SURPLUS_WARNING } from './text/errors';
import type { Scanner } from './text/scanner';
import { binaryValues, openHeader, readWrapped, textValues, type Values } from './values';

export const off: Format = {
  id: 'off',
  label: 'OFF mesh',
  extensions: ['off'],
  recognize: (bytes) =>
    /^(?:\s|#.*\n)*(?:ST)?C?N?OFF(?:[ \t]+BINARY\s|(?:\s|#.*\n)*\d+\s+\d+\s)/i.test(textStart(bytes)),
  read,
};

interface Layout {
  vertices: number;
  faces: number;
  /** Whether a normal follows each position. */
  hasNormals: boolean;
  /** How many more numbers must be passed to reach the next vertex. */
  extras: number;
  /** Whether each face ends with a counted list of colour components. */
  hasColorLists: boolean;
}

/** Geomview's format, as text or big-endian binary. Colours and texture coordinates are passed over. */
function read({ bytes }: SourceFile, warn: Warn): Contents {
  const { scanner, rest } = openHeader(bytes);
  const { prefix, count } = readKeyword(scanner);
  const hasNormals = prefix.includes('N');
  const extras = (prefix.includes('C') ? 4 : 0) + (prefix.includes('ST') ? 2 : 0);
  if (scanner.accept('binary')) {
    const values = binaryValues(rest(), false);
    const [vertices, faces] = [values.read('u4'), values.read('u4'), values.read('u4')];
    return readRecords(values, { vertices, faces, hasNormals, extras, hasColorLists: true }, warn);
  }
  const nextCount = (): number => {
    scanner.hasWord();
    return scanner.count();
  };
  const [vertices, faces] = [count ?? nextCount(), nextCount()];
  const start = scanner.position;
  return readWrapped((wrapping, note) => {
    scanner.position = start;
    const values = textValues(scanner, wrapping);
    // Where the file is one stream of numbers, the first vertex may follow the count of edges on its line.
    if (wrapping === 'flowing') {
      scanner.position = start;
      nextCount();
    }
    // A mesh has no use for normals, so its lines may lack them.
    const layout = {
      vertices,
      faces,
      hasNormals: hasNormals && (faces === 0 || wrapping !== 'lines'),
      hasColorLists: false,
    };
    return readRecords(values, { ...layout, extras: wrapping === 'flowing' ? extras : 0 }, note);
  }, warn);
}

/** The keyword is optional, and some programs leave no blank between it and the count of vertices. */
function readKeyword(scanner: Scanner): { prefix: string; count?: number } {
  if (scanner.hasWord() && scanner.atNumber) return { prefix: '' };
  const keyword = /^((?:ST)?C?N?)OFF(\d*)$/.exec(scanner.word().toUpperCase());
  if (!keyword) throw scanner.error('This is not an OFF file in three dimensions, which starts with "OFF".');
  return { prefix: keyword[1], count: keyword[2] ? Number(keyword[2]) : undefined };
}

function readRecords(values: Values, layout: Layout, warn: Warn): Contents {
  const { vertices, faces, hasNormals, extras, hasColorLists } = layout;
  checkLimit('points', vertices);
  checkLimit('triangles', faces);
  const real = (): number => values.read('f4');
  const whole = (): number => {
    const value = values.read('i4');
    if (Number.isInteger(value) && value >= 0) return value;
    throw values.error(`${value} is not a count or an index. Check the counts in the header.`);
  };

  const builder = new MeshBuilder();
  for (let i = 0; i < vertices; i++) {
    if (!values.nextRecord()) throw cutShort(i, vertices, 'vertices');
    builder.addVertex(real(), real(), real());
    if (hasNormals) builder.setNormal(i, real(), real(), real());
    for (let k = 0; k < extras; k++) values.skip('f4');
  }
  const corners: number[] = [];
  for (let i = 0; i < faces; i++) {
    if (!values.nextRecord()) throw cutShort(i, faces, 'faces');
    const count = whole();
    checkLimit('corners', count);
    for (let k = 0; k < count; k++) {
      corners[k] = whole();
      if (corners[k] >= vertices) throw values.error(`There is no vertex ${corners[k]}. OFF counts from 0.`);
    }
    builder.addFace(corners, count);
    for (let left = hasColorLists ? whole() : 0; left > 0; left--) values.skip('f4');
  }
  if (values.nextRecord()) warn(SURPLUS_WARNING);
  return builder.finish(warn);
}
