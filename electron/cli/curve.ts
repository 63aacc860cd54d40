import { basename } from 'node:path';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { concerning, KnotworkError } from '../../shared/core/errors';
import { summarizeDeviation } from '../../shared/core/statistics';
import { formatNumber, plural } from '../../shared/core/words';
import { approximateCurve } from '../../shared/interpolate/approximate';
import { interpolateCurve } from '../../shared/interpolate/curve';
import type { CurveResult } from '../../shared/interpolate/data';
import { curveDeviation } from '../../shared/interpolate/distance';
import {
  CURVE_METHODS,
  DEFAULT_SCHEME,
  SPLINE_TYPES,
  type InterpolationOptions,
  type Tangent,
} from '../../shared/interpolate/options';
import { putInOrder, type Ordering } from '../../shared/interpolate/order';
import { distinctCount } from '../../shared/spline/knots';
import { parseNonNegative, parsePositive, parseVector, repeatable, wholeNumber } from './arguments';
import { defineCommand, printReport } from './common';
import { addSplineOptions, readPointList, writeSpline, type SplineOutputOptions } from './interpolation';
import { addTableOptions, type TableOptions } from './transfer';

interface CurveCommandOptions extends SplineOutputOptions, InterpolationOptions, TableOptions {
  tangent?: Tangent[];
  control?: number;
  tolerance?: number;
  keepOrder?: boolean;
}

export function addCurveCommand(program: Command): void {
  const type = new Option('--type <type>', 'end knots repeated, spread out, or wrapped into a loop');
  const method = new Option('--method <method>', 'occt follows GeomAPI_Interpolate of Open CASCADE');
  const control = new Option('--control <N>', 'approximate with this many control points');
  const command = defineCommand(
    program,
    'curve <points>',
    'Put a curve through or near a list of points',
    'knotwork curve track.csv --type closed --tolerance 0.25 -o track.svg',
  )
    .option('--degree <N>', 'the degree', wholeNumber(1), DEFAULT_SCHEME.degree)
    .addOption(type.choices(SPLINE_TYPES).default(DEFAULT_SCHEME.type))
    .addOption(method.choices(CURVE_METHODS).default('standard'))
    .option(
      '--tangent <INDEX:X,Y,Z>',
      'the tangent at a point, counted from 0; may be repeated',
      repeatable(parseTangent),
    )
    .addOption(control.argParser(wholeNumber(2)).conflicts('tolerance'))
    .option('--tolerance <length>', 'approximate, keeping every point within this distance', parsePositive)
    .option(
      '--merge <length>',
      'merge neighbours this near (default: 1e-9 of the diagonal)',
      parseNonNegative,
    )
    .option('--keep-order', 'take the points as listed, even if they seem out of order');
  addSplineOptions(addTableOptions(command)).action(curveCommand);
}

function parseTangent(text: string): Tangent {
  const [index, vector, ...rest] = text.split(':');
  if (vector === undefined || rest.length > 0)
    throw new InvalidArgumentError('Give INDEX:X,Y,Z, as in 0:1,0,0.');
  return {
    index: wholeNumber(0)(index),
    vector: parseVector(vector.split(',').length === 2 ? `${vector},0` : vector),
  };
}

async function curveCommand(file: string, options: CurveCommandOptions): Promise<void> {
  const { tolerance, units = 'mm' } = options;
  if (options.method === 'occt' && (tolerance ?? options.control) !== undefined) {
    throw new KnotworkError(
      'usage',
      'The method occt only interpolates. Leave out --control and --tolerance.',
    );
  }
  const list = await readPointList(file, options);
  const ordering: Ordering = options.keepOrder
    ? { points: list.points, warnings: [] }
    : putInOrder(list.points);
  const result = concerning(basename(file), () => solve(ordering, options));
  const { curve } = result;
  const deviation = summarizeDeviation(curveDeviation(result));
  const warnings = [
    ...list.warnings,
    ...ordering.warnings.map((sentence) =>
      ordering.places ? `${sentence} To take them as listed, use --keep-order.` : sentence,
    ),
    ...result.warnings,
  ];
  if (tolerance !== undefined && deviation.max > tolerance) {
    warnings.push(
      `The tolerance was not reached: rounding leaves a point ${formatNumber(deviation.max)} away.`,
    );
  }
  warnings.push(...writeSpline({ name: list.name, curve }, options, [file]));

  const report = {
    points: result.points.length / 3,
    degree: curve.degree,
    control: distinctCount(curve.knots, curve.degree, curve.closed),
    deviation,
    tolerance: tolerance ?? null,
    toleranceMet: tolerance === undefined ? null : deviation.max <= tolerance,
    warnings,
  };
  printReport(options, report, [
    `${list.name}: ${options.type} curve of degree ${curve.degree}, ${plural(report.control, 'control point')}`,
    `Distance from ${plural(report.points, 'point')}: RMS ${formatNumber(deviation.rms)} ${units}, largest ${formatNumber(deviation.max)} ${units}`,
  ]);
  if (report.toleranceMet === false) process.exitCode = 3;
}

function solve({ points, places }: Ordering, options: CurveCommandOptions): CurveResult {
  const { control, tolerance, tangent, ...rest } = options;
  // An index counts in the list as given.
  const tangents = tangent?.map(({ index, vector }) => ({
    index: places && index < places.length ? places.indexOf(index) : index,
    vector,
  }));
  if (control !== undefined) return approximateCurve(points, { ...rest, tangents, control });
  if (tolerance !== undefined) return approximateCurve(points, { ...rest, tangents, tolerance });
  return interpolateCurve(points, { ...rest, tangents });
}
