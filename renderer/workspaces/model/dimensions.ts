// The lengths and radii that are written beside lines, arcs and circles.
import { addScaled, angleAbout, normalize, type Vec3 } from '../../../shared/core/vector';
import { formatNumber } from '../../../shared/core/words';
import { circleAxes } from '../../../shared/construct/circle';
import { isRectangle, outlineSides, sideOf, type OutlineSide } from '../../../shared/document/outline';
import type { Shape } from '../../../shared/document/shape';
import type { Drawable } from '../../viewport/scene';
import { AXIS_NAMES } from './snapping';

/** More labels than this, or rows in the panel, could not be read. */
export const MOST_SIDES = 32;

/** Turning and stretching leave rounding where a round number was meant. */
export const rounded = (value: number): number => Number(value.toFixed(9)) + 0;

const figure = (value: number): string => formatNumber(value, 5);

export const describePoint = (point: Vec3): string =>
  point.map((value, axis) => `${AXIS_NAMES[axis]} ${formatNumber(rounded(value), 6)}`).join(' · ');

const sizeOf = ({ angle, chord, radius }: OutlineSide): string =>
  angle === 0 ? figure(chord) : `R${figure(radius)}`;

export function dimensionLabels(id: string, shape: Shape): Drawable[] {
  const label = (text: string, position: Vec3, k = 0): Drawable => ({
    kind: 'label',
    id: `dimension ${id} ${k}`,
    layer: 'control',
    only: 'flat',
    guide: true,
    text,
    position,
  });
  if (shape.type === 'circle') {
    const [x, y] = circleAxes(shape);
    const aslant = addScaled(x, y, Math.sign(y[0] + y[1] + y[2]));
    return [label(`Ø${figure(2 * shape.radius)}`, addScaled(shape.centre, normalize(aslant), shape.radius))];
  }
  if (shape.type !== 'outline' || shape.points.length > MOST_SIDES) return [];
  const sides = outlineSides(shape).slice(0, isRectangle(shape) ? 2 : undefined);
  return sides.map((side, k) => label(sizeOf(side), side.at(0.5), k));
}

/** The size of what the next click would add, as it could be typed. */
export function describeStep(shape: Shape): string | undefined {
  if (shape.type === 'circle') return `R${figure(shape.radius)}`;
  if (shape.type !== 'outline' || shape.points.length < 2) return undefined;
  if (shape.closed) return [0, 1].map((k) => sizeOf(sideOf(shape, k))).join(' × ');
  const side = sideOf(shape, shape.points.length - 2);
  const turn = angleAbout(normalize(shape.normal), circleAxes(shape)[0], side.tangent(0));
  return side.angle === 0
    ? `${sizeOf(side)} < ${formatNumber(rounded((180 * turn) / Math.PI), 4)}°`
    : sizeOf(side);
}
