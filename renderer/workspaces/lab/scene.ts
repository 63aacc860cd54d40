import { formatCount } from '../../../shared/core/words';
import { REACH, type LabPicture } from '../../../shared/interpolate/lab/picture';
import { roundedUp } from '../../inspect/specimens';
import type { ColorScale, Drawable, Scene } from '../../viewport/scene';
import { outcome } from './state';

/** The share of the radius at which the largest error is drawn, when magnified. */
const MAGNIFIED = 0.12;

/** The spline coloured by its error, the points that it passes through, and its control points. */
export function experimentScene(): Scene {
  if (!outcome.value) return { drawables: [] };
  const { setup, report, picture } = outcome.value;
  const { data, spline } = picture;
  const crowded = data.length / 3 > 1500;
  const size = crowded ? 2.5 : setup.shape === 'circle' ? 9 : 7;
  const points: Drawable = {
    kind: 'points',
    id: 'lab data',
    layer: 'data',
    positions: data,
    color: 'data',
    size,
    lift: 0.02,
  };
  if (!spline || !report.error) return { drawables: [points] };

  const { mesh, errors, control, segments } = spline;
  const largest = Math.max(report.error.max, Number.EPSILON);
  const limit = roundedUp(largest);
  const scale: ColorScale = { map: 'diverging', range: [-limit, limit] };
  // Framing the view should not chase a spline that has blown up, or the far control points of an open one.
  const shape = {
    id: 'lab shape',
    layer: 'geometry',
    scalars: { ...scale, values: errors },
    guide: largest > 1,
  } as const;
  const net = {
    layer: 'control',
    positions: control,
    color: 'control',
    guide: control.some((x) => Math.abs(x) > 3),
    lift: 0.01,
  } as const;
  const drawables: Drawable[] = [
    { ...net, kind: 'lines', id: 'lab polygon', segments, width: 1, opacity: crowded ? 0.25 : 0.8 },
    { ...net, kind: 'points', id: 'lab control', shape: 'square', size: crowded ? 2 : size - 2 },
    points,
  ];
  const hints = largest > REACH ? [`Drawn out to ${REACH} radii`] : [];
  if (setup.shape === 'sphere') drawables.unshift({ ...shape, kind: 'mesh', mesh });
  else {
    const line = { kind: 'lines', layer: 'geometry', positions: mesh.positions, guide: shape.guide } as const;
    const color = report.reliable ? 'ink' : 'warning';
    drawables.unshift(
      { ...line, id: 'lab outline', color, width: 5.5, lift: -0.05 },
      { ...line, ...shape, width: 3.5 },
    );
    const factor = Number((MAGNIFIED / largest).toPrecision(1));
    if (factor >= 3 && largest > 1e3 * Number.EPSILON) {
      drawables.unshift({
        ...line,
        id: 'lab magnified',
        positions: magnified(spline, factor),
        color: 'faint',
        width: 1,
        lift: -0.06,
      });
      hints.push(`Thin line: the error × ${factor < 1e6 ? formatCount(factor) : factor.toExponential()}`);
    }
  }
  return {
    drawables,
    legend: { ...scale, title: report.reliable ? 'Radius − 1' : 'Radius − 1 (not reliable)' },
    hint: hints[0],
  };
}

function magnified({ mesh, errors }: NonNullable<LabPicture['spline']>, factor: number): Float64Array {
  return mesh.positions.map((x, at) => {
    const error = errors[Math.floor(at / 3)];
    return (x * (1 + factor * error)) / (1 + error);
  });
}
