import type { VNode } from 'preact';
import { clamp } from '../../../../shared/core/vector';
import { formatNumber } from '../../../../shared/core/words';
import { basisPlots } from '../../../../shared/formats/basis-plot';
import { scaleOf, type PlotAxis, type Frame } from '../../../../shared/formats/svg/plot';
import { PlotArea } from '../PlotArea';
import { basis, choice, movedKnots, showsValid } from './state';

/** A dragged knot joins another that is this many pixels away. */
const SNAP = 5;
const KEY_STEPS: Record<string, number> = {
  ArrowLeft: -0.01,
  ArrowDown: -0.01,
  ArrowRight: 0.01,
  ArrowUp: 0.01,
};

export function Plots(): VNode {
  const [functions, derivatives] = basisPlots(basis.value, showsValid.value);
  const movable = choice.value.family === 'bspline';
  return (
    <section class="lab-basis" aria-label="Basis functions">
      <PlotArea plot={functions} below={16}>
        {(frame) => movable && <Knots axis={functions.x} frame={frame} />}
      </PlotArea>
      <PlotArea plot={derivatives} />
    </section>
  );
}

/** A handle for each knot, save those that end the plotted range. */
function Knots({ axis, frame }: { axis: PlotAxis; frame: Frame }): VNode {
  const { knots, degree } = basis.value;
  const [low, high] = axis.range;
  const across = scaleOf(axis, frame.left, frame.right);
  const fixed = showsValid.value ? degree + 1 : 1;

  const grab = (event: PointerEvent, index: number): void => {
    const handle = event.currentTarget as SVGElement;
    const offset = event.clientX - across(knots[index]);
    handle.setPointerCapture(event.pointerId);
    handle.onlostpointercapture = () => (handle.onpointermove = null);
    handle.onpointermove = ({ clientX }) => {
      const pixel = clientX - offset;
      const near = knots.find((knot, i) => i !== index && Math.abs(across(knot) - pixel) <= SNAP);
      const t = near ?? low + ((high - low) * (pixel - frame.left)) / (frame.right - frame.left);
      movedKnots.value = knots.with(index, clamp(t, low, high)).sort();
    };
  };
  const nudge = (event: KeyboardEvent, index: number): void => {
    if (!(event.key in KEY_STEPS)) return;
    event.preventDefault();
    movedKnots.value = knots.with(
      index,
      clamp(knots[index] + KEY_STEPS[event.key], knots[index - 1], knots[index + 1]),
    );
  };

  return (
    <>
      {[...knots.keys()].slice(fixed, -fixed).map((index) => {
        const knot = knots[index];
        const repeats = knots.lastIndexOf(knot) - knots.indexOf(knot) + 1;
        return (
          <g
            key={index}
            class="knot"
            transform={`translate(${across(knot)} ${frame.bottom + 20})`}
            role="slider"
            tabindex={0}
            aria-label={`Knot ${index}`}
            aria-valuemin={low}
            aria-valuemax={high}
            aria-valuenow={knot}
            onPointerDown={(event) => grab(event, index)}
            onKeyDown={(event) => nudge(event, index)}
          >
            <title>{`Knot ${index} at ${formatNumber(knot)}`}</title>
            <line y1={frame.top - frame.bottom - 20} y2={-20} />
            <path d="M0 0l6 6v9h-12v-9z" />
            {repeats > 1 && <text y="13">{repeats}</text>}
          </g>
        );
      })}
    </>
  );
}
