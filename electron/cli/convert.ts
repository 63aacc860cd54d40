import { basename } from 'node:path';
import type { Command } from 'commander';
import { meshOfCloud } from '../../shared/cloud/reconstruct';
import { concerning, type Warn } from '../../shared/core/errors';
import { plural } from '../../shared/core/words';
import type { KnotDocument, ScanObject } from '../../shared/document/document';
import { objectsOfKind, updateObject } from '../../shared/document/edit';
import { documentFrom, exportOf } from '../../shared/formats/contents';
import type { Export } from '../../shared/formats/format';
import { stemOf, type Opened } from '../../shared/formats/table';
import { defineCommand, printReport, writeOutputs, type CommonOptions } from './common';
import { addTransferOptions, openInput, type TransferOptions } from './transfer';

type ConvertOptions = CommonOptions & TransferOptions & { mesh?: boolean };

export function addConvertCommand(program: Command): void {
  const command = defineCommand(
    program,
    'convert <file>',
    'Write anything that Knotwork opens in other formats',
    'knotwork convert resources/examples/vase.knot -o vase.stl -o vase.step',
  );
  command.option('--mesh', 'make a mesh of each point cloud');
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
  const warn: Warn = (sentence) => warnings.push(sentence);
  const read = documentFrom(opened, stemOf(basename(path)));
  const document = options.mesh ? withCloudsMeshed(read, warn) : read;
  const content = {
    ...exportOf({ ...document, units: options.units ?? document.units }, { chord, warn }),
    samples,
    colors,
  };
  warnings.push(...writeOutputs(options.output, content, opened.inputs));
  return { opened, content, warnings };
}

/** A cloud that has a fit stays, since the fit's deviation is that of its points. */
function withCloudsMeshed(document: KnotDocument, warn: Warn): KnotDocument {
  const fitted = new Set(objectsOfKind(document, 'fit').map(({ scan }) => scan));
  const clouds = objectsOfKind(document, 'scan').filter(
    ({ id, mesh }) => mesh.triangles.length === 0 && !fitted.has(id),
  );
  if (clouds.length === 0) warn('Nothing was meshed: the file holds no point cloud, or only fitted ones.');
  return clouds.reduce((meshed, cloud) => {
    const { mesh, warnings } = concerning(cloud.name, () => meshOfCloud(cloud.mesh));
    warnings.forEach(warn);
    return updateObject<ScanObject>(meshed, cloud.id, { mesh });
  }, document);
}
