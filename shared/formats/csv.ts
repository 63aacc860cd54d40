import type { Warn } from '../core/errors';
import { faceNames } from '../document/part';
import type { Deviation } from '../fit/result';
import { vertexCount, type Mesh } from '../mesh/mesh';
import type { Export, Format, OutputFile } from './format';
import { pointBlocks } from './point-blocks';
import { csvField } from './text/names';
import { TextWriter } from './text/writer';
import { writable } from './writable';

export const csv: Format = { id: 'csv', label: 'Deviation or points (CSV)', extensions: ['csv'], write };

/** The deviation of every scan point if there is a fit or a comparison, and otherwise the points of the geometry. */
function write(name: string, content: Export, warn: Warn): OutputFile[] {
  const table = content.parts.some(({ fitted, deviations }) => fitted ?? deviations)
    ? deviationTable
    : pointTable;
  return [{ name, chunks: table(content, warn).finish() }];
}

/** A comparison has no (u, v), and leaves those columns empty. */
type Measured = { scan: Mesh; distances: Float64Array; names: string[] } & Partial<Deviation>;

function deviationTable({ parts }: Export, warn: Warn): TextWriter {
  const fits = writable(parts, 'deviations of fits', warn, (part): Measured | undefined => {
    const { fitted, mesh, deviations: distances } = part;
    if (mesh && distances) return { scan: mesh, distances, names: [csvField(part.name)] };
    return (
      fitted && {
        scan: fitted.scan,
        ...fitted.deviation,
        names: faceNames({ ...part, ...part.fitted }).map(csvField),
      }
    );
  });
  // With several surfaces, (u, v) means nothing without the name of one.
  const several = fits.flatMap(({ names }) => names).length > 1;
  const out = new TextWriter().line(`x,y,z,u,v,deviation${several ? ',surface' : ''}`);
  for (const { scan, distances, parameters, faces, names } of fits) {
    for (let i = 0; i < vertexCount(scan); i++) {
      out.numbers(scan.positions.subarray(3 * i, 3 * i + 3), ',').text(',');
      if (parameters) out.numbers(parameters.subarray(2 * i, 2 * i + 2), ',').text(',');
      else out.text(',,');
      out.number(distances[i]).line(several ? `,${names[faces?.[i] ?? 0]}` : '');
    }
  }
  return out;
}

function pointTable(content: Export, warn: Warn): TextWriter {
  const parts = pointBlocks(content, warn);
  const several = parts.length > 1;
  const out = new TextWriter().line(`x,y,z${several ? ',object' : ''}`);
  for (const { name, blocks } of parts) {
    const end = several ? `,${csvField(name)}` : '';
    for (const points of blocks) {
      for (let at = 0; at < points.length; at += 3) out.numbers(points.subarray(at, at + 3), ',').line(end);
    }
  }
  return out;
}
