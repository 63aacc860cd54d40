import { basename } from 'node:path';
import { Option, type Command } from 'commander';
import { meshOfCloud } from '../../shared/cloud/reconstruct';
import { concerning, type Warn } from '../../shared/core/errors';
import { reflection } from '../../shared/core/transform';
import { MILLIMETRES, UNITS, type Units } from '../../shared/core/units';
import { plural } from '../../shared/core/words';
import { documentAlignment } from '../../shared/document/align';
import { cropDocument } from '../../shared/document/crop';
import type { KnotDocument, ScanObject } from '../../shared/document/document';
import { objectsOfKind, updateObject } from '../../shared/document/edit';
import { convertUnits, moveDocument } from '../../shared/document/move';
import { documentFrom, exportOf } from '../../shared/formats/contents';
import type { Export } from '../../shared/formats/format';
import { stemOf, type Opened } from '../../shared/formats/table';
import type { CuttingPlane } from '../../shared/mesh/section';
import { parsePlane, repeatable } from './arguments';
import { defineCommand, printReport, writeOutputs, type CommonOptions } from './common';
import { addTransferOptions, openInput, type TransferOptions } from './transfer';

interface ConvertOptions extends CommonOptions, TransferOptions {
  mesh?: boolean;
  toUnits?: Units;
  align?: boolean;
  mirror?: CuttingPlane;
  crop?: CuttingPlane[];
}

export function addConvertCommand(program: Command): void {
  const command = defineCommand(
    program,
    'convert <file>',
    'Write anything that Knotwork opens in other formats',
    'knotwork convert resources/examples/vase.knot -o vase.stl -o vase.step',
  );
  command
    .option('--mesh', 'make a mesh of each point cloud')
    .addOption(new Option('--to-units <unit>', 'scale to this unit').choices(UNITS))
    .option('--align', 'then centre it, and turn it onto the axes: on its flat base, or with z the longest')
    .option('--mirror <plane>', 'then mirror it in a plane: x=0, or X,Y,Z=D', parsePlane)
    .option(
      '--crop <plane>',
      "then keep the side that a plane's direction points to; may be repeated",
      repeatable(parsePlane),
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
  const warn: Warn = (sentence) => warnings.push(sentence);
  const read = documentFrom(opened, stemOf(basename(path)));
  const labelled = { ...read, units: options.units ?? read.units };
  // The chord is given in the input's unit, in which a CAD file has been meshed by now.
  const scaledChord =
    chord && (chord * MILLIMETRES[labelled.units]) / MILLIMETRES[options.toUnits ?? labelled.units];
  const document = changed(labelled, { ...options, chord: scaledChord }, warn);
  const content = {
    ...exportOf(document, { chord: scaledChord, warn }),
    samples,
    colors,
  };
  warnings.push(...writeOutputs(options.output, content, opened.inputs));
  return { opened, content, warnings };
}

/** The steps come in the order of the help, and each plane is in the coordinates that the steps before it leave. */
function changed(
  read: KnotDocument,
  { mesh, toUnits, align, mirror, crop, chord }: ConvertOptions,
  warn: Warn,
): KnotDocument {
  let document = mesh ? withCloudsMeshed(read, warn) : read;
  if (toUnits) document = convertUnits(document, toUnits);
  if (align) document = { ...moveDocument(document, documentAlignment(document)), view: { up: 'z' } };
  if (mirror) document = moveDocument(document, reflection(mirror));
  return crop ? cropDocument(document, crop, warn, chord) : document;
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
