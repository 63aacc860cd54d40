import { basename } from 'node:path';
import { InvalidArgumentError, type Command } from 'commander';
import { concerning, KnotworkError, type Warn } from '../../shared/core/errors';
import type { Pair } from '../../shared/core/vector';
import { formatNumber, listFirst, plural } from '../../shared/core/words';
import { faceNames, type Part } from '../../shared/document/part';
import { exportOf } from '../../shared/formats/contents';
import { curvePlaces, curveTable, surfacePlaces, surfaceTable } from '../../shared/formats/probe-table';
import { extensionOf } from '../../shared/formats/table';
import { partsOf } from '../../shared/document/derive';
import type { Curve } from '../../shared/spline/curve';
import { curveGeometry, surfaceGeometry } from '../../shared/spline/differential';
import { domainOf } from '../../shared/spline/knots';
import { surfaceDomain, type Surface } from '../../shared/spline/surface';
import { writeFiles } from '../files/write';
import { parseNumber, repeatable, wholePair } from './arguments';
import { defineCommand, printReport, writeOutputs, type CommonOptions } from './common';
import { openInput } from './transfer';

interface ProbeOptions extends CommonOptions {
  at?: Place[];
  name?: string;
  samples?: Pair;
}

/** U on a curve, or U and V on a surface. */
type Place = readonly number[];

/** A curve or a surface, as far as probing tells them apart. */
interface Target {
  name: string;
  kind: 'curve' | 'surface';
  domain: readonly Pair[];
  sampler: () => (...place: number[]) => object;
  grid: (size: Pair) => Place[];
  table: (places: Place[]) => Uint8Array[];
}

const DEFAULT_GRID: Pair = [50, 50];

export function addProbeCommand(program: Command): void {
  defineCommand(
    program,
    'probe <file>',
    'Read derivatives, fundamental forms and curvatures off a surface or curve',
    'knotwork probe crown.json --at 0.5,0.5 --at 0.25,0.75',
  )
    .option('--at <U[,V]...>', 'the parameters to probe at; may be repeated', repeatable(parsePlace))
    .option('--name <name>', 'the surface or curve to probe (default: the first)')
    .option('--samples <N[xM]>', 'probe an even grid; a .csv with no --at gets 50x50', wholePair(2))
    .action(probe);
}

function parsePlace(text: string): Place {
  const place = text.split(',').map(parseNumber);
  if (place.length > 2) throw new InvalidArgumentError('Give U for a curve, or U,V for a surface.');
  return place;
}

async function probe(file: string, options: ProbeOptions): Promise<void> {
  const { at = [], output = [], samples } = options;
  const tables = output.filter((path) => extensionOf(path) === 'csv');
  if (at.length === 0 && !samples && tables.length === 0) {
    throw new KnotworkError(
      'usage',
      'Say where to probe, as in --at 0.5,0.5, or write a grid with -o grid.csv.',
    );
  }
  const opened = await openInput(file);
  const { warnings } = opened;
  const warn = (sentence: string): void => void warnings.push(sentence);
  if (opened.kind !== 'document') {
    throw new KnotworkError(
      'format',
      `${basename(file)}: This holds no spline. Fit it first, and probe the .json or .knot file.`,
    );
  }
  const { document } = opened;
  const targets = partsOf(document, { ids: document.objects.map(({ id }) => id), warn }).flatMap(targetsOf);
  const target = concerning(basename(file), () => chooseTarget(targets, options, warn));
  for (const place of at) checkPlace(target, place);

  const grid = samples || at.length === 0 ? target.grid(samples ?? DEFAULT_GRID) : [];
  const places = [...at, ...grid];
  writeFiles(
    tables.map((path) => ({ path, chunks: target.table(places) })),
    opened.inputs,
  );
  const others = output.filter((path) => !tables.includes(path));
  if (others.length > 0) {
    const content = { ...exportOf(document), units: options.units ?? document.units };
    warnings.push(...writeOutputs(others, content, opened.inputs));
  }

  // A grid that went to a table is not printed again.
  const geometryAt = target.sampler();
  const probed = (tables.length > 0 ? at : places).map(([u, v]) => ({
    u,
    ...(v !== undefined && { v }),
    ...geometryAt(u, v),
  }));
  printReport(options, { name: target.name, kind: target.kind, samples: probed, warnings }, [
    `${target.name}: ${target.kind}, probed at ${plural(places.length, 'point')}`,
    ...(options.json ? [] : probed.flatMap(describe)),
  ]);
}

function targetsOf(part: Part): Target[] {
  const { name, curve, faces = [] } = part;
  const surfaces = faceNames(part).map((faceName, i) => surfaceTarget(faceName, faces[i].surface));
  return curve ? [...surfaces, curveTarget(name, curve)] : surfaces;
}

function surfaceTarget(name: string, surface: Surface): Target {
  return {
    name,
    kind: 'surface',
    domain: surfaceDomain(surface),
    sampler: () => surfaceGeometry(surface),
    grid: (size) => surfacePlaces(surface, size),
    table: (places) => surfaceTable(surface, places),
  };
}

function curveTarget(name: string, curve: Curve): Target {
  return {
    name,
    kind: 'curve',
    domain: [domainOf(curve.knots, curve.degree)],
    sampler: () => (t) => curveGeometry(curve, t),
    grid: ([count]) => curvePlaces(curve, count),
    table: (places) => curveTable(curve, places),
  };
}

/** With no name, one parameter asks for a curve, and anything else for a surface. */
function chooseTarget(targets: Target[], { name, at }: ProbeOptions, warn: Warn): Target {
  if (targets.length === 0)
    throw new KnotworkError('geometry', 'This holds no spline curve or surface to probe.');
  const called = (wanted?: string): Target[] =>
    targets.filter((target) => wanted === undefined || target.name === wanted);
  // An object of several faces answers to its own name with the first.
  const named = called(name).length > 0 ? called(name) : called(`${name} 1`);
  if (named.length === 0)
    throw new KnotworkError('usage', `Nothing is called "${name}". There is ${listed(targets)}.`);
  const kind = at?.[0].length === 1 ? 'curve' : 'surface';
  const [first = named[0], ...rest] = named.filter((target) => target.kind === kind);
  if (rest.length > 0) warn(`"${first.name}" was probed. Use --name for ${listed(rest)}.`);
  return first;
}

function listed(targets: Target[]): string {
  const names = targets.slice(0, 8).map(({ name }) => `"${name}"`);
  return listFirst(names, targets.length);
}

function checkPlace({ name, kind, domain }: Target, place: Place): void {
  if (place.length !== domain.length) {
    throw new KnotworkError(
      'usage',
      `"${name}" is a ${kind}, so give --at ${kind === 'curve' ? 'U' : 'U,V'}.`,
    );
  }
  domain.forEach(([start, end], d) => {
    if (place[d] >= start && place[d] <= end) return;
    throw new KnotworkError(
      'usage',
      `${'uv'[d]} = ${place[d]} is outside "${name}", where it runs from ${start} to ${end}.`,
    );
  });
}

function describe(sample: Record<string, unknown>): string[] {
  const written = (value: unknown): string =>
    typeof value === 'number'
      ? formatNumber(value, 10)
      : Array.isArray(value)
        ? value.map(written).join(', ')
        : String(value);
  const absent = (name: string): string =>
    name.startsWith('direction') && sample.mean !== null
      ? 'any: the curvatures are equal'
      : 'none: there is no limit here';
  const rows = Object.entries(sample).filter(([name, value]) => name !== 'singular' || value !== null);
  return [
    '',
    ...rows.map(([name, value]) => `  ${name.padEnd(11)} ${value === null ? absent(name) : written(value)}`),
  ];
}
