import { basename } from 'node:path';
import type { Command } from 'commander';
import { plural } from '../../shared/core/words';
import { documentFrom, exportOf } from '../../shared/formats/contents';
import type { Export } from '../../shared/formats/format';
import { stemOf, type Opened } from '../../shared/formats/table';
import { defineCommand, printReport, writeOutputs, type CommonOptions } from './common';
import { addTransferOptions, openInput, type TransferOptions } from './transfer';

type ConvertOptions = CommonOptions & TransferOptions;

export function addConvertCommand(program: Command): void {
  const command = defineCommand(
    program,
    'convert <file>',
    'Write anything that Knotwork opens in other formats',
    'knotwork convert resources/examples/vase.knot -o vase.stl -o vase.step',
  );
  addTransferOptions(command, "each object's own steps").action(
    async (path: string, options: ConvertOptions) => {
      const { opened, content, warnings } = await convert(path, options);
      const objects = content.parts.map(({ name }) => ({ name }));
      printReport(options, { format: opened.format, objects, warnings }, [
        `Read ${plural(objects.length, 'object')} from ${path}`,
      ]);
    },
  );
}

/** Reads a file, builds all that it holds, and writes that to every `-o` file. */
export async function convert(
  path: string,
  options: ConvertOptions,
): Promise<{ opened: Opened; content: Export; warnings: string[] }> {
  const { columns, table, chord, samples, colors } = options;
  const opened = await openInput(path, { columns, table, chord });
  const warnings = [...opened.warnings];
  const document = documentFrom(opened, stemOf(basename(path)));
  const content = {
    ...exportOf(
      { ...document, units: options.units ?? document.units },
      { chord, warn: (sentence) => warnings.push(sentence) },
    ),
    samples,
    colors,
  };
  warnings.push(...writeOutputs(options.output, content, opened.inputs));
  return { opened, content, warnings };
}
