// What the commands curve, surface and lab have in common.
import { basename } from 'node:path';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { KnotworkError } from '../../shared/core/errors';
import type { Pair } from '../../shared/core/vector';
import { documentFromParts } from '../../shared/document/create';
import type { Part } from '../../shared/document/part';
import type { PointList } from '../../shared/formats/format';
import { stemOf } from '../../shared/formats/table';
import {
  DEFAULT_SCHEME,
  KNOT_PLACEMENTS,
  PARAMETER_RULES,
  SPLINE_TYPES,
  type SplineType,
} from '../../shared/interpolate/options';
import { parsePositive, wholePair } from './arguments';
import { writeOutputs, type CommonOptions } from './common';
import { openInput, type TableOptions } from './transfer';

export interface SplineOutputOptions extends CommonOptions {
  chord?: number;
  samples?: Pair;
}

/** Adds the rules for parameters and knots, and the options of the files that are written. */
export function addSplineOptions(command: Command): Command {
  const parameters = new Option('--parameters <rule>', 'the step in parameter from one point to the next');
  const knots = new Option('--knots <rule>', 'knots that follow the parameters, or evenly spaced ones');
  return command
    .addOption(parameters.choices(PARAMETER_RULES).default(DEFAULT_SCHEME.parameters))
    .addOption(knots.choices(KNOT_PLACEMENTS).default(DEFAULT_SCHEME.knots))
    .option('--chord <length>', 'the greatest distance of a mesh or polyline from the spline', parsePositive)
    .option('--samples <N[xM]>', 'the number of points in a .dat or .csv file', wholePair(2));
}

/** `TYPE` for both directions, or `TYPE,TYPE` for u and v. */
export function parseTypes(text: string): Pair<SplineType> {
  const names = text.split(',');
  const [u, v = u] = names.map((name) => SPLINE_TYPES.find((type) => type === name.trim()) ?? null);
  if (u && v && names.length <= 2) return [u, v];
  throw new InvalidArgumentError(`Give one of ${SPLINE_TYPES.join(', ')}, or two with a comma between.`);
}

export async function readPointList(
  path: string,
  { columns, table }: TableOptions,
): Promise<PointList & { name: string; warnings: string[] }> {
  const opened = await openInput(path, { columns, table });
  if (opened.kind !== 'points') {
    const advice = 'Give a text file with one point on each line, such as CSV or XYZ.';
    throw new KnotworkError('format', `${basename(path)}: This is not a list of points in order. ${advice}`);
  }
  return { ...opened, name: stemOf(basename(path)) };
}

/** Writes one curve or surface to every `-o` file. Returns the writers' warnings. */
export function writeSpline(part: Part, options: SplineOutputOptions, inputs: string[]): string[] {
  const { output, units = 'mm', chord, samples } = options;
  const document = documentFromParts([part], units);
  return writeOutputs(output, { units, parts: [part], document, chord, samples }, inputs);
}
