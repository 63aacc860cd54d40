import { lumpsOf } from '../../brep/measure';
import type { Warn } from '../../core/errors';
import { listPoints } from '../../core/vector';
import { faceNames, type Part } from '../../document/part';
import type { Curve } from '../../spline/curve';
import { netSize, type Face } from '../../spline/surface';
import type { Export, OutputFile } from '../format';
import { joinNumbers, TextWriter } from '../text/writer';
import { writable } from '../writable';
import { FORMAT, VERSION } from './schema';

type Json = string | number | boolean | undefined | readonly Json[] | { [key: string]: Json };

export function writeSplines(name: string, { parts, units }: Export, warn: Warn): OutputFile[] {
  const held = writable(parts, 'spline curves and surfaces', warn, (part) =>
    part.curve || part.faces?.length ? part : undefined,
  );
  const curves = held.flatMap((part) => (part.curve ? [curveEntry(part.name, part.curve)] : []));
  const surfaces = held.flatMap((part) => {
    const names = faceNames(part);
    const joined = joinedFaces(part);
    return (part.faces ?? []).map((face, i) => surfaceEntry(names[i], face, joined[i]));
  });
  const out = new TextWriter();
  writeJson(out, { format: FORMAT, version: VERSION, units, curves, surfaces }, '');
  return [{ name, chunks: out.line().finish() }];
}

/** Which faces open as one object with the face before them. Of a fit, only those of one solid or sheet do. */
function joinedFaces({ faces = [], body, fitted }: Part): boolean[] {
  const joined = faces.map((_, i) => i > 0 && !fitted);
  for (const lump of body ? lumpsOf(body) : []) {
    const sources = Uint32Array.from(lump.faces, (k) => body!.faces[k].source).sort();
    joined.fill(true, sources[0] + 1, sources.at(-1)! + 1);
  }
  return joined;
}

function curveEntry(name: string, { degree, knots, points, weights, closed }: Curve): Json {
  return {
    name,
    degree,
    knots: [...knots],
    controlPoints: listPoints(points),
    weights: weights && [...weights],
    closed,
  };
}

function surfaceEntry(name: string, { surface, trim, reversed }: Face, joined: boolean): Json {
  const { degree, knots, points, weights, closed } = surface;
  const [, countV] = netSize(surface);
  return {
    name,
    degree,
    knots: knots.map((vector) => [...vector]),
    controlPoints: rowsOf(listPoints(points), countV),
    weights: weights && rowsOf([...weights], countV),
    closed,
    trim: trim?.map((polygon) => rowsOf([...polygon], 2)),
    reversed: reversed || undefined,
    joined: joined || undefined,
  };
}

function rowsOf<T>(values: T[], width: number): T[][] {
  return Array.from({ length: values.length / width }, (_, i) => values.slice(i * width, (i + 1) * width));
}

const areNumbers = (value: Json): value is number[] =>
  Array.isArray(value) && value.every((item) => typeof item === 'number');

/** Indented, but with a point or a knot vector on one line, which `JSON.stringify` cannot do. */
function writeJson(out: TextWriter, value: Json, indent: string): void {
  if (typeof value !== 'object') {
    out.text(JSON.stringify(value));
    return;
  }
  const isList = Array.isArray(value);
  const inner = `${indent}  `;
  const lineOf = (numbers: number[]): string => `[${joinNumbers(numbers, ', ')}]`;
  if (areNumbers(value)) return void out.text(lineOf(value));
  if (isList && value.every(areNumbers))
    return void out.text(`[\n${inner}${value.map(lineOf).join(`,\n${inner}`)}\n${indent}]`);
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  entries.forEach(([key, item], i) => {
    out.line(i > 0 ? ',' : isList ? '[' : '{').text(isList ? inner : `${inner}"${key}": `);
    writeJson(out, item, inner);
  });
  out.text(`\n${indent}${isList ? ']' : '}'}`);
}
