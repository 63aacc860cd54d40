import type { VNode } from 'preact';
import type { DeviationSummary } from '../../shared/core/statistics';
import { formatNumber } from '../../shared/core/words';
import { histogramOf, histogramSvg } from '../../shared/formats/histogram';
import { doc } from '../app/store';
import { memoized } from './derived';

interface Props {
  deviation: { distances: Float64Array; summary: DeviationSummary };
  /** The greatest, if it is known yet. */
  bulge?: number;
  /** Half the width of the colour scale. */
  limit: number;
  /** The scan's diagonal. */
  size: number;
  /** Newer figures are on their way. */
  stale: boolean;
}

const chartOf = memoized((distances: Float64Array, limit: number) =>
  histogramSvg(histogramOf(distances, limit), limit),
);

/** The histogram and the table in the strip under the viewport. */
export function DeviationFigures({ deviation, bulge, limit, size, stale }: Props): VNode {
  const { rms, p99, max } = deviation.summary;
  const rows = [
    ['RMS', rms],
    ['99th percentile', p99],
    ['Maximum', max],
    ['Bulge', bulge, 'The farthest that the model lies from the scan'],
  ] as const;
  return (
    <div class="results-figures" aria-busy={stale}>
      <div class="histogram" dangerouslySetInnerHTML={{ __html: chartOf(deviation.distances, limit) }} />
      <table>
        <thead>
          <tr>
            <th scope="col">Deviation</th>
            <th scope="col">{doc.value.units}</th>
            <th scope="col" title="Of the diagonal of the scan's bounding box">
              % of size
            </th>
          </tr>
        </thead>
        <tbody>
          {rows.map(([name, value, title]) => (
            <tr>
              <th scope="row" title={title}>
                {name}
              </th>
              <td>{value === undefined ? '…' : formatNumber(value)}</td>
              <td>{value === undefined ? '…' : formatNumber((100 * value) / size, 2)}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
