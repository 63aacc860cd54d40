import { InvalidArgumentError, Option, type Command } from 'commander';
import { KnotworkError, toFailure } from '../../shared/core/errors';
import { checkLimit } from '../../shared/core/limits';
import {
  asksOneSurface,
  completeOptions,
  FIT_SHAPES,
  KNOT_RULES,
  type FitOptions,
} from '../../shared/fit/options';
import {
  parseDirection,
  parseNonNegative,
  parseShare,
  parseTolerance,
  wholeNumber,
  wholePair,
} from './arguments';
import { isFolder, planTasks, runTasks, scansIn } from './batch';
import { describeBatch, writeSummary } from './batch-table';
import { defineCommand, printReport, withProgress } from './common';
import { fitFile, type FitArguments } from './fit-file';
import { addTransferOptions } from './transfer';

interface BatchArguments extends FitArguments {
  jobs?: number;
  summary?: string;
}

export function addFitCommand(program: Command): void {
  const command = defineCommand(
    program,
    'fit <scan...>',
    'Make a CAD model of a scan or a point cloud, or of each of several',
    'knotwork fit resources/examples/molar.stl --tolerance 0.02 -o molar.step -o molar.obj',
  )
    .addOption(
      new Option('--shape <shape>', 'how the scan is laid out (default: auto)').choices([
        'auto',
        ...FIT_SHAPES,
      ]),
    )
    .option(
      '--direction <x|y|z|X,Y,Z>',
      'the axis that the shape "plane" projects along (default: the best)',
      parseDirection,
    )
    .option('--degree <N[xM]>', 'the degree in u and v (default: 3)', wholePair(1))
    .addOption(
      new Option('--control <N[xM]>', 'fix the number of control points in u and v')
        .argParser(wholePair(2))
        .conflicts('tolerance'),
    )
    .option(
      '--tolerance <length|percent%>',
      'grow the net until this holds (default: 0.1% of the diagonal)',
      parseTolerance,
    )
    .option(
      '--within <percent>',
      'the share of points that the tolerance must hold for (default: 99)',
      parseShare,
    )
    .addOption(new Option('--knots <rule>', 'where the knots go (default: adaptive)').choices(KNOT_RULES))
    .option(
      '--smoothing <factor>',
      'times the default fairing; 0 is pure least squares (default: 1)',
      parseNonNegative,
    )
    .option('--rounds <count>', 'parameter corrections (default: while they help)', wholeNumber(0))
    .option(
      '--patches <count>',
      'the patches to aim for in a network (default: by the shape)',
      wholeNumber(1),
    )
    .option('--robust', 'discount outliers')
    .addOption(
      new Option('--holes <choice>', 'cut holes out, or cover them (default: keep)').choices([
        'keep',
        'bridge',
      ]),
    )
    .option('--no-trim', 'export the whole surface, not only the part over the scan')
    .option('--cap', 'close every opening, with a plane where it is flat')
    .option(
      '--thicken <length>',
      'make a solid wall on the side that the surface faces, or if negative on the other',
      parseThickness,
    )
    .option('--jobs <count>', 'the scans to fit at once (default: one for each core)', wholeNumber(1))
    .option('--summary <file>', 'write a CSV table with a row for each scan');
  addTransferOptions(command, '0.04% of the diagonal').action(fit);
}

function parseThickness(text: string): number {
  const value = Number(text);
  if (Number.isFinite(value) && value !== 0) return value;
  throw new InvalidArgumentError('Give a length other than 0, such as 4 or -1.5.');
}

async function fit(given: string[], { jobs, summary, ...args }: BatchArguments): Promise<void> {
  const options = fitOptionsOf(args);
  if (args.samples) checkLimit('samples', args.samples[0] * args.samples[1]);
  const tasks = planTasks(scansIn(given), args, options, summary);
  const paths = tasks.map(({ path }) => path);

  if (given.length === 1 && !isFolder(given[0])) {
    const [task] = tasks;
    const { report, lines } = await fitFile(task, withProgress).catch((error) => {
      if (summary) writeSummary(summary, [{ file: task.path, error: toFailure(error).message }], paths);
      throw error;
    });
    if (summary) writeSummary(summary, [{ file: task.path, ...report }], paths);
    printReport(task.args, report, lines);
    if (args.tolerance && !report.toleranceMet) process.exitCode = 3;
    return;
  }

  const files = await runTasks(tasks, jobs);
  printReport({ json: args.json }, { files, warnings: [] }, describeBatch(files));
  if (summary) writeSummary(summary, files, paths);
  if (summary && !args.json) console.log(`Wrote ${summary}`);
  if (files.some((file) => 'error' in file)) process.exitCode = 1;
  else if (args.tolerance && files.some((file) => !('error' in file || file.toleranceMet)))
    process.exitCode = 3;
}

function fitOptionsOf(args: FitArguments): FitOptions {
  const { direction, degree, control, tolerance, within, knots, smoothing, rounds, robust, holes, trim } =
    args;
  const shape = direction && (args.shape ?? 'auto') === 'auto' ? 'plane' : args.shape;
  if (direction && shape !== 'plane') {
    throw new KnotworkError(
      'usage',
      `--direction is for --shape plane, and means nothing to --shape ${shape}.`,
    );
  }
  const wantsGrid = args.samples || args.output?.some((path) => /\.dat$/i.test(path));
  const options = completeOptions({
    shape,
    direction,
    degree,
    control,
    tolerance,
    within,
    knots,
    smoothing,
    rounds,
    patches: args.patches,
    robust,
    holes,
    trim,
  });
  // To state a degree or the knots asks for one surface, even if it is what they are anyway.
  const isImplied = options.shape !== 'auto' || asksOneSurface(options);
  return !isImplied && (degree || knots || wantsGrid) ? { ...options, oneSurface: true } : options;
}
