import { basename } from 'node:path';
import { Option, type Command } from 'commander';
import type { Primitive } from '../../shared/brep/primitive';
import { boundsOf, diagonalOf } from '../../shared/core/bounds';
import { concerning, KnotworkError } from '../../shared/core/errors';
import { checkLimit } from '../../shared/core/limits';
import type { Units } from '../../shared/core/units';
import { formatCount, formatLength, plural } from '../../shared/core/words';
import { fitDocument } from '../../shared/document/create';
import { faceNames } from '../../shared/document/part';
import { fitScan } from '../../shared/fit/fit';
import {
  describeDiameter,
  describeKind,
  inventoryOf,
  type Inventory,
} from '../../shared/fit/machined/inventory';
import {
  asksOneSurface,
  completeOptions,
  FIT_SHAPES,
  isOneSurface,
  KNOT_RULES,
  type FitOptions,
} from '../../shared/fit/options';
import {
  describeBodies,
  describeSoundness,
  describeSurfaces,
  describeTolerance,
} from '../../shared/fit/verify/words';
import { exportOf, scanOf, unitsOf } from '../../shared/formats/contents';
import { stemOf } from '../../shared/formats/table';
import { triangleCount, vertexCount } from '../../shared/mesh/mesh';
import { distinctNetSize } from '../../shared/spline/surface';
import {
  parseDirection,
  parseNonNegative,
  parseShare,
  parseTolerance,
  wholeNumber,
  wholePair,
} from './arguments';
import { defineCommand, printReport, withProgress, writeOutputs, type CommonOptions } from './common';
import { addTransferOptions, openInput, type TransferOptions } from './transfer';

interface FitArguments extends CommonOptions, TransferOptions, Partial<FitOptions> {}

export function addFitCommand(program: Command): void {
  const command = defineCommand(
    program,
    'fit <scan>',
    'Fit a spline surface to a scan or a point cloud',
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
    .option('--no-trim', 'export the whole surface, not only the part over the scan');
  addTransferOptions(command, '0.04% of the diagonal').action(fit);
}

async function fit(path: string, args: FitArguments): Promise<void> {
  const { output, samples, chord, columns, table, colors } = args;
  const options = fitOptionsOf(args);
  if (samples) checkLimit('samples', samples[0] * samples[1]);
  const opened = await openInput(path, { columns, table });
  const name = stemOf(basename(path));
  const units = args.units ?? unitsOf(opened);
  const scan = concerning(basename(path), () => scanOf(opened));
  const result = concerning(basename(path), () =>
    withProgress((progress) => fitScan(scan, options, { progress })),
  );

  const content = {
    ...exportOf(fitDocument(name, scan, options, result, units), { chord }),
    samples,
    colors,
  };
  const warnings = [...opened.warnings, ...result.warnings, ...writeOutputs(output, content, opened.inputs)];
  const { faces, deviation, tolerance, toleranceMet, outliers, bulge, sound, faults } = result;
  const input = {
    vertices: vertexCount(scan),
    triangles: opened.kind === 'scan' ? opened.triangles : triangleCount(scan),
  };
  const names = faceNames({ name, faces });
  const surfaces = faces.map(({ shape, surface, primitive }, i) => ({
    name: names[i],
    shape,
    ...kindOf(primitive),
    degree: surface.degree,
    control: distinctNetSize(surface),
  }));
  const bodies = result.bodies.map(({ surfaces: own, area, volume }, i, all) => ({
    name: all.length > 1 ? `${name} ${i + 1}` : name,
    shape: faces[own[0]].shape,
    faces: own.length,
    closed: volume !== null,
    area,
    volume,
  }));
  const inventory = inventoryOf(result);
  const report = {
    input,
    surfaces,
    bodies,
    ...inventory,
    deviation: deviation.summary,
    bulge,
    tolerance,
    toleranceMet,
    sound,
    faults,
    outliers: outliers.length,
    warnings,
  };

  const size = diagonalOf(boundsOf(scan.positions));
  const measure = (length: number): string => formatLength(length, content.units, size);
  const { rms, p99, max } = deviation.summary;
  printReport(args, report, [
    `${basename(path)}: ${plural(input.vertices, 'point')}, ${plural(input.triangles, 'triangle')}`,
    ...(faces.every(({ shape }) => isOneSurface(shape))
      ? surfaces.map(
          (each) =>
            `${each.name}: ${each.shape}, degree ${each.degree.join(' × ')}, ` +
            `${each.control.map(formatCount).join(' × ')} control points`,
        )
      : [`${name}: ${describeSurfaces(faces)}`]),
    ...(inventory ? inventoryLines(inventory, content.units) : []),
    `Deviation: RMS ${measure(rms)}, 99% within ${measure(p99)}, maximum ${measure(max)}`,
    `Bulge: 99% within ${measure(bulge.p99)}, maximum ${measure(bulge.max)}`,
    ...(tolerance === null ? [] : [`Tolerance ${measure(tolerance)}: ${describeTolerance(result)}`]),
    `${describeSoundness(result)}; ${describeBodies(result, content.units)}`,
  ]);
  if (args.tolerance && !toleranceMet) process.exitCode = 3;
}

function inventoryLines({ kinds, holes }: Inventory, units: Units): string[] {
  const shares = kinds.map(describeKind).map(([faces, share]) => `${faces} (${share})`);
  const sizes = holes.map((size) => `${size.count} × ${describeDiameter(size, units)}`);
  return [`Faces: ${shares.join(', ')}`, ...(holes.length > 0 ? [`Holes: ${sizes.join(', ')}`] : [])];
}

/** A surface's kind, with the fields of its primitive. Angles are in degrees, as in every report. */
function kindOf(primitive?: Primitive): Primitive | { kind: 'spline' } {
  if (primitive?.kind === 'cone') return { ...primitive, angle: (180 * primitive.angle) / Math.PI };
  return primitive ?? { kind: 'spline' };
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
