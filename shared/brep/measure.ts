import { boundsOf, diagonalOf } from '../core/bounds';
import { flattenPoints } from '../core/vector';
import { measureRegions, type Measures } from '../spline/measure';
import type { Body } from './body';
import { liftedPoints } from './loops';

/** A solid with the walls of its cavities, or a sheet. */
export interface Lump {
  /** The outer shell comes first. */
  shells: number[];
  faces: number[];
  closed: boolean;
}

/** The separate pieces of a body, in the order of their outer shells. */
export function lumpsOf({ shells }: Body): Lump[] {
  return shells.flatMap(({ closed, within }, outer) => {
    if (within !== undefined) return [];
    const members = [outer, ...[...shells.keys()].filter((k) => shells[k].within === outer)];
    return [{ shells: members, faces: members.flatMap((k) => shells[k].faces), closed }];
  });
}

/** The area of a body or of one lump, and the volume, which means something only if that is closed. */
export function measureBody({ faces }: Body, lump?: Pick<Lump, 'faces'>): Measures {
  return measureRegions(lump ? lump.faces.map((k) => faces[k]) : faces);
}

/** The diagonal of the box around the edges, which run over all sides of a body whose faces are open. */
export function sizeOfBody({ faces }: Pick<Body, 'faces'>): number {
  const points = faces.flatMap(({ surface, loops }) =>
    loops.flat().flatMap(({ pcurve }) => liftedPoints(surface, pcurve, [0, 0.2, 0.4, 0.6, 0.8])),
  );
  return points.length > 0 ? diagonalOf(boundsOf(flattenPoints(points))) : 0;
}
