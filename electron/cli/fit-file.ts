// One scan, from its file to its outputs and its report.
import { mkdirSync } from 'node:fs';
import { basename } from 'node:path';
import type { Primitive } from '../../shared/brep/primitive';
import { boundsOf, diagonalOf } from '../../shared/core/bounds';
import { concerning } from '../../shared/core/errors';
import type { Progress } from '../../shared/core/progress';
import { inUnits, withUnit } from '../../shared/core/sentences';
import type { DeviationSummary } from '../../shared/core/statistics';
import type { Units } from '../../shared/core/units';
import { formatCount, formatLength, plural } from '../../shared/core/words';
import { fitDocument } from '../../shared/document/create';
import { EMPTY_DOCUMENT } from '../../shared/document/document';
import { faceNames } from '../../shared/document/part';
import { fitScan } from '../../shared/fit/fit';
import {
  describeDiameter,
  describeKind,
  inventoryOf,
  type Inventory,
} from '../../shared/fit/machined/inventory';
import { isOneSurface, type FitOptions, type FitShape } from '../../shared/fit/options';
import type { Fit } from '../../shared/fit/result';
import {
  describeBodies,
  describeSoundness,
  describeSurfaces,
  describeTolerance,
} from '../../shared/fit/verify/words';
import { exportOf, scanOf, unitsOf } from '../../shared/formats/contents';
import { triangleCount, vertexCount } from '../../shared/mesh/mesh';
import { distinctNetSize } from '../../shared/spline/surface';
import type { BodyMesh } from '../../shared/tessellate/body';
import { onFile } from '../files/system-errors';
import { writeOutputs, type CommonOptions } from './common';
import { closeFit, exportedSolid, wallReport } from './fit-solid';
import { openInput, type TransferOptions } from './transfer';

export interface FitArguments extends CommonOptions, TransferOptions, Partial<FitOptions> {
  cap?: boolean;
  thicken?: number;
}

/** Plain data, which another process can be sent. */
export interface FitTask {
  path: string;
  name: string;
  args: FitArguments;
  options: FitOptions;
  /** To be made before anything is written. */
  folders: string[];
  /** The scans of the whole batch, which no output may replace. */
  others: string[];
}

/** The fields of the report that a batch's table reads. */
export interface FitReport extends Pick<Fit, 'bulge' | 'tolerance' | 'toleranceMet' | 'sound' | 'warnings'> {
  input: { vertices: number; triangles: number };
  units: Units;
  bodies: { shape: FitShape; faces: number; area: number; volume: number | null }[];
  deviation: DeviationSummary;
}

/** `watched` runs the fit, and may show its progress. `lines` are the summary for people. */
export async function fitFile(
  { path, name, args, options, folders, others }: FitTask,
  watched: <T>(work: (progress?: Progress) => T) => T = (work) => work(),
): Promise<{ report: FitReport; lines: string[] }> {
  const { output, samples, chord, columns, table, colors } = args;
  const opened = await openInput(path, { columns, table });
  const units = args.units ?? unitsOf(opened) ?? EMPTY_DOCUMENT.units;
  const scan = concerning(basename(path), () => scanOf(opened));
  const run = <T>(work: (progress?: Progress) => T): T =>
    concerning(basename(path), () => inUnits(units, () => watched(work)));
  let bodyMesh: BodyMesh | undefined;
  const result = run((progress) => fitScan(scan, options, { progress, meshed: (mesh) => (bodyMesh = mesh) }));

  const fitted = fitDocument(name, scan, options, result, units);
  const { document, solid } = run((progress) => closeFit(fitted, args, progress));

  const { parts, ...rest } = exportOf(document, { chord });
  const content = {
    ...rest,
    parts: parts.map((part) => (part.body === result.body ? { ...part, bodyMesh } : part)),
    samples,
    colors,
  };
  for (const folder of folders) onFile(folder, () => mkdirSync(folder, { recursive: true }));
  const written = writeOutputs(output, content, [...opened.inputs, ...others]);
  const findings = [...result.warnings, ...(solid?.warnings ?? [])].map((each) => withUnit(each, units));
  const warnings = [...opened.warnings, ...findings, ...written];
  const { faces, deviation, tolerance, toleranceMet, outliers, bulge } = result;
  const exported = solid ? exportedSolid(result, solid) : result;
  const { sound, faults } = exported;
  const input = {
    vertices: vertexCount(scan),
    triangles: opened.kind === 'scan' ? opened.triangles : triangleCount(scan),
  };
  const names = faceNames({ name, faces: exported.faces });
  const surfaces = exported.faces.map(({ shape, surface, primitive }, i) => ({
    name: names[i],
    shape,
    ...kindOf(primitive),
    degree: surface.degree,
    control: distinctNetSize(surface),
  }));
  const bodies = exported.bodies.map(({ surfaces: own, area, volume }, i, all) => ({
    name: all.length > 1 ? `${name} ${i + 1}` : name,
    shape: exported.faces[own[0]].shape,
    faces: own.length,
    closed: volume !== null,
    area,
    volume,
  }));
  const inventory = inventoryOf(result);
  const report = {
    input,
    units: content.units,
    surfaces,
    bodies,
    ...inventory,
    deviation: deviation.summary,
    bulge,
    tolerance,
    toleranceMet,
    sound,
    faults,
    ...(solid && args.thicken && { wall: wallReport(solid, args.thicken) }),
    outliers: outliers.length,
    warnings,
  };

  const size = diagonalOf(boundsOf(scan.positions));
  const measure = (length: number): string => formatLength(length, content.units, size);
  const { rms, p99, max } = deviation.summary;
  const lines = [
    `${basename(path)}: ${plural(input.vertices, 'point')}, ${plural(input.triangles, 'triangle')}`,
    ...(!solid && faces.every(({ shape }) => isOneSurface(shape))
      ? surfaces.map(
          (each) =>
            `${each.name}: ${each.shape}, degree ${each.degree.join(' × ')}, ` +
            `${each.control.map(formatCount).join(' × ')} control points`,
        )
      : [`${name}: ${describeSurfaces(faces)}`]),
    ...(inventory ? inventoryLines(inventory, content.units) : []),
    `Deviation: RMS ${measure(rms)}, 99% within ${measure(p99)}, maximum ${measure(max)}`,
    `Bulge: 99% within ${measure(bulge.p99)}, maximum ${measure(bulge.max)}`,
    ...(tolerance === null ? [] : [`Tolerance ${measure(tolerance)}: ${describeTolerance(exported)}`]),
    `${describeSoundness(exported)}; ${describeBodies(exported, content.units)}`,
  ];
  return { report, lines };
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
