import { basename } from 'node:path';
import type { Command } from 'commander';
import { concerning, type Warn } from '../../shared/core/errors';
import { rowsOfTransform, type Transform } from '../../shared/core/transform';
import type { Units } from '../../shared/core/units';
import { formatLength, formatNumber, plural } from '../../shared/core/words';
import { finePart, partsOf } from '../../shared/document/derive';
import type { KnotDocument } from '../../shared/document/document';
import { addObject, findObject } from '../../shared/document/edit';
import { convertUnits, moveObjects } from '../../shared/document/move';
import { compareScan, type ComparisonOptions } from '../../shared/fit/compare/compare';
import { completeOptions } from '../../shared/fit/options';
import { sizeOfScan } from '../../shared/fit/parts';
import { documentFrom, scanOf, unitsOf } from '../../shared/formats/contents';
import { stemOf } from '../../shared/formats/table';
import { triangleCount, vertexCount } from '../../shared/mesh/mesh';
import { parseShare, parseTolerance } from './arguments';
import { defineCommand, printReport, withProgress, writeOutputs, type CommonOptions } from './common';
import { addTableOptions, openInput, type TableOptions } from './transfer';

interface CompareArguments extends CommonOptions, TableOptions, Partial<ComparisonOptions> {
  register?: boolean;
}

export function addCompareCommand(program: Command): void {
  const command = defineCommand(
    program,
    'compare <scan> <reference>',
    'Measure the deviation of a scan from a mesh, a document or a STEP file',
    'knotwork compare resources/examples/molar.stl resources/examples/molar.stl --register -o deviation.ply',
  )
    .option('--register', 'first move the scan rigidly onto the reference, from any position')
    .option(
      '--tolerance <length|percent%>',
      "the deviation that is allowed (default: 0.1% of the scan's diagonal)",
      parseTolerance,
    )
    .option(
      '--within <percent>',
      'the share of points that the tolerance must hold for (default: 99)',
      parseShare,
    );
  addTableOptions(command).action(compare);
}

async function compare(path: string, referencePath: string, args: CompareArguments): Promise<void> {
  const { columns, table, register } = args;
  const { tolerance, within } = completeOptions({ tolerance: args.tolerance, within: args.within });
  const opened = await openInput(path, { columns, table });
  const other = await openInput(referencePath, { table });
  const scan = concerning(basename(path), () => scanOf(opened));
  const warnings = [
    ...opened.warnings,
    ...other.warnings.map((sentence) => `${basename(referencePath)}: ${sentence}`),
  ];
  const warn: Warn = (sentence) => warnings.push(sentence);

  // A file that states no unit is taken to be in the other's.
  const units = args.units ?? unitsOf(opened) ?? unitsOf(other) ?? 'mm';
  const read = { ...documentFrom(other, stemOf(basename(referencePath))), units: unitsOf(other) ?? units };
  if (read.units !== units) warn(`The reference is in ${read.units}, and was converted to ${units}.`);
  const reference = convertUnits(read, units);
  const parts = concerning(basename(referencePath), () =>
    partsOf(reference, { warn }).filter(({ mesh, faces }) => mesh ?? faces),
  );
  const { deviation, bulge, transform, ...verdict } = concerning(basename(referencePath), () => {
    const fine = parts.flatMap((part) => finePart(part) ?? []);
    return withProgress((progress) => compareScan(scan, fine, { tolerance, within, register }, progress));
  });

  const name = stemOf(basename(path));
  const added = addObject(reference, { kind: 'scan', name, mesh: scan, source: basename(path) });
  let document: KnotDocument = transform
    ? moveObjects(added.document, [added.id], transform)
    : added.document;
  const only = parts.length === 1 && reference.objects.findLast((object) => object.name === parts[0].name);
  if (only) {
    const comparison = {
      name: `${name} against ${only.name}`,
      scan: added.id,
      reference: only.id,
      tolerance,
      within,
    };
    ({ document } = addObject(document, { kind: 'comparison', ...comparison }));
  }
  const measured = {
    name,
    mesh: findObject(document, added.id, 'scan')!.mesh,
    deviations: deviation.distances,
  };
  warnings.push(...verdict.warnings);
  warnings.push(
    ...writeOutputs(args.output, { units, parts: [measured], document }, [...opened.inputs, ...other.inputs]),
  );

  const input = {
    vertices: vertexCount(scan),
    triangles: opened.kind === 'scan' ? opened.triangles : triangleCount(scan),
  };
  const size = sizeOfScan(scan);
  const measure = (length: number): string => formatLength(length, units, size);
  const { rms, p99, max } = deviation.summary;
  const report = {
    input,
    units,
    ...(transform && { transform: rowsOfTransform(transform) }),
    deviation: deviation.summary,
    bulge,
    ...verdict,
    warnings,
  };
  printReport(args, report, [
    `${basename(path)}: ${plural(input.vertices, 'point')}, against ${basename(referencePath)}`,
    ...(transform ? [describeMotion(transform, units)] : []),
    `Deviation: RMS ${measure(rms)}, 99% within ${measure(p99)}, maximum ${measure(max)}`,
    `Back to the scan: 99% within ${measure(bulge.p99)}, maximum ${measure(bulge.max)}`,
    `Tolerance ${measure(verdict.tolerance)}: ${verdict.toleranceMet ? 'met' : 'not met'}`,
  ]);
  if (args.tolerance && !verdict.toleranceMet) process.exitCode = 3;
}

function describeMotion({ x, y, z, origin }: Transform, units: Units): string {
  const sine = Math.hypot(y[2] - z[1], z[0] - x[2], x[1] - y[0]);
  const degrees = (180 * Math.atan2(sine, x[0] + y[1] + z[2] - 1)) / Math.PI;
  return `Registered: turned by ${formatNumber(degrees, 4)}°, then moved by (${origin.map((each) => formatNumber(each, 5)).join(', ')}) ${units}`;
}
