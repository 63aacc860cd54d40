// Strict readers of the two encodings, which refuse what a lenient CAD program would let through.
import occtImport from 'occt-import-js';
import { expect } from 'vitest';
import { writeAny } from '../../../../shared/formats/table';

export function written(name, parts, units = 'mm') {
  const { files, warnings } = writeAny(name, { units, parts });
  const bytes = Buffer.concat(files[0].chunks);
  return { bytes, text: bytes.toString('latin1'), warnings };
}

const occt = await occtImport({ print: () => {} });

/** The meshes that Open CASCADE makes of a file, in millimetres. */
export function readByOcct(name, parts, units = 'mm') {
  const read = name.endsWith('.igs') ? occt.ReadIgesFile : occt.ReadStepFile;
  const result = read(written(name, parts, units).bytes, { linearDeflection: 1e-3, angularDeflection: 0.3 });
  expect(result.success).toBe(true);
  return result.meshes.map((mesh, k) => ({
    ...mesh,
    name: mesh.name || result.root.children[k]?.name,
    color: mesh.color ?? mesh.brep_faces[0].color,
    positions: Float64Array.from(mesh.attributes.position.array),
    triangles: Uint32Array.from(mesh.index.array),
  }));
}

const STEP_TOKEN =
  /'(?:''|\\\\|\\X\\[\dA-F]{2}|\\X2\\(?:[\dA-F]{4})+\\X0\\|\\X4\\(?:[\dA-F]{8})+\\X0\\|[ -&(-[\]-~])*'|-?\d+(?:\.\d*(?:E[-+]\d+)?)?(?=[,)])|#\d+|\.[A-Z][A-Z\d_]*\.|[A-Z][A-Z\d_]*|[(),;=$*]|\n/y;

/** The instances of a STEP file as `{ type, values }`, references resolved. A complex one has `parts` by entity. */
export function parseStep(text) {
  const data = /^ISO-10303-21;\nHEADER;\n.*\nENDSEC;\nDATA;\n(.*)ENDSEC;\nEND-ISO-10303-21;\n$/s.exec(
    text,
  )![1];
  const tokens: string[] = [];
  for (STEP_TOKEN.lastIndex = 0; STEP_TOKEN.lastIndex < data.length;) {
    const at = STEP_TOKEN.lastIndex;
    const token = STEP_TOKEN.exec(data)?.[0];
    if (!token) throw new Error(`Not ISO 10303-21: ${data.slice(at, at + 40)}`);
    if (token !== '\n') tokens.push(token);
  }
  const instances = new Map();
  let at = 0;
  const take = (wanted) => {
    if (tokens[at++] !== wanted) throw new Error(`Expected ${wanted}, not ${tokens[at - 1]}`);
  };
  const list = () => {
    const values = [];
    take('(');
    while (tokens[at] !== ')') {
      if (values.length > 0) take(',');
      values.push(value());
    }
    take(')');
    return values;
  };
  const value = () => {
    if (tokens[at] === '(') return list();
    const token = tokens[at++];
    if (token[0] === '#') return instances.get(token) ?? expect.fail(`${token} is not defined`);
    if (/^[A-Z]/.test(token)) return list()[0];
    // Integers stay apart from reals.
    return /^-?\d+$/.test(token) ? BigInt(token) : /^-?\d/.test(token) ? Number(token) : token;
  };
  while (at < tokens.length) {
    const id = tokens[at++];
    take('=');
    if (tokens[at] === '(') {
      const parts = {};
      for (at++; tokens[at] !== ')';) parts[tokens[at++]] = list();
      at++;
      expect(Object.keys(parts)).toEqual(Object.keys(parts).sort());
      instances.set(id, { type: Object.keys(parts).find((name) => name.endsWith('WITH_KNOTS')), parts });
    } else instances.set(id, { type: tokens[at++], values: list() });
    take(';');
  }
  return (...types) => [...instances.values()].filter(({ type }) => types.includes(type));
}

/** A B-spline curve or surface of a STEP file, checked by the schema's rule `constraints_param_b_spline`. */
export function splineOf({ type, values, parts }) {
  const kind = type.includes('CURVE') ? 'CURVE' : 'SURFACE';
  const all = values?.slice(1) ?? [...parts[`B_SPLINE_${kind}`], ...parts[type]];
  const n = kind === 'CURVE' ? 1 : 2;
  expect(all).toHaveLength(kind === 'CURVE' ? 8 : 12);
  const net = all[n];
  const degree = all.slice(0, n).map(Number);
  const knots = degree.map((p, d) => {
    const [times, distinct] = [all[2 * n + 3 + d].map(Number), all[3 * n + 3 + d]];
    expect(distinct.every((knot, i) => typeof knot === 'number' && (i === 0 || knot > distinct[i - 1]))).toBe(
      true,
    );
    expect([times[0], times.at(-1)]).toEqual([p + 1, p + 1]);
    expect(Math.max(0, ...times.slice(1, -1))).toBeLessThanOrEqual(p);
    const vector = Float64Array.from(distinct.flatMap((knot, i) => Array(times[i]).fill(knot)));
    expect(vector).toHaveLength((d === 0 ? net : net[0]).length + p + 1);
    return vector;
  });
  const points = Float64Array.from(net.flat().flatMap((point) => [...point.values[1], 0].slice(0, 3)));
  const weights = parts && Float64Array.from(parts[`RATIONAL_B_SPLINE_${kind}`].flat(2));
  return n === 1
    ? { degree: degree[0], knots: knots[0], points, weights }
    : { degree, knots, points, weights };
}

function igesRecord(text) {
  const values = [];
  for (let rest = text; ;) {
    const [head, count] = /^ *(?:(\d+)H)?/.exec(rest)!;
    const end = count ? head.length + Number(count) : rest.search(/[,;]/);
    const word = rest.slice(head.length, end);
    if (!count && !/^(-?\d+(\.\d*(E[-+]\d+)?)?)?$/.test(word)) throw new Error(`Not IGES: ${word}`);
    values.push(count || !word ? word : Number(word));
    if (rest[end] === ';') return values;
    if (rest[end] !== ',') throw new Error(`A string is not as long as it says: ${word}`);
    rest = rest.slice(end + 1);
  }
}

/** The global parameters of an IGES file and its entities by pointer, with the layout and numbering checked. */
export function parseIges(text) {
  const lines = text.split('\n').slice(0, -1);
  expect(lines.filter((line) => !/^[ -~]{80}$/.test(line))).toEqual([]);
  expect(lines.map((line) => line[72]).join('')).toMatch(/^S+G+(DD)+P+T$/);
  const [S, G, D, P, T] = [...'SGDPT'].map((letter) => lines.filter((line) => line[72] === letter));
  for (const section of [S, G, D, P, T]) {
    expect(section.every((line, i) => Number(line.slice(73)) === i + 1)).toBe(true);
  }
  expect(T[0].slice(0, 32).match(/\d+/g).map(Number)).toEqual([S, G, D, P].map(({ length }) => length));

  const entities = new Map();
  for (let pointer = 1; pointer < D.length; pointer += 2) {
    const fields = [D[pointer - 1], D[pointer]].flatMap((line) => line.match(/.{8}/g));
    const [type, first, matrix, color, count, form] = [0, 1, 6, 12, 13, 14].map((k) => Number(fields[k]));
    const own = P.slice(first - 1, first - 1 + count);
    expect(own.every((line) => Number(line.slice(64, 72)) === pointer)).toBe(true);
    const [repeated, ...values] = igesRecord(own.map((line) => line.slice(0, 64)).join(''));
    expect([repeated, Number(fields[10])]).toEqual([type, type]);
    entities.set(pointer, { type, form, matrix, color, status: fields[8], values });
  }
  return { globals: igesRecord(G.map((line) => line.slice(0, 72)).join('')), entities };
}
