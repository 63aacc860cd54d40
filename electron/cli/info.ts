import type { Command } from 'commander';
import { formatCount, formatNumber, plural } from '../../shared/core/words';
import { describeObjects, summarizeParts, type ObjectSummary } from '../../shared/document/summary';
import { unitsOf } from '../../shared/formats/contents';
import { defineCommand, printReport, type CommonOptions } from './common';
import { addTableOptions } from './transfer';
import { oneLine } from '../../shared/formats/text/names';
import { convert } from './convert';

export function addInfoCommand(program: Command): void {
  const command = defineCommand(
    program,
    'info <file>',
    'Tell what a file holds: its size, its pieces and rims, and its objects',
    'knotwork info resources/examples/star-knot.knot',
  );
  addTableOptions(command).action(async (path: string, options: CommonOptions) => {
    const { opened, content, warnings } = await convert(path, options);
    const report = {
      format: opened.format,
      ...summarizeParts(content.parts),
      ...(opened.kind === 'scan' && { triangles: opened.triangles }),
      ...(opened.kind === 'points' && opened.grid && { grid: opened.grid }),
      ...(unitsOf(opened) && { units: content.units }),
      ...(opened.kind === 'document' && {
        objects: describeObjects(opened.document),
      }),
      warnings,
    };
    const { bounds, objects = [] } = report;
    const sides = bounds?.max.map((high, axis) => formatNumber(high - bounds.min[axis], 5));
    printReport(options, report, [
      `Format          ${report.format}`,
      `Vertices        ${formatCount(report.vertices)}`,
      `Triangles       ${formatCount(report.triangles)}`,
      ...(report.grid ? [`Grid            ${report.grid.join(' × ')}`] : []),
      ...(sides ? [`Size            ${sides.join(' × ')} ${content.units}`] : []),
      `Components      ${formatCount(report.components)}`,
      `Boundary loops  ${formatCount(report.boundaryLoops)}`,
      ...(objects.length > 0 ? [`${plural(objects.length, 'object')}:`, ...objects.map(lineOf)] : []),
    ]);
  });
}

function lineOf({ kind, name, closed, seamTwist = 0 }: ObjectSummary): string {
  const seam = closed
    ? ` (closed; ${seamTwist.toFixed(2).replace('-0.00', '0.00')}° spread along its path)`
    : '';
  return `  ${kind.padEnd(12)}${oneLine(name)}${seam}`;
}
