import { grevilleAbscissae } from '../../spline/knots';
import { distinctCount } from './basis';
import type { Net } from './net';

/**
 * A thin-plate energy, as the sum of the squares of second differences of the control net (Eilers and Marx 1996).
 * Unlike the integral it also holds a surface of degree one. The differences are divided at the Greville abscissae,
 * so that flat nets cost nothing, and scaled to the local spacing, so that the strength is the same for any net.
 */
export interface Fairing {
  /** Four stored control points for each difference. */
  points: Uint32Array;
  /** Their coefficients, with the root of the strength in them. */
  coefficients: Float64Array;
}

export function thinPlate({ bases: [u, v] }: Net, strength: number): Fairing {
  const [atU, atV] = [u, v].map(({ knots, degree }) => grevilleAbscissae(knots, degree));
  const around = distinctCount(u);
  const root = Math.sqrt(strength);
  const points: number[] = [];
  const coefficients: number[] = [];
  const indexOf = (i: number, j: number): number => ((i + around) % around) * v.count + j;
  const gapU = (i: number): number => atU[((i + around) % around) + 1] - atU[(i + around) % around];
  const second = (ends: number[], before: number, after: number): void => {
    const [left, right] = [after, before].map((gap) => (2 * root * gap) / (before + after));
    points.push(...ends, ends[1]);
    coefficients.push(left, -left - right, right, 0);
  };
  for (let i = 0; i < around; i++) {
    for (let j = 0; j < v.count; j++) {
      const hasNextU = u.periodic || i + 1 < around;
      if (hasNextU && (u.periodic || i > 0)) {
        second([indexOf(i - 1, j), indexOf(i, j), indexOf(i + 1, j)], gapU(i - 1), gapU(i));
      }
      if (j + 1 === v.count) continue;
      if (j > 0) {
        second(
          [indexOf(i, j - 1), indexOf(i, j), indexOf(i, j + 1)],
          atV[j] - atV[j - 1],
          atV[j + 1] - atV[j],
        );
      }
      if (!hasNextU) continue;
      points.push(indexOf(i, j), indexOf(i + 1, j), indexOf(i, j + 1), indexOf(i + 1, j + 1));
      coefficients.push(...[1, -1, -1, 1].map((sign) => sign * Math.SQRT2 * root));
    }
  }
  return { points: Uint32Array.from(points), coefficients: Float64Array.from(coefficients) };
}

export function fairingEnergy(fairing: Fairing, control: Float64Array): number {
  const forces = new Float64Array(control.length);
  addFairing(fairing, control, 1, forces);
  return forces.reduce((sum, force, i) => sum + force * control[i], 0);
}

/** Adds `factor` times the energy's matrix times `control` to `out`. */
export function addFairing(fairing: Fairing, control: Float64Array, factor: number, out: Float64Array): void {
  const { points, coefficients } = fairing;
  for (let row = 0; row < points.length; row += 4) {
    let x = 0;
    let y = 0;
    let z = 0;
    for (let k = row; k < row + 4; k++) {
      const at = 3 * points[k];
      x += coefficients[k] * control[at];
      y += coefficients[k] * control[at + 1];
      z += coefficients[k] * control[at + 2];
    }
    for (let k = row; k < row + 4; k++) {
      const at = 3 * points[k];
      const share = factor * coefficients[k];
      out[at] += share * x;
      out[at + 1] += share * y;
      out[at + 2] += share * z;
    }
  }
}
