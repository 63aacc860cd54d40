import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { boundsOf } from '../../../shared/core/bounds';
import { readAny } from '../../../shared/formats/table';
import { expectClose } from '../../support/close';
import { dataFile, dataPath, hasData } from '../../support/data';
import { binaryStl, CORNERS, cornersOf, joinedBytes, open, TEXT_MESHES } from '../../support/samples';

const TEXT = TEXT_MESHES['hill.stl'];
const named = (name) => Buffer.from(TEXT.replaceAll('hill', name), 'latin1');

function expectRead(content, corners, warning?) {
  const { mesh, warnings } = open('a.stl', content);
  expect(cornersOf(mesh)).toEqual(corners);
  expect(warnings).toEqual(warning ? [expect.stringMatching(warning)] : []);
}

describe('X1: the same triangles as the clean file', () => {
  test.each(
    Object.entries({
      'after a byte-order mark and blank lines': `\ufeff\n\n${TEXT}`,
      'in UTF-16': Buffer.from(`\ufeff${TEXT}`, 'utf16le'),
      'with a GBK name': named('\xd1\xc0\xb9\xda'),
      'with a Latin-1 name': named('Gr\xf6\xdfe'),
      'with keywords in its name': named('vertex of a facet'),
      'with "end solid"': TEXT.replace(/end(?=\w)/g, 'end '),
      'with decimal commas': TEXT.replaceAll('.', ','),
      'on one line': TEXT.replaceAll('\n', ' '),
      'as two solids': TEXT.replace('endfacet\n', 'endfacet\nendsolid\nsolid b\n'),
      'binary, with "solid" in its header': binaryStl(CORNERS, 18, 'solid hill\nendsolid hill\n'),
      'binary, padded': joinedBytes(binaryStl(CORNERS, 18, 'solid'), Buffer.alloc(120)),
      'binary, two files end to end': joinedBytes(
        binaryStl(CORNERS.slice(0, 45)),
        binaryStl(CORNERS.slice(45)),
      ),
    }),
  )('%s', (_, content) => expectRead(content, CORNERS));

  test('with short exponents', () => {
    const text =
      'solid\nfacet normal 0 0 0\nouter loop\nvertex 1e-05 -.2e-08 1.E+2\nvertex 1 0 0\nvertex 0 1 0\nendloop';
    expectRead(text, [1e-5, -2e-9, 100, 1, 0, 0, 0, 1, 0]);
  });
});

describe('X2: the good triangles and a warning, or a refusal', () => {
  test('a NaN vertex', () => {
    expectRead(binaryStl(CORNERS.with(4, NaN)), CORNERS.slice(9), /Left out 1 triangle/);
    expectRead(TEXT.replace('-3.25', '-1.#QNAN0'), CORNERS.slice(9), /Left out 1 triangle/);
    expect(() => open('a.stl', binaryStl(CORNERS.map(() => Infinity)))).toThrow(/Every triangle/);
  });

  test('a file cut short', () => {
    expectRead(
      binaryStl().subarray(0, 84 + 5 * 50 + 20),
      CORNERS.slice(0, 45),
      /promises 18 .* holds 5.*cut short/,
    );
    expectRead(TEXT.slice(0, TEXT.lastIndexOf('vertex')), CORNERS.slice(0, -9), /cut short/);
    expect(() => open('a.stl', binaryStl().subarray(0, 100))).toThrow(/too short/);
  });

  test('a wrong count', () => {
    expectRead(binaryStl(CORNERS, 4e9), CORNERS, /promises 4,000,000,000 triangles, but the file holds 18/);
    expectRead(binaryStl(CORNERS, 0), CORNERS, /promises 0/);
  });

  test('a binary file that was sent as text', () => {
    expect(() => open('a.stl', binaryStl().toString('utf8'))).toThrow(/damaged/);
  });

  test('a word for a number, with its line', () => {
    expect(() => open('a.stl', TEXT.replace('10.0625', '1O.0625'))).toThrow(
      'a.stl: Line 4: "1O.0625" is not a number',
    );
  });
});

test('unusable triangles are counted across the batches of a large file', () => {
  const corners = Array.from({ length: 9 * 2500 }, (_, k) => (k % 900 === 7 ? NaN : k % 1001));
  const kept = corners.filter((_, k) => k % 900 >= 9);
  expectRead(binaryStl(corners), kept, /Left out 25 triangles/);
});

describe.skipIf(!hasData)('real files', () => {
  const table = hasData ? readFileSync(dataPath('stl/expected.tsv'), 'utf8') : '';
  const rows = table
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split('\t'));
  test('each is read, read with a warning or refused, as listed', () => {
    expect(rows.length).toBeGreaterThan(20);
    for (const [name, outcome, count, ...box] of rows) {
      const read = () => readAny(dataFile(`stl/${name}`));
      if (outcome === 'refuse') {
        expect(read, name).toThrow(/no triangles|damaged/);
        continue;
      }
      const { mesh, triangles, warnings } = read();
      expect(count.split(' or '), name).toContain(String(triangles));
      expect(warnings.length > 0, name).toBe(outcome === 'warn');
      expectClose(Object.values(boundsOf(mesh.positions)), box.slice(0, 6).map(Number), 1e-7);
    }
  });
});

describe('a text file of several ranges', () => {
  const facets = TEXT.slice(TEXT.indexOf('\n') + 1, TEXT.indexOf('endsolid'));
  const copies = Math.ceil(11e6 / facets.length);
  const long = (last = '') => `solid long\n${facets.repeat(copies)}${last}endsolid\n`;

  test('is welded across them, in the order of the file', () => {
    const { mesh, warnings } = open('a.stl', long('facet\nvertex 0 0 0\nendfacet\n'));
    const short = open('a.stl', TEXT).mesh;
    expect(mesh.positions).toEqual(short.positions);
    expect(mesh.triangles.length).toBe(copies * short.triangles.length);
    expect(mesh.triangles.every((v, at) => v === short.triangles[at % short.triangles.length])).toBe(true);
    expect(warnings).toEqual(['Left out 1 facet with fewer than three vertices.']);
  });

  test('names the line of a fault in the last', () => {
    const line = long().split('\n').length - 1;
    expect(() => open('a.stl', long('vertex 0 x 0\n'))).toThrow(new RegExp(`line ${line}\\b`, 'i'));
  });
});

test('the kernel for usual facets reads any decimal as the engine does, and leaves the rest to the reader', () => {
  const digits = (most) => fc.stringMatching(new RegExp(`^[0-9]{0,${most}}$`));
  const exponent = fc.oneof(fc.constant(''), fc.stringMatching(/^[eE][-+]?0{0,3}[01]?[0-9]$/));
  const decimal = (most) =>
    fc
      .tuple(fc.constantFrom('', '-', '+'), fc.nat(9999), fc.constantFrom('', '.'), digits(most), exponent)
      .map(([sign, whole, point, rest, power]) => `${sign}${whole}${point && point + rest}${power}`);
  const facet = fc.record({
    numbers: fc
      .constantFrom(6, 6, 6, 18)
      .chain((most) => fc.array(decimal(most), { minLength: 9, maxLength: 9 })),
    blank: fc.constantFrom(' ', '\t', ' '.repeat(40)),
    end: fc.constantFrom('\n', '\r\n', '\r', ' ', ' # vertex 1 2 3\n'),
    upper: fc.boolean(),
  });
  const textOf = ({ numbers, blank, end, upper }) => {
    const vertices = [0, 3, 6].map((k) => ['vertex', ...numbers.slice(k, k + 3)].join(blank));
    const lines = ['facet normal 0 -1e-3 1', 'outer loop', ...vertices, 'endloop', 'endfacet', ''];
    return upper ? lines.join(end).toUpperCase() : lines.join(end);
  };
  fc.assert(
    fc.property(fc.array(facet, { minLength: 2, maxLength: 8 }), (facets) => {
      const corners = facets.flatMap(({ numbers }) => numbers.map((number) => Number(number) + 0));
      expectRead(`solid a\n${facets.map(textOf).join('')}endsolid a\n`, corners);
    }),
    { seed: 1, numRuns: 200 },
  );
});
