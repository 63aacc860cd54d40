// A cloud takes one of two roads. One sheet is fitted over its plane; anything else is meshed, and fitted as a mesh is.
import { meshCloud, type MeshedCloud } from '../cloud/reconstruct';
import { steepShare } from '../cloud/sheet';
import { chooseSites } from '../cloud/sites';
import { KnotworkError } from '../core/errors';
import { cross } from '../core/vector';
import { plural } from '../core/words';
import { vertexCount, type Mesh } from '../mesh/mesh';
import { topologyOf } from '../mesh/topology';
import type { FitOptions } from './options';
import { MOST_PARTS, type RepairedScan, type SortedPieces } from './parts';
import { bestAxes, projected } from './surface/plane';

/** The pieces to fit in place of a cloud. There are none if it is to be fitted over a plane. */
export function piecesOfCloud(
  { mesh, setAside, notes }: RepairedScan,
  { shape, direction }: Pick<FitOptions, 'shape' | 'direction'>,
): SortedPieces {
  const cloud = { ...mesh, triangles: new Uint32Array() };
  const meshed = shape !== 'auto' ? meshCloud(cloud) : direction ? undefined : meshUnlessSheet(cloud);
  if (!meshed) return { parts: [], setAside, notes };
  const { pieces, strays } = meshed;
  if (shape === 'auto' && strays > STRAYS.useful * vertexCount(cloud)) {
    const note =
      'The points do not lie in one sheet, and are too scattered to be meshed. They are fitted over a plane.';
    return { parts: [], setAside, notes: [...notes, note] };
  }
  if (pieces.length === 0) {
    throw new KnotworkError(
      'geometry',
      `The shape "${shape}" needs a mesh, and these points are too few or too scattered for one. Try the shape "plane".`,
    );
  }
  const note = `Set aside ${plural(strays, 'stray point')}, which the deviation still counts.`;
  return {
    parts: pieces.map((piece) => ({ piece, minor: vertexCount(piece) < MINOR * vertexCount(pieces[0]) })),
    setAside: setAside + strays / vertexCount(cloud),
    notes: strays > 0 ? [...notes, note] : notes,
  };
}

/** The fit is worth having without a piece that has this share of the largest one's vertices. */
const MINOR = 0.02;
/** Shares of steep edges. Up to the first a cloud is a sheet, and up to the second it may be a rough one. */
const STEEP_SHARE = { sheet: 0.01, rough: 0.2 };
/** Fewer sites tell too little of a shape for a mesh to be trusted over a plane. */
const FEWEST_SITES = { always: 50, rough: 500 };
/** Shares of the points that may lie on no piece: of a mesh that is flawless, and of one that is any use. */
const STRAYS = { flawless: 0.02, useful: 0.5 };

/** The mesh of a cloud, or undefined if a plane serves it better. */
function meshUnlessSheet(cloud: Mesh): MeshedCloud | undefined {
  const sites = chooseSites(cloud.positions);
  if (sites.points.length < FEWEST_SITES.always) return undefined;
  const axes = bestAxes(cloud);
  const steep = steepShare(sites, projected(sites.positions, axes), cross(...axes));
  if (steep <= STEEP_SHARE.sheet) return undefined;

  const meshed = meshCloud(cloud, sites);
  const { pieces, strays } = meshed;
  if (steep > STEEP_SHARE.rough) return pieces.length > MOST_PARTS ? undefined : meshed;
  // A sheet with steep flanks gains by a mesh. Ground with trees and walls on it has none that is worth fitting.
  const isFlawless =
    pieces.length === 1 &&
    strays <= STRAYS.flawless * vertexCount(cloud) &&
    topologyOf(pieces[0]).genus === 0;
  return isFlawless && sites.points.length >= FEWEST_SITES.rough ? meshed : undefined;
}
