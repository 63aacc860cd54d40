// Points descend to locally nearest feet on any of some faces.
import { LIMITS } from '../../core/limits';
import { distance, pointAt } from '../../core/vector';
import { gather } from '../../mesh/mesh';
import { footFinder } from '../../spline/foot';
import { breakpoints, controlCount } from '../../spline/knots';
import { netSize, type Face, type Surface } from '../../spline/surface';
import { projectInto, type Feet } from '../project';
import { makeBasis } from '../surface/basis';
import type { Run } from './runs';

/** The nearest feet so far. */
export type Arrivals = Run & Pick<Feet, 'settled'>;

export const unreached = (count: number): Arrivals => ({
  distances: new Float64Array(count).fill(Infinity),
  parameters: new Float64Array(2 * count),
  faces: new Uint16Array(count),
  settled: new Uint8Array(count),
});

/** Where the descents of some of the points start. */
export interface Starts extends Pick<Run, 'faces' | 'parameters'> {
  vertices: Uint32Array;
}

export interface Descender {
  /** From the faces and parameters that the `feet` have, whatever their distances were. */
  all: (points: Float64Array, feet: Arrivals) => void;
  /** A foot is replaced only by a nearer one. */
  some: (points: Float64Array, feet: Arrivals, starts: Starts) => void;
}

/** `size` is the diagonal of the scan. */
export function descender(faces: Face[], size: number): Descender {
  const descents = faces.map(({ surface }) => descentOn(surface, size));
  const some: Descender['some'] = (points, feet, starts) =>
    faces.forEach(({ reversed }, face) => {
      const { vertices, parameters } = faces.length > 1 ? startsOn(starts, face) : starts;
      if (vertices.length === 0) return;
      const found = {
        distances: new Float64Array(vertices.length),
        settled: new Uint8Array(vertices.length),
      };
      descents[face](gather(points, vertices, 3), parameters, found);
      for (let i = 0; i < vertices.length; i++) {
        const vertex = vertices[i];
        if (!(Math.abs(found.distances[i]) < Math.abs(feet.distances[vertex]))) continue;
        feet.distances[vertex] = reversed ? -found.distances[i] : found.distances[i];
        feet.parameters[2 * vertex] = parameters[2 * i];
        feet.parameters[2 * vertex + 1] = parameters[2 * i + 1];
        feet.faces[vertex] = face;
        feet.settled[vertex] = found.settled[i];
      }
    });
  const all: Descender['all'] = (points, feet) => {
    const { distances, parameters, settled } = feet;
    if (faces.length > 1) {
      distances.fill(Infinity);
      settled.fill(0);
      return some(points, feet, { ...feet, vertices: new Uint32Array(distances.length).map((_, i) => i) });
    }
    descents[0](points, parameters, { distances, settled });
    if (faces[0].reversed) for (let i = 0; i < distances.length; i++) distances[i] = -distances[i];
  };
  return { all, some };
}

function startsOn({ vertices, faces, parameters }: Starts, face: number): Omit<Starts, 'faces'> {
  const rows: number[] = [];
  for (let i = faces.indexOf(face); i >= 0; i = faces.indexOf(face, i + 1)) rows.push(i);
  return { vertices: Uint32Array.from(rows, (i) => vertices[i]), parameters: gather(parameters, rows, 2) };
}

/** A function that moves each (u, v) in place to the locally nearest foot of its point. */
function descentOn(
  surface: Surface,
  size: number,
): (points: Float64Array, uv: Float64Array, feet: Pick<Feet, 'distances' | 'settled'>) => void {
  if (suitsKernel(surface)) {
    const { knots, degree, closed, points: control } = surface;
    const [u, v] = [0, 1].map((d) => makeBasis(knots[d], degree[d], closed[d]));
    const poles = closed[0] && distance(pointAt(control, 0), pointAt(control, netSize(surface)[1])) === 0;
    const descent = { evaluations: 24, reach: 4, noise: 1e-7 * size };
    return (points, uv, feet) => projectInto(feet, { bases: [u, v], poles, control }, points, uv, descent);
  }
  const footOf = footFinder(surface);
  return (points, uv, feet) => {
    for (let i = 0; i < feet.distances.length; i++) {
      const foot = footOf(pointAt(points, i), [uv[2 * i], uv[2 * i + 1]]);
      uv.set(foot.uv, 2 * i);
      feet.distances[i] = foot.distance;
      feet.settled[i] = Number(foot.settled);
    }
  };
}

/** The kernel takes what a fit of one surface gives: polynomial, on the unit square, with no inner knot repeated. */
export function suitsKernel({ knots, degree, weights, closed }: Surface): boolean {
  const isPlain = (d: number): boolean => {
    const breaks = breakpoints(knots[d], degree[d]);
    const simple = breaks.length - 1 + degree[d] === controlCount(knots[d], degree[d]);
    return simple && breaks[0] === 0 && breaks.at(-1) === 1 && degree[d] <= LIMITS.fitDegree.most;
  };
  return !weights && !closed[1] && isPlain(0) && isPlain(1);
}
