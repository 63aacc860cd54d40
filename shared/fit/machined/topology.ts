// The topology of a solid, read off the labels: a face is a patch of triangles, an edge a chain between two patches,
// and a vertex a junction of chains. No two surfaces have to be intersected to learn whether they meet.
import type { Primitive } from '../../brep/primitive';
import { angleBetween, length, pointAt, subtract } from '../../core/vector';
import { headOf, nextHalfedge, triangleOf } from '../../mesh/halfedges';
import { borderOf, labelsOf, type MeshRegion } from './regions';
import type { Survey } from './survey';

/** A connected region: one face. */
export interface Patch extends MeshRegion {
  /** The one triangle of a face that could be built in no better way. */
  facet?: boolean;
}

export interface Chain {
  /** Of the mesh. A chain with no junction ends with its first. */
  vertices: number[];
  /** The patches on either side, seen from the front. On a rim there is none on the right. */
  left: number;
  right?: number;
  /** It is a ring without a junction. */
  free: boolean;
}

/** A use of a chain, or of the edge that is made of it. */
export interface Link {
  edge: number;
  backward: boolean;
}

export interface Borders {
  chains: Chain[];
  /** For each patch, its loops, with the patch on their left seen from the front. */
  loops: Link[][][];
}

/** The turn at which a chain has a corner, where two surfaces do not settle its course. */
const CORNER = (40 * Math.PI) / 180;

export function traceBorders(survey: Survey, patches: readonly Patch[]): Borders {
  const { mesh } = survey;
  const { twins, triangles } = mesh;
  const labels = labelsOf(survey, patches);
  const across = (h: number): number | undefined => (twins[h] < 0 ? undefined : labels[triangleOf(twins[h])]);
  const borders = patches.map((patch) => borderOf(survey, patch.triangles));
  const degrees = new Uint16Array(mesh.leaving.length);
  for (const border of borders)
    for (const h of border) {
      degrees[triangles[h]]++;
      if (twins[h] < 0) degrees[headOf(mesh, h)]++;
    }
  const following = (h: number): number => {
    let next = nextHalfedge(h);
    while (across(next) === labels[triangleOf(h)]) next = nextHalfedge(twins[next]);
    return next;
  };
  const turnAt = (ring: number[], i: number): number => {
    const h = ring[i % ring.length];
    const corner = pointAt(mesh.positions, triangles[h]);
    const first = subtract(corner, pointAt(mesh.positions, triangles[ring.at((i % ring.length) - 1)!]));
    const second = subtract(pointAt(mesh.positions, headOf(mesh, h)), corner);
    return Math.min(length(first), length(second)) > 10 * survey.rounding ? angleBetween(first, second) : 0;
  };
  const isJunction = (ring: number[], i: number): boolean => {
    const h = ring[i];
    const left = patches[labels[triangleOf(h)]];
    const right: Patch | undefined = patches[across(h) ?? -1];
    if (degrees[triangles[h]] > 2 || left.facet || right?.facet) return true;
    if (survey.exported) return turnAt(ring, i) > cornerBetween(left.primitive, right?.primitive);
    if (right) return false;
    // A scan's borders are ragged. Only a rim that is straight on both sides of a turn has a corner there.
    const beside = [-2, -1, 1, 2].map((k) => i + k + 2 * ring.length);
    return turnAt(ring, i) > CORNER && beside.every((k) => turnAt(ring, k) < CORNER / 4);
  };

  const chains: Chain[] = [];
  const chainOf = new Map<number, number>();
  const linkOf = (run: number[], left: number, free: boolean): Link => {
    const known = chainOf.get(twins[run[0]]);
    if (known !== undefined) return { edge: known, backward: true };
    for (const h of run) chainOf.set(h, chains.length);
    const vertices = [...run.map((h) => triangles[h]), headOf(mesh, run.at(-1)!)];
    return { edge: chains.push({ vertices, left, right: across(run[0]), free }) - 1, backward: false };
  };
  const loops = borders.map((border, patch) => {
    const left = new Set(border);
    const found: Link[][] = [];
    for (const first of left) {
      const ring: number[] = [];
      for (let h = first; left.delete(h); h = following(h)) ring.push(h);
      const starts = [...ring.keys()].filter((i) => isJunction(ring, i));
      const runs = starts.map((start, k) =>
        k + 1 < starts.length
          ? ring.slice(start, starts[k + 1])
          : [...ring.slice(start), ...ring.slice(0, starts[0])],
      );
      found.push(
        runs.length > 0 ? runs.map((run) => linkOf(run, patch, false)) : [linkOf(ring, patch, true)],
      );
    }
    return found;
  });
  return { chains, loops };
}

/** Two primitives cross in a smooth curve, however coarsely it is meshed, but for where two of its branches meet. */
const cornerBetween = (a?: Primitive, b?: Primitive): number =>
  !a || !b ? CORNER : a.kind === 'plane' && b.kind === 'plane' ? Math.PI : 1.6 * CORNER;
