// Where surfaces meet: Newton steps that bring a point onto all of them.
import type { DistanceField } from '../../brep/primitive';
import {
  add,
  addScaled,
  angleBetween,
  cross,
  distance,
  dot,
  length,
  perpendicular,
  pointAt,
  scale,
  subtract,
  type Vec3,
} from '../../core/vector';
import { NormalEquations } from '../../linalg/normal-equations';
import { normalAt } from './regions';
import type { Survey } from './survey';

/** The field of the line along which two surfaces touch: how far a point is to one side of it. */
export function contactField(a: DistanceField, b: DistanceField, size: number): DistanceField {
  const step = 1e-6 * size;
  return (x, y, z, gradient) => {
    const point: Vec3 = [x, y, z];
    const normal = normalAt(a, point);
    const sign = -Math.sign(dot(normal, normalAt(b, point)));
    const splayAt = (at: Vec3): Vec3 => addScaled(normalAt(a, at), normalAt(b, at), sign);
    // The normals part as one crosses the line, at a rate that is the difference of the curvatures.
    const splay = splayAt(point);
    const e = perpendicular(normal);
    const f = cross(normal, e);
    const rateAlong = (way: Vec3): Vec3 =>
      scale(subtract(splayAt(addScaled(point, way, step)), splay), 1 / step);
    const alongE = rateAlong(e);
    const alongF = rateAlong(f);
    const ee = dot(alongE, e);
    const ef = (dot(alongE, f) + dot(alongF, e)) / 2;
    const ff = dot(alongF, f);
    const turn = Math.atan2(2 * ef, ee - ff) / 2 + (ee + ff < 0 ? Math.PI / 2 : 0);
    const cos = Math.cos(turn);
    const sin = Math.sin(turn);
    const rate = ee * cos * cos + 2 * ef * cos * sin + ff * sin * sin;
    const sideways = addScaled(scale(e, cos), f, sin);
    const parts = Math.abs(rate) * size > 0.05;
    for (let c = 0; gradient && c < 3; c++) gradient[c] = parts ? sideways[c] : 0;
    return parts ? dot(splay, sideways) / rate : 0;
  };
}

/** The greatest distance of a point from any of the surfaces. */
export const gapAt = (fields: readonly DistanceField[], point: Vec3): number =>
  fields.reduce((most, field) => Math.max(most, Math.abs(field(point[0], point[1], point[2]))), 0);

/** Of a step: each is tried if the one before led no nearer. */
const SHARES = [1, 0.25, 0.05];

/**
 * The point near `start` that lies on all the surfaces, or nearest to them. Where they run so nearly alike that it
 * lies beyond `reach`, the point only moves in between them.
 */
export function settle(fields: readonly DistanceField[], start: Vec3, reach: number): Vec3 {
  const gradient = [NaN, NaN, NaN];
  const linearizeAt = (point: Vec3): { point: Vec3; cost: number; equations: NormalEquations } => {
    const equations = new NormalEquations(3);
    let cost = 0;
    for (let k = 0; k < fields.length; k++) {
      const away = fields[k](point[0], point[1], point[2], gradient);
      equations.add(gradient, -away);
      cost += away * away;
    }
    return { point, cost, equations };
  };
  const first = linearizeAt(start);
  const descend = (ridge: number, steps: number): Vec3 => {
    let best = first;
    for (let k = 0; k < steps && best.cost > 0; k++) {
      const step = pointAt(best.equations.solve(0, ridge), 0);
      if (length(step) < 1e-11 * reach) return add(best.point, step);
      let next = best;
      for (let i = 0; i < SHARES.length && !(next.cost < best.cost); i++)
        next = linearizeAt(addScaled(best.point, step, SHARES[i]));
      if (!(next.cost < best.cost)) break;
      best = next;
    }
    return best.point;
  };
  const point = descend(1e-4, 20);
  return distance(point, start) <= reach ? point : descend(0.1, 3);
}

/** How far from the mesh's own place for it a point of an edge may lie. */
export const reachOf = ({ exported, size, spacing }: Survey): number =>
  exported ? 5e-4 * size : 8 * spacing;

/**
 * Whether two surfaces touch along a chain of the mesh, rather than cross. Such surfaces are never intersected: an
 * error of 0.01 would move the edge of a fillet of radius 5 by 0.32.
 */
export function touchAlong(
  survey: Survey,
  a: DistanceField,
  b: DistanceField,
  chain: readonly number[],
): boolean {
  const { exported, noise, size, mesh } = survey;
  const contact = contactField(a, b, size);
  const splayAt = (point: Vec3): number => {
    const angle = angleBetween(normalAt(a, point), normalAt(b, point));
    return Math.min(angle, Math.PI - angle);
  };
  const gradient = [NaN, NaN, NaN];
  return probesOf(chain).every((vertex) => {
    const start = pointAt(mesh.positions, vertex);
    if (splayAt(start) > (exported ? 0.02 : 0.8)) return false;
    const aside = Math.abs(contact(...start, gradient));
    if (!gradient.some(Boolean) || aside > reachOf(survey) * (exported ? 0.2 : 1)) return false;
    const point = settle([a, b, contact], start, reachOf(survey));
    return splayAt(point) < 0.04 && gapAt([a, b], point) < (exported ? 30 : 2.5) * noise;
  });
}

/** Three vertices from along a chain. */
export const probesOf = (chain: readonly number[]): number[] =>
  [0.15, 0.5, 0.85].map((share) => chain[Math.round(share * (chain.length - 1))]);
