// Moving a control point of a finished network. Its layout is read back from the body and the control points, so
// nothing more has to be saved with it.
import type { Body, Coedge } from '../../brep/body';
import { KnotworkError } from '../../core/errors';
import { add, addScaled, length, pointAt, scale, subtract, type Vec3 } from '../../core/vector';
import { factorCholesky, solveCholesky } from '../../linalg/cholesky';
import { multiplySparse, rowsOf, transposeSparse } from '../../linalg/sparse';
import { BOUNDARY } from '../../mesh/halfedges';
import { breakpoints } from '../../spline/knots';
import { netSize, type Surface } from '../../spline/surface';
import type { FittedFace, FittedModel } from '../result';
import { fewestFaces, previousSide, SECTOR, sectorsByVertex, type Layout } from './layout';
import { controlIndex, spaceOf, type NetworkSpace } from './space';

/**
 * A function that gives the faces with one control point of a network's patch moved to a place. The control points
 * that are tied to it follow, as little as they can, so that every seam stays closed and every smooth one tangent.
 * The faces that do not move stay the same objects.
 */
export function networkMover(
  { faces, body }: FittedModel,
  face: number,
  index: number,
): (to: Vec3) => FittedFace[] {
  const shell =
    body.shells.find((each) => each.faces.some((f) => body.faces[f].source === face))?.faces ?? [];
  const sources = shell.map((f) => body.faces[f].source);
  const surfaces = sources.map((source) => faces[source].surface);
  const space = spaceBehind(body, shell, surfaces);
  const shares = followers(space, space.firsts[sources.indexOf(face)] + index);
  const from = pointAt(faces[face].surface.points, index);
  return (to) => {
    const step = subtract(to, from);
    const moved = [...faces];
    surfaces.forEach((surface, p) => {
      const own = shares.subarray(space.firsts[p], space.firsts[p + 1]);
      if (!own.some(Boolean)) return;
      const points = surface.points.map((x, i) => x + own[Math.floor(i / 3)] * step[i % 3]);
      moved[sources[p]] = { ...faces[sources[p]], surface: { ...surface, points } };
    });
    return moved;
  };
}

/** How far each control point moves when one moves by 1: the least sum of squares that its own unknowns allow. */
function followers({ map, unknowns }: NetworkSpace, point: number): Float64Array {
  const own = rowsOf(map, [point]);
  const effects = rowsOf(transposeSparse(map, unknowns), [...own.columns]);
  const shares = new Float64Array(map.starts.length - 1);
  const gram = multiplySparse(effects, transposeSparse(effects, shares.length), own.columns.length);
  solveCholesky(factorCholesky(gram)!, own.values);
  own.values.forEach((change, row) => {
    for (let at = effects.starts[row]; at < effects.starts[row + 1]; at++)
      shares[effects.columns[at]] += change * effects.values[at];
  });
  return shares.map((share) => share / shares[point]);
}

/** The space that the patches of a shell lie in. `surfaces` are theirs, in the same order. */
export function spaceBehind(body: Body, shell: number[], surfaces: Surface[]): NetworkSpace {
  const broken = new KnotworkError(
    'geometry',
    'These patches are not joined as a fit leaves them. Fit the scan again to move their control points.',
  );
  const isPatch = ({ degree, knots }: Surface): boolean =>
    knots.every((own, k) => degree[k] === 3 && [0, 0.25, 0.5, 0.75, 1].every((t) => own.includes(t)));
  if (
    shell.length === 0 ||
    !surfaces.every(isPatch) ||
    shell.some((f) => body.faces[f].loops[0].length !== 4)
  )
    throw broken;
  const space = spaceOf(
    layoutBehind(body, shell, surfaces),
    surfaces.map(({ knots: [u, v] }) => [[...breakpoints(u, 3)], [...breakpoints(v, 3)]]),
  );
  if (!surfaces.every(({ knots }, p) => `${knots}` === `${space.knots[p]}`)) throw broken;
  return space;
}

function layoutBehind(body: Body, shell: number[], surfaces: Surface[]): Layout {
  const twins = new Int32Array(4 * shell.length).fill(BOUNDARY);
  const sharp = new Uint8Array(twins.length).fill(1);
  const firstUses = new Map<number, number>();
  shell.forEach((f, p) => {
    for (const coedge of body.faces[f].loops[0]) {
      const [h, other] = [4 * p + sideOf(coedge), firstUses.get(coedge.edge)];
      firstUses.set(coedge.edge, h);
      if (other === undefined) continue;
      [twins[h], twins[other]] = [other, h];
      sharp[h] = sharp[other] = Number(body.edges[coedge.edge].sharp);
    }
  });

  /** The derivative at the tail of a side, along it or else away from it. */
  const tangent = (h: number, away: boolean): Vec3 => {
    const surface = surfaces[h >> 2];
    const at = (i: number, j: number): Vec3 =>
      pointAt(surface.points, controlIndex(netSize(surface), h & 3, i, j));
    const k = (away ? previousSide(h) ^ 2 : h) & 3;
    const knots = surface.knots[k & 1];
    return scale(subtract(away ? at(0, 1) : at(1, 0), at(0, 0)), 3 / (k & 2 ? 1 - knots.at(-5)! : knots[4]));
  };
  const sectors = new Uint8Array(twins.length).fill(SECTOR.convex);
  for (const fan of sectorsByVertex({ twins, sharp }).flat()) {
    if (fan.length === 1) continue;
    // The angle of a sector is the one whose rule its tangents obey.
    const around = add(tangent(fan[0], false), tangent(fan[1], true));
    const miss = (quarters: number): number =>
      length(addScaled(around, tangent(fan[1], false), -2 * Math.cos((quarters * Math.PI) / 2 / fan.length)));
    const possible = Object.values(SECTOR).filter((quarters) => fewestFaces(quarters) <= fan.length);
    const angle = possible.reduce((a, b) => (miss(b) < miss(a) ? b : a));
    for (const h of fan) sectors[h] = angle;
  }
  return { twins, sharp, sectors };
}

function sideOf({ pcurve: { points } }: Coedge): number {
  const [u, v] = [0, 1].map((c) => (points[c] + points[points.length - 3 + c]) / 2);
  return v < 0.25 ? 0 : u > 0.75 ? 1 : v > 0.75 ? 2 : 3;
}
