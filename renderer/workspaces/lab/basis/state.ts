import { batch, computed, signal } from '@preact/signals';
import { flattenPoints, type Vec3 } from '../../../../shared/core/vector';
import {
  bernsteinBasis,
  uniformBasis,
  validRange,
  type LabBasis,
} from '../../../../shared/interpolate/lab/basis';
import type { Curve } from '../../../../shared/spline/curve';
import { controlCount } from '../../../../shared/spline/knots';

export interface BasisChoice {
  family: 'bezier' | 'bspline';
  /** A Bézier basis takes its count from its degree. */
  count: number;
  degree: number;
}

export const DEFAULT_BASIS: BasisChoice = { family: 'bspline', count: 7, degree: 3 };

export const choice = signal(DEFAULT_BASIS);
export const validOnly = signal(false);
/** Set once the user has moved a knot or a control point. */
export const movedKnots = signal<Float64Array | undefined>(undefined);
export const movedPoints = signal<Vec3[] | undefined>(undefined);

export const basis = computed<LabBasis>(() => {
  const { family, count, degree } = choice.value;
  if (family === 'bezier') return bernsteinBasis(degree);
  return movedKnots.value ? { degree, knots: movedKnots.value } : uniformBasis(count, degree);
});

/** Whether the plots keep to the valid range, which they can only where there is one. */
export const showsValid = computed(() => validOnly.value && validRange(basis.value) !== undefined);

const count = computed(() => controlCount(basis.value.knots, basis.value.degree));

/** At first a zigzag, in which the pull of each point is plain to see. */
export const controlPoints = computed(
  () =>
    movedPoints.value ??
    Array.from({ length: count.value }, (_, i): Vec3 => {
      const share = count.value > 1 ? i / (count.value - 1) : 0.5;
      return [5 * share - 2.5, (i % 2 ? 1 : -1) * (0.6 + 0.5 * Math.sin(Math.PI * share)), 0];
    }),
);

export const curve = computed<Curve>(() => ({
  ...basis.value,
  points: flattenPoints(controlPoints.value),
  closed: false,
}));

export function choose(changes: Partial<BasisChoice>): void {
  batch(() => {
    const before = count.peek();
    movedKnots.value = undefined;
    choice.value = { ...choice.peek(), ...changes };
    if (count.peek() !== before) movedPoints.value = undefined;
  });
}
