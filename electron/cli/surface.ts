import { basename } from 'node:path';
import type { Command } from 'commander';
import { concerning, KnotworkError } from '../../shared/core/errors';
import { checkLimit } from '../../shared/core/limits';
import { summarizeDeviation } from '../../shared/core/statistics';
import type { Pair } from '../../shared/core/vector';
import { formatNumber, plural } from '../../shared/core/words';
import { gridResiduals, interpolateGrid } from '../../shared/interpolate/grid';
import type { GridOptions } from '../../shared/interpolate/options';
import { distinctNetSize } from '../../shared/spline/surface';
import { wholePair } from './arguments';
import { defineCommand, printReport } from './common';
import {
  addSplineOptions,
  parseTypes,
  readPointList,
  writeSpline,
  type SplineOutputOptions,
} from './interpolation';
import { addTableOptions, type TableOptions } from './transfer';

interface SurfaceOptions extends SplineOutputOptions, GridOptions, TableOptions {
  grid?: Pair;
}

export function addSurfaceCommand(program: Command): void {
  const command = defineCommand(
    program,
    'surface <grid>',
    'Put a surface through a grid of points, listed with u running fastest',
    'knotwork surface hull.dat --grid 20x12 --type closed,clamped -o hull.step',
  )
    .option(
      '--grid <NxM>',
      'the number of points along u and along v (default: those of a table of heights)',
      wholePair(2),
    )
    .option('--degree <N[xM]>', 'the degree (default: 3)', wholePair(1))
    .option('--type <TYPE[,TYPE]>', 'clamped, open or closed (default: clamped)', parseTypes);
  addSplineOptions(addTableOptions(command)).action(surfaceCommand);
}

async function surfaceCommand(file: string, options: SurfaceOptions): Promise<void> {
  const { units = 'mm' } = options;
  if (options.grid) checkLimit('gridPoints', options.grid[0] * options.grid[1]);
  const list = await readPointList(file, options);
  const grid = options.grid ?? list.grid;
  if (!grid)
    throw new KnotworkError(
      'usage',
      `${basename(file)}: This is not a full table of heights. Give its counts with --grid NxM.`,
    );
  const result = concerning(basename(file), () => interpolateGrid(list.points, grid, options));
  const { surface } = result;
  const written = writeSpline({ name: list.name, faces: [{ surface }] }, options, [file]);
  const report = {
    points: result.points.length / 3,
    degree: surface.degree,
    control: distinctNetSize(surface),
    deviation: summarizeDeviation(gridResiduals(result)),
    warnings: [...list.warnings, ...result.warnings, ...written],
  };
  printReport(options, report, [
    `${list.name}: surface of degree ${report.degree.join(' × ')}, ${report.control.join(' × ')} control points`,
    `Distance from ${plural(report.points, 'point')}: largest ${formatNumber(report.deviation.max)} ${units}`,
  ]);
}
