import { Option, type Command } from 'commander';
import { KnotworkError } from '../../shared/core/errors';
import { formatNumber, plural } from '../../shared/core/words';
import { basisCsv, basisSvg } from '../../shared/formats/basis-plot';
import { extensionOf } from '../../shared/formats/table';
import {
  bernsteinBasis,
  plottedRange,
  uniformBasis,
  validRange,
  type LabBasis,
} from '../../shared/interpolate/lab/basis';
import { controlCount } from '../../shared/spline/knots';
import { writeFiles } from '../files/write';
import { wholeNumber } from './arguments';
import { defineCommand, printReport, type CommonOptions } from './common';

interface BasisOptions extends CommonOptions {
  count?: number;
  degree?: number;
  N?: number;
  k?: number;
  bspline?: boolean;
  valid?: boolean;
}

const WRITERS = new Map([
  ['svg', basisSvg],
  ['csv', basisCsv],
]);

export function addBasisCommand(program: Command): void {
  defineCommand(
    program,
    'basis',
    'Plot basis functions and their derivatives, to .svg or .csv',
    'knotwork basis --bspline --count 7 --degree 3 -o basis.svg',
  )
    .option(
      '--count <N>',
      'the number of functions (default: degree + 1, or + 4 with --bspline)',
      wholeNumber(1),
    )
    .option('--degree <N>', 'their degree (default: 3, or count − 1 without --bspline)', wholeNumber(0))
    .addOption(new Option('--N <N>', 'the same as --count').argParser(wholeNumber(1)).conflicts('count'))
    .addOption(new Option('--k <N>', 'the same as --degree').argParser(wholeNumber(0)).conflicts('degree'))
    .option('--bspline', 'B-splines on evenly spaced knots, in place of Bernstein polynomials')
    .option('--valid', 'keep to the range where the functions sum to one')
    .action(basisCommand);
}

function basisCommand(options: BasisOptions): void {
  const { output = [], valid = false, bspline } = options;
  const warnings: string[] = [];
  const basis = basisFor(options, warnings);
  const { degree, knots } = basis;
  const range = plottedRange(basis, valid);
  writeFiles(
    output.map((path) => {
      const write = WRITERS.get(extensionOf(path));
      if (!write)
        throw new KnotworkError('usage', `${path}: Basis functions are written only as .svg or .csv.`);
      return { path, chunks: write(basis, valid) };
    }),
  );
  const count = controlCount(knots, degree);
  const summed = validRange(basis)?.map((t) => formatNumber(t, 4));
  printReport(options, { count, degree, knots: [...knots], range, warnings }, [
    `${plural(count, bspline ? 'B-spline' : 'Bernstein polynomial')} of degree ${degree}`,
    `Knots: ${Array.from(knots, (knot) => formatNumber(knot, 4)).join(' ')}`,
    summed ? `They sum to one from ${summed.join(' to ')}.` : 'They sum to one nowhere.',
  ]);
}

function basisFor(options: BasisOptions, warnings: string[]): LabBasis {
  const { count = options.N, degree = options.k } = options;
  if (options.bspline) return uniformBasis(count ?? (degree ?? 3) + 4, degree ?? 3);
  if (count === undefined) return bernsteinBasis(degree ?? 3);
  if (degree !== undefined && degree !== count - 1) {
    const fact = `A count of ${count} gives Bernstein polynomials the degree ${count - 1}, not ${degree}.`;
    warnings.push(`${fact} Add --bspline to choose the degree freely.`);
  }
  return bernsteinBasis(count - 1);
}
