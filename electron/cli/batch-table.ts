// The results of a batch as one table: in full for spreadsheets, and in short for people.
import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { sum } from '../../shared/core/statistics';
import { formatNumber, plural } from '../../shared/core/words';
import { csvField, oneLine } from '../../shared/formats/text/names';
import { onFile } from '../files/system-errors';
import { writeFiles } from '../files/write';
import type { FileOutcome } from './batch';
import type { FitReport } from './fit-file';

type Cell = string | number | boolean | null;

const COLUMNS = {
  vertices: ({ input }) => input.vertices,
  triangles: ({ input }) => input.triangles,
  units: ({ units }) => units,
  shape: ({ bodies }) => [...new Set(bodies.map(({ shape }) => shape))].join(' '),
  bodies: ({ bodies }) => bodies.length,
  faces: ({ bodies }) => sum(bodies.map(({ faces }) => faces)),
  area: ({ bodies }) => sum(bodies.map(({ area }) => area)),
  volume: ({ bodies }) =>
    bodies.some(({ volume }) => volume === null) ? null : sum(bodies.map(({ volume }) => volume ?? 0)),
  rms: ({ deviation }) => deviation.rms,
  mean: ({ deviation }) => deviation.mean,
  p99: ({ deviation }) => deviation.p99,
  max: ({ deviation }) => deviation.max,
  bulge: ({ bulge }) => bulge.max,
  tolerance: ({ tolerance }) => tolerance,
  toleranceMet: ({ toleranceMet }) => toleranceMet,
  sound: ({ sound }) => sound,
  warnings: ({ warnings }) => warnings.join(' '),
} satisfies Record<string, (report: FitReport) => Cell>;

export function writeSummary(path: string, outcomes: FileOutcome[], inputs: string[]): void {
  const rows = outcomes.map((outcome): Cell[] => [
    outcome.file,
    ...Object.values(COLUMNS).map((cellOf) => ('error' in outcome ? null : cellOf(outcome))),
    'error' in outcome ? outcome.error : null,
  ]);
  const field = (cell: Cell): string => (typeof cell === 'string' ? csvField(cell) : String(cell ?? ''));
  const lines = [['file', ...Object.keys(COLUMNS), 'error'], ...rows].map(
    (row) => `${row.map(field).join(',')}\n`,
  );
  onFile(path, () => mkdirSync(dirname(path), { recursive: true }));
  writeFiles([{ path, chunks: [new TextEncoder().encode(lines.join(''))] }], inputs);
}

export function describeBatch(outcomes: FileOutcome[]): string[] {
  const rows = [
    ['File', 'Shape', 'Faces', 'RMS', '99%', 'Maximum', 'Units', 'Tolerance', 'Verdict'],
    ...outcomes.map((outcome) => [
      oneLine(outcome.file),
      ...('error' in outcome ? ['failed'] : cellsOf(outcome)),
    ]),
  ];
  const widths = rows[0].map((_, k) => rows.reduce((most, row) => Math.max(most, row[k]?.length ?? 0), 0));
  const fitted = outcomes.filter((outcome) => !('error' in outcome));
  const unsound = fitted.filter((outcome) => 'sound' in outcome && !outcome.sound);
  return [
    ...rows.map((row) =>
      row
        .map((cell, k) => cell.padEnd(widths[k]))
        .join('  ')
        .trimEnd(),
    ),
    `Fitted ${fitted.length} of ${plural(outcomes.length, 'scan')}${unsound.length > 0 ? `; ${unsound.length} not sound` : ''}`,
  ];
}

function cellsOf(report: FitReport): string[] {
  const { deviation, units, toleranceMet, sound } = report;
  return [
    COLUMNS.shape(report),
    String(COLUMNS.faces(report)),
    ...[deviation.rms, deviation.p99, deviation.max].map((size) => formatNumber(size)),
    units,
    toleranceMet === null ? 'none' : toleranceMet ? 'met' : 'missed',
    sound ? 'sound' : 'not sound',
  ];
}
