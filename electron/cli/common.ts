import { basename, dirname, join } from 'node:path';
import { Option, type Command } from 'commander';
import type { Progress } from '../../shared/core/progress';
import { UNITS, type Units } from '../../shared/core/units';
import type { Export } from '../../shared/formats/format';
import { writeAny, writerFor } from '../../shared/formats/table';
import { writeFiles } from '../files/write';
import { repeatable } from './arguments';

export interface CommonOptions {
  output?: string[];
  units?: Units;
  json?: boolean;
}

/** Starts a subcommand with the options that all have, and an example under its help. */
export function defineCommand(
  program: Command,
  usage: string,
  description: string,
  example: string,
): Command {
  return program
    .command(usage)
    .description(description)
    .option(
      '-o, --output <file>',
      'write this file, in the format of its extension; may be repeated',
      repeatable(parseOutput),
    )
    .addOption(
      new Option('--units <unit>', "the label on coordinates (default: the file's own, or mm)").choices(
        UNITS,
      ),
    )
    .option('--json', 'print the report as one JSON object')
    .addHelpText('after', `\nExample:\n  ${example}`);
}

/** Refuses an unknown extension before any work is done. */
function parseOutput(path: string): string {
  writerFor(basename(path));
  return path;
}

/** Writes every `-o` file, never over one of `inputs`. Returns the writers' warnings. */
export function writeOutputs(paths: string[] = [], content: Export, inputs: string[]): string[] {
  const outputs = paths.map((path) => ({ folder: dirname(path), ...writeAny(basename(path), content) }));
  writeFiles(
    outputs.flatMap(({ folder, files }) =>
      files.map(({ name, chunks }) => ({ path: join(folder, name), chunks })),
    ),
    inputs,
  );
  return outputs.flatMap(({ warnings }) => warnings);
}

/** Prints the warnings, then either the report or the summary for people. */
export function printReport<Report extends { warnings: string[] }>(
  options: CommonOptions,
  report: Report,
  summary: string[],
): void {
  for (const warning of report.warnings) console.error(`warning: ${warning}`);
  const written = (options.output ?? []).map((path) => `Wrote ${path}`);
  console.log(options.json ? JSON.stringify(report) : [...summary, ...written].join('\n'));
}

/** Runs `work` under a progress bar, if standard error is a terminal. */
export function withProgress<T>(work: (progress: Progress) => T): T {
  const draw = (text: string): void => {
    if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text}`);
  };
  try {
    return work((step, fraction) => draw(`[${'#'.repeat(Math.round(24 * fraction)).padEnd(24)}] ${step}`));
  } finally {
    draw('');
  }
}
