import type { VNode } from 'preact';
import { clamp } from '../../../shared/core/vector';
import { capitalized } from '../../../shared/core/words';
import { lineColor, scaleOf, type PlotAxis, type Frame, type Plot } from '../../../shared/formats/svg/plot';
import type { Study } from '../../../shared/interpolate/lab/study';
import { SPLINE_TYPES } from '../../../shared/interpolate/options';
import { Segmented } from '../../ui/fields';
import { PlotArea } from './PlotArea';
import { against, outcome, study, studyIsStale } from './state';

const AXES: Record<Study['against'], PlotAxis> = {
  points: { range: [4, 100], ticks: [4, 6, 10, 20, 50, 100], log: true },
  degree: { range: [1, 20], ticks: [1, 3, 5, 7, 10, 15, 20] },
};

/** Open is dashed, since it gives the same shape as clamped and would hide it. */
const DASHES = { clamped: undefined, open: '5 5', closed: undefined };

/** The largest error against the number of points or the degree, for each type. */
export function Chart(): VNode {
  const shown = study.value;
  const plot = plotOf(shown);
  const choices = [
    { value: 'points', label: 'Points' },
    { value: 'degree', label: 'Degree' },
  ] as const;
  return (
    <section class="lab-chart" aria-label="Error chart" aria-busy={studyIsStale.value}>
      <PlotArea plot={plot}>{(frame) => shown && <Marks shown={shown} plot={plot} frame={frame} />}</PlotArea>
      <div class="chart-key">
        <Segmented
          label="Chart against"
          value={against.value}
          options={choices}
          onChange={(value) => (against.value = value)}
        />
        <ul>
          {SPLINE_TYPES.map((type, i) => (
            <li>
              <svg aria-hidden>
                <path d="M0 6h16" stroke={lineColor(i)} stroke-width="2" stroke-dasharray={DASHES[type]} />
              </svg>
              {capitalized(type)}
            </li>
          ))}
          <li>
            <svg aria-hidden>
              <Cross x={8} y={6} />
            </svg>
            Not reliable
          </li>
          <li>
            <svg aria-hidden>
              <circle class="present" cx="8" cy="6" r="4.5" />
            </svg>
            Shown above
          </li>
        </ul>
      </div>
    </section>
  );
}

function plotOf(shown?: Study): Plot {
  const { series = [], values = [], against: varied = against.value } = shown ?? {};
  const powers = series.flatMap(({ errors }) => errors.filter((error) => error > 0).map(Math.log10));
  // Whole multiples of four decades keep the axis still while a control moves.
  const low = clamp(4 * Math.floor(Math.min(-4, ...powers) / 4), -16, -4);
  const high = clamp(4 * Math.ceil(Math.max(0, ...powers) / 4), 0, 8);
  const step = Math.min(4, 2 ** Math.ceil(Math.log2((high - low) / 4)));
  const ticks = Array.from({ length: (high - low) / step + 1 }, (_, k) => Number(`1e${low + step * k}`));
  return {
    title: `Largest error by ${varied}`,
    x: AXES[varied],
    y: { range: [10 ** low, 10 ** high], ticks, log: true },
    lines: series.map(({ type, errors }, i) => ({
      xs: values,
      ys: errors,
      color: lineColor(i),
      dashes: DASHES[type],
    })),
  };
}

/** A cross on each result that is not reliable, along the top where there is none at all, and a ring on the present one. */
function Marks({ shown, plot, frame }: { shown: Study; plot: Plot; frame: Frame }): VNode {
  const across = scaleOf(plot.x, frame.left, frame.right);
  const up = scaleOf(plot.y, frame.bottom, frame.top);
  const present = outcome.value;
  const value = present?.setup[shown.against][0] ?? NaN;
  const onChart = value >= plot.x.range[0] && value <= plot.x.range[1];
  return (
    <>
      {shown.series.flatMap(({ errors, reliable }) =>
        errors.map(
          (error, k) => !reliable[k] && <Cross x={across(shown.values[k])} y={up(error || Infinity)} />,
        ),
      )}
      {onChart && present?.report.error && (
        <circle class="present" cx={across(value)} cy={up(present.report.error.max)} r="4.5" />
      )}
    </>
  );
}

function Cross({ x, y }: { x: number; y: number }): VNode {
  return <path class="unreliable" d={`M${x - 3} ${y - 3}l6 6m0-6l-6 6`} />;
}
