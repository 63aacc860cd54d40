// Curves as DXF of AutoCAD 2007, the oldest version that has both exact splines and UTF-8. Each has a layer of its own name.
import type { Warn } from '../core/errors';
import type { Units } from '../core/units';
import { listPoints, type Vec3 } from '../core/vector';
import type { Curve } from '../spline/curve';
import { clampCurve } from '../spline/insertion';
import type { Export, Format, OutputFile } from './format';
import { oneLine } from './text/names';
import { finite, TextWriter } from './text/writer';
import { writable } from './writable';

export const dxf: Format = { id: 'dxf', label: 'DXF drawing', extensions: ['dxf'], write };

/** Group codes and their values, in turn. Inner lists only keep together what belongs together. */
type Tags = (number | string | (number | string)[])[];

/** Starts a record that `owner` owns, and gives it the next handle. */
type Opener = (type: string, owner: string) => { handle: string; tags: Tags };

const UNIT_CODES: Record<Units, number> = { in: 1, mm: 4, cm: 5, m: 6 };
const SPACES = ['*Model_Space', '*Paper_Space'];

function write(name: string, { parts, units }: Export, warn: Warn): OutputFile[] {
  const layerFor = layerNamer();
  const curves = writable(
    parts,
    'curves',
    warn,
    (part) => part.curve && { curve: part.curve, layer: layerFor(part.name) },
  );
  let count = 0;
  const open: Opener = (type, owner) => {
    const handle = (++count).toString(16).toUpperCase();
    return { handle, tags: [0, type, type === 'DIMSTYLE' ? 105 : 5, handle, 330, owner] };
  };
  const { tags: tables, spaces } = tablesOf(
    curves.map(({ layer }) => layer),
    open,
  );
  const entity = (type: string, owner: string, layer: string): Tags => [
    ...open(type, owner).tags,
    100,
    'AcDbEntity',
    8,
    layer,
  ];
  const blocks = SPACES.flatMap((space, i) => [
    ...entity('BLOCK', spaces[i], '0'),
    [100, 'AcDbBlockBegin', 2, space, 70, 0, ...pointTags(10, [0, 0, 0]), 3, space, 1, ''],
    ...entity('ENDBLK', spaces[i], '0'),
    [100, 'AcDbBlockEnd'],
  ]);
  const entities = curves.flatMap(({ curve, layer }) =>
    curveTags(curve, (type) => entity(type, spaces[0], layer)),
  );
  const root = open('DICTIONARY', '0');
  const groups = open('DICTIONARY', root.handle);
  const objects = [
    ...root.tags,
    100,
    'AcDbDictionary',
    3,
    'ACAD_GROUP',
    350,
    groups.handle,
    ...groups.tags,
    100,
    'AcDbDictionary',
  ];
  const header = [
    [9, '$ACADVER', 1, 'AC1021', 9, '$DWGCODEPAGE', 3, 'ANSI_1252'],
    [9, '$INSUNITS', 70, UNIT_CODES[units], 9, '$MEASUREMENT', 70, Number(units !== 'in')],
    [9, '$HANDSEED', 5, open('', '').handle],
  ];

  const sections = {
    HEADER: header,
    CLASSES: [],
    TABLES: tables,
    BLOCKS: blocks,
    ENTITIES: entities,
    OBJECTS: objects,
  };
  const all = Object.entries(sections).flatMap(([title, tags]) => [
    0,
    'SECTION',
    2,
    title,
    ...tags,
    0,
    'ENDSEC',
  ]);
  const out = new TextWriter();
  for (const item of [...all.flat(), 0, 'EOF'])
    out.line(String(typeof item === 'number' ? finite(item) : item));
  return [{ name, chunks: out.finish() }];
}

/** Layers are told apart without regard to case, and hold none of some signs. */
function layerNamer(): (name: string) => string {
  const taken = new Set(['0']);
  return (name) => {
    const plain =
      oneLine(name.replace(/[<>/\\":;?*|,=`^%]/g, ' ').replace(/ +/g, ' ')).slice(0, 200) || 'curve';
    let layer = plain;
    for (let k = 2; taken.has(layer.toLowerCase()); k++) layer = `${plain} ${k}`;
    taken.add(layer.toLowerCase());
    return layer;
  };
}

/** AutoCAD refuses a file that lacks any of these tables or entries. `spaces` are the handles of the block records. */
function tablesOf(layers: string[], open: Opener): { tags: Tags; spaces: string[] } {
  const tables: [type: string, subclass: string, names: string[], fields: Tags][] = [
    ['VPORT', 'Viewport', [], []],
    ['LTYPE', 'Linetype', ['ByBlock', 'ByLayer', 'Continuous'], [70, 0, 3, '', 72, 65, 73, 0, 40, 0]],
    ['LAYER', 'Layer', ['0', ...layers], [70, 0, 62, 7, 6, 'Continuous', 390, '0']],
    ['STYLE', 'TextStyle', ['Standard'], [70, 0, 40, 0, 41, 1, 50, 0, 71, 0, 42, 2.5, 3, 'txt', 4, '']],
    ['VIEW', 'View', [], []],
    ['UCS', 'UCS', [], []],
    ['APPID', 'RegApp', ['ACAD'], [70, 0]],
    ['DIMSTYLE', 'DimStyle', ['Standard'], [70, 0]],
    ['BLOCK_RECORD', 'Block', SPACES, []],
  ];
  const spaces: string[] = [];
  const tags = tables.flatMap(([type, subclass, names, fields]) => {
    const { handle, tags: start } = open('TABLE', '0');
    const entries = names.flatMap((name) => {
      const entry = open(type, handle);
      if (names === SPACES) spaces.push(entry.handle);
      return [
        ...entry.tags,
        100,
        'AcDbSymbolTableRecord',
        100,
        `AcDb${subclass}TableRecord`,
        2,
        name,
        ...fields,
      ];
    });
    const kind = [
      100,
      'AcDbSymbolTable',
      70,
      names.length,
      ...(type === 'DIMSTYLE' ? [100, 'AcDbDimStyleTable'] : []),
    ];
    return [...start.toSpliced(2, 0, 2, type), ...kind, ...entries, 0, 'ENDTAB'];
  });
  return { tags, spaces };
}

const pointTags = (code: number, [x, y, z]: Vec3): number[] => [code, x, code + 10, y, code + 20, z];

/** Straight sides are lines, which cutters take and splines they may not. A spline is clamped, which all read alike. */
function curveTags(given: Curve, entity: (type: string) => Tags): Tags {
  const { degree, knots, weights, points: flat } = clampCurve(given);
  const points = listPoints(flat);
  if (degree > 1) {
    return [
      ...entity('SPLINE'),
      [100, 'AcDbSpline', 70, weights ? 4 : 0, 71, degree, 72, knots.length, 73, points.length, 74, 0],
      ...[...knots].flatMap((knot) => [40, knot]),
      ...[...(weights ?? [])].flatMap((weight) => [41, weight]),
      ...points.flatMap((point) => pointTags(10, point)),
    ];
  }
  const level = points[0][2];
  if (points.some(([, , z]) => z !== level)) {
    const line = (to: Vec3, i: number): Tags => [
      ...entity('LINE'),
      100,
      'AcDbLine',
      ...pointTags(10, points[i]),
      ...pointTags(11, to),
    ];
    return points.slice(1).flatMap(line);
  }
  const corners = given.closed ? points.slice(0, -1) : points;
  return [
    ...entity('LWPOLYLINE'),
    [100, 'AcDbPolyline', 90, corners.length, 70, Number(given.closed), 38, level],
    ...corners.flatMap(([x, y]) => [10, x, 20, y]),
  ];
}
