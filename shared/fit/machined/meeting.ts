// Where surfaces meet: Newton steps that bring a point onto all of them.
import type { DistanceField } from '../../brep/primitive';
import {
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
import { NormalEquations } from './least-squares';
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
    const [alongE, alongF] = [e, f].map((way) =>
      scale(subtract(splayAt(addScaled(point, way, step)), splay), 1 / step),
    );
    const [ee, ef, ff] = [dot(alongE, e), (dot(alongE, f) + dot(alongF, e)) / 2, dot(alongF, f)];
    const turn = Math.atan2(2 * ef, ee - ff) / 2 + (ee + ff < 0 ? Math.PI / 2 : 0);
    const [cos, sin] = [Math.cos(turn), Math.sin(turn)];
    const rate = ee * cos * cos + 2 * ef * cos * sin + ff * sin * sin;
    const sideways = addScaled(scale(e, cos), f, sin);
    const parts = Math.abs(rate) * size > 0.05;
    gradient?.set(parts ? sideways : [0, 0, 0]);
    return parts ? dot(splay, sideways) / rate : 0;
  };
}

/** The greatest distance of a point from any of the surfaces. */
export const gapAt = (fields: readonly DistanceField[], point: Vec3): number =>
  fields.reduce((most, field) => Math.max(most, Math.abs(field(...point))), 0);

/**
 * The point near `start` that lies on all the surfaces, or nearest to them. Where they run so nearly alike that it
 * lies beyond `reach`, the point only moves in between them.
 */
export function settle(fields: readonly DistanceField[], start: Vec3, reach: number): Vec3 {
  const gradient = new Float64Array(3);
  const costAt = (point: Vec3): number => fields.reduce((total, field) => total + field(...point) ** 2, 0);
  const descend = (ridge: number, steps: number): Vec3 => {
    let [point, cost] = [start, costAt(start)];
    for (let k = 0; k < steps && cost > 0; k++) {
      const equations = new NormalEquations(3);
      for (const field of fields) equations.add(gradient, -field(...point, gradient));
      const step = pointAt(equations.solve(0, ridge), 0);
      const share = [1, 0.25, 0.05].find((each) => costAt(addScaled(point, step, each)) < cost);
      if (!share) break;
      point = addScaled(point, step, share);
      cost = costAt(point);
      if (length(step) < 1e-11 * reach) break;
    }
    return point;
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
  const gradient = new Float64Array(3);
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
