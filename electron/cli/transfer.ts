import { InvalidArgumentError, Option, type Command } from 'commander';
import { withDecoders } from '../../shared/formats/decoders/load';
import { TABLE_KINDS, type Export, type ReadContext, type ReadOptions } from '../../shared/formats/format';
import { CURVATURE_KINDS } from '../../shared/spline/curvature';
import { openPath } from '../files/read';
import { parsePositive, wholePair } from './arguments';

export type TableOptions = Pick<ReadOptions, 'columns' | 'table'>;

/** The options of the commands that read any file and write any format. */
export type TransferOptions = Pick<Export, 'chord' | 'samples' | 'colors'> & TableOptions;

const COLORS: NonNullable<Export['colors']>[] = ['deviation', ...CURVATURE_KINDS];

export function addTransferOptions(command: Command, defaultChord: string): Command {
  return addTableOptions(command)
    .option(
      '--chord <length>',
      `the greatest distance between mesh and surface (default: ${defaultChord})`,
      parsePositive,
    )
    .option('--samples <N[xM]>', 'the size of a .dat grid (default: 50)', wholePair(2))
    .addOption(new Option('--colors <quantity>', 'what the colours of a PLY file show').choices(COLORS));
}

export function addTableOptions(command: Command): Command {
  const columns = new Option('--columns <A,B[,C]>', 'the columns of x, y and z, by name or counted from 1');
  const table = new Option(
    '--table <kind>',
    'a point in each row, or a height in each cell (default: by its content)',
  );
  return command.addOption(columns.argParser(parseColumns)).addOption(table.choices(TABLE_KINDS));
}

function parseColumns(text: string): string[] {
  const columns = text.split(',').map((column) => column.trim());
  if (columns.length === 2 || columns.length === 3) return columns;
  throw new InvalidArgumentError('Give two or three columns, as in 2,3,4 or x,y.');
}

/** Opens a command's input, loading any decoder that it needs. */
export function openInput(path: string, options: ReadContext = {}): Promise<ReturnType<typeof openPath>> {
  return withDecoders((decoder) => openPath(path, { ...options, decoder }));
}
