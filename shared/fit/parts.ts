import { KnotworkError } from '../core/errors';
import { sum } from '../core/statistics';
import { cross, length, pointAt, subtract } from '../core/vector';
import { plural } from '../core/words';
import { meshArea, triangleCount, vertexCount, type Mesh } from '../mesh/mesh';
import type { Piece } from '../mesh/pieces';
import { repairMesh, type Repairs } from '../mesh/repair';
import { flatten } from './surface/flatten/flatten';
import type { Layout } from './surface/layout';
import type { FitOptions } from './options';
import { planeLayout, principalAxes } from './surface/plane';
import { spreadIndices } from './surface/samples';
import { withoutSpikes, withoutStrays } from './strays';

/** A scan made ready to fit: a layout for each surface, largest first, and what was done to it, in sentences. */
export interface Parts {
  layouts: Layout[];
  notes: string[];
}

/** Of the diagonal. */
const WIDEST_CRACK = 5e-4;
/** Shares of the whole area. A speck is tiny, or else small and made of a few triangles. */
const SPECK = { tiny: 1e-3, small: 0.02, triangles: 12 };
const MOST_PARTS = 200;

/** The last answer for each scan, so that a change of any other setting does not flatten it again. */
const remembered = new WeakMap<Mesh, { key: string; parts: Parts }>();

export function layOutParts(scan: Mesh, size: number, options: FitOptions): Parts {
  const key = JSON.stringify([options.shape, options.direction, options.robust]);
  if (remembered.get(scan)?.key !== key)
    remembered.set(scan, { key, parts: layOut(options.robust ? calmed(scan) : scan, size, options) });
  return remembered.get(scan)!.parts;
}

const calmed = (scan: Mesh): Mesh => (triangleCount(scan) > 0 ? withoutSpikes : withoutStrays)(scan);

function layOut(scan: Mesh, size: number, { shape, direction }: FitOptions): Parts {
  requireArea(scan);
  if (triangleCount(scan) === 0) {
    if (shape === 'auto' || shape === 'plane') {
      return { layouts: [planeLayout(scan, [], direction)], notes: [] };
    }
    throw new KnotworkError(
      'geometry',
      `The shape "${shape}" needs triangles, and this is a cloud of points. Try the shape "plane".`,
    );
  }

  const { pieces, repairs } = repairMesh(scan, WIDEST_CRACK * size);
  if (pieces.length === 0 || repairs.degenerate === triangleCount(scan))
    throw new KnotworkError('geometry', 'None of the triangles has any area.');
  const notes = describeRepairs(repairs);
  if (shape === 'plane') return { layouts: [planeLayout(scan, pieces, direction)], notes };
  if (pieces.length === 1) return { layouts: [flatten(pieces[0], shape)], notes };

  const areas = new Map(pieces.map((piece) => [piece, meshArea(piece)]));
  const total = sum([...areas.values()]);
  const shareOf = (piece: Piece): number => areas.get(piece)! / total;
  const isSpeck = (piece: Piece): boolean =>
    shareOf(piece) < (triangleCount(piece) < SPECK.triangles ? SPECK.small : SPECK.tiny);
  const kept = pieces.filter((piece) => !isSpeck(piece)).sort((a, b) => shareOf(b) - shareOf(a));
  const keptShare = sum(kept.map(shareOf));
  if (kept.length > MOST_PARTS || keptShare < 0.5) {
    const cause = `The triangles fall into ${plural(pieces.length, 'loose piece')}`;
    if (shape !== 'auto') throw new KnotworkError('geometry', `${cause}. Try the shape "plane".`);
    return {
      layouts: [planeLayout(scan, [], direction)],
      notes: [...notes, `${cause}, so they are fitted as a cloud.`],
    };
  }
  const specks = pieces.filter(isSpeck);
  if (specks.length > 0) {
    const triangles = sum(specks.map(triangleCount));
    notes.push(
      `Set aside ${plural(specks.length, 'speck')} with ${plural(triangles, 'triangle')} in all; ` +
        'the deviation still counts their points.',
    );
  }

  const layouts = kept.flatMap((piece, i) => {
    try {
      return [flatten(piece, shape)];
    } catch (error) {
      if (!(error instanceof KnotworkError) || i === 0 || shareOf(piece) >= SPECK.small) throw error;
      notes.push(`Set aside a small part of ${plural(triangleCount(piece), 'triangle')}. ${error.message}`);
      return [];
    }
  });
  return { layouts, notes };
}

/** Refuses points that span no plane. They may be off their line by the rounding of single precision. */
function requireArea(scan: Mesh): void {
  const count = vertexCount(scan);
  if (count < 3) {
    throw new KnotworkError(
      'geometry',
      `A surface needs at least three distinct points, and the scan has ${count === 0 ? 'none' : `only ${count}`}.`,
    );
  }
  const sample = Array.from(spreadIndices(count, 2000), (i) => pointAt(scan.positions, i));
  const { axes, spreads } = principalAxes(sample);
  const onLine = (i: number): boolean =>
    length(cross(subtract(pointAt(scan.positions, i), sample[0]), axes[0])) <= 1e-5 * spreads[0];
  for (let i = 0; i < count; i++) if (!onLine(i)) return;
  throw new KnotworkError('geometry', 'All the points lie on one line, so they determine no surface.');
}

function describeRepairs(repairs: Repairs): string[] {
  const faults: [count: number, one: string, many?: string][] = [
    [repairs.flipped, 'flipped triangle'],
    [repairs.repeated, 'repeated triangle'],
    [repairs.degenerate, 'zero-area triangle'],
    [repairs.nonManifold, 'non-manifold edge'],
    [repairs.pinched, 'pinched vertex', 'pinched vertices'],
    [repairs.cracked, 'vertex along a crack', 'vertices along cracks'],
  ];
  const found = faults.filter(([count]) => count > 0).map((fault) => plural(...fault));
  return found.length > 0 ? [`Repaired for the fit: ${found.join(', ')}.`] : [];
}
