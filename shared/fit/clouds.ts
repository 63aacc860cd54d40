// A cloud takes one of two roads. One sheet is fitted over its plane; anything else is meshed, and fitted as a mesh is.
import { doubtsAbout, meshCloud, type MeshedCloud } from '../cloud/reconstruct';
import { steepShare } from '../cloud/sheet';
import { chooseSites, LONE, type CloudSites } from '../cloud/sites';
import { KnotworkError } from '../core/errors';
import { cross, dot, pointAt, type Vec3 } from '../core/vector';
import { plural } from '../core/words';
import { gather, submesh, triangleCount, vertexCount, type Mesh } from '../mesh/mesh';
import { topologyOf } from '../mesh/topology';
import type { FitOptions } from './options';
import { MOST_PARTS, type RepairedScan, type SortedPieces } from './parts';
import { bestAxes, projected } from './surface/plane';
import { spreadIndices } from './surface/samples';

/** The pieces to fit in place of a cloud, and the points to fit over a plane if there are none. */
export function piecesOfCloud(
  { mesh, setAside, notes }: RepairedScan,
  { shape, direction }: Pick<FitOptions, 'shape' | 'direction'>,
): SortedPieces & { sheet: Mesh } {
  if (shape === 'auto' && direction) return { parts: [], sheet: mesh, setAside, notes };
  const cloud = { ...mesh, triangles: new Uint32Array() };
  const sites = chooseSites(cloud.positions);
  const withStrays = (strays: number): Pick<SortedPieces, 'setAside' | 'notes'> => ({
    setAside: setAside + strays / vertexCount(cloud),
    notes:
      strays > 0
        ? [...notes, `Set aside ${plural(strays, 'stray point')}, which the deviation still counts.`]
        : notes,
  });

  const meshed = shape === 'auto' ? meshUnlessSheet(cloud, sites) : meshCloud(cloud, sites);
  if (!meshed) {
    const kept = new Uint32Array(vertexCount(mesh)).map((_, i) => i).filter((i) => sites.owners[i] !== LONE);
    // Loose triangles keep their corners.
    const lone = triangleCount(mesh) > 0 ? 0 : vertexCount(mesh) - kept.length;
    return { parts: [], sheet: lone > 0 ? submesh(mesh, kept) : mesh, ...withStrays(lone) };
  }
  const { pieces, strays } = meshed;
  if (shape === 'auto' && strays > STRAYS.useful * vertexCount(cloud)) {
    const note =
      'The points do not lie in one sheet, and are too scattered to be meshed. They are fitted over a plane.';
    return { parts: [], sheet: mesh, setAside, notes: [...notes, note] };
  }
  if (pieces.length === 0) {
    throw new KnotworkError(
      'geometry',
      `The shape "${shape}" needs a mesh, and these points are too few or too scattered for one. Try the shape "plane".`,
    );
  }
  const rest = withStrays(strays);
  return {
    parts: pieces.map((piece) => ({ piece, minor: vertexCount(piece) < MINOR * vertexCount(pieces[0]) })),
    sheet: mesh,
    setAside: rest.setAside,
    notes: [...rest.notes, ...doubtsAbout(pieces)],
  };
}

/** The fit is worth having without a piece that has this share of the largest one's vertices. */
const MINOR = 0.02;
/** Shares of steep edges. Up to the first a cloud is a sheet, and up to the second it may be a rough one. The third is beyond doubt. */
const STEEP_SHARE = { sheet: 0.01, rough: 0.2, layered: 0.3 };
/** Fewer sites tell too little of a shape for a mesh to be trusted over a plane. */
const FEWEST_SITES = { always: 50, rough: 500 };
/** Shares of the points that may lie on no piece: of a mesh that is flawless, and of one that is any use. */
const STRAYS = { flawless: 0.02, useful: 0.5 };

/** The mesh of a cloud, or undefined if a plane serves it better. */
function meshUnlessSheet(cloud: Mesh, sites: CloudSites): MeshedCloud | undefined {
  if (sites.points.length < FEWEST_SITES.always) return undefined;
  if (isPlainlyLayered(sites)) return unlessShattered(meshCloud(cloud, sites));
  const axes = bestAxes(cloud);
  const steep = steepShare(sites, projected(sites.positions, axes), cross(...axes));
  const isCone = sites.inLines && mostlyLeans(sites, cross(...axes));
  if (steep <= STEEP_SHARE.sheet && !isCone) return undefined;

  const meshed = meshCloud(cloud, sites);
  const { pieces, strays } = meshed;
  if (steep > STEEP_SHARE.rough) return unlessShattered(meshed);
  // A sheet with steep flanks gains by a mesh. Ground with trees and walls on it has none that is worth fitting.
  const isFlawless =
    pieces.length === 1 &&
    strays <= STRAYS.flawless * vertexCount(cloud) &&
    topologyOf(pieces[0]).genus === 0;
  return isFlawless && (isCone || sites.points.length >= FEWEST_SITES.rough) ? meshed : undefined;
}

const unlessShattered = (meshed: MeshedCloud): MeshedCloud | undefined =>
  meshed.pieces.length > MOST_PARTS ? undefined : meshed;

/** So many sites give a first look at a large cloud. Their longer edges make a sheet seem gentler, never steeper. */
const GLANCE = 4000;

function isPlainlyLayered({ positions, spacings, usual }: CloudSites): boolean {
  if (spacings.length < 2 * GLANCE) return false;
  const chosen = spreadIndices(spacings.length, GLANCE);
  const few = { positions: gather(positions, chosen, 3), spacings: gather(spacings, chosen, 1), usual };
  const axes = bestAxes({ positions: few.positions, triangles: new Uint32Array() });
  return steepShare(few, projected(few.positions, axes), cross(...axes)) > STEEP_SHARE.layered;
}

/** Whether most sites lean from a direction by over 45°. Such slices are a funnel, not a hill whose summit is covered. */
function mostlyLeans({ points, normals }: CloudSites, up: Vec3): boolean {
  const leaning = points.filter((_, site) => Math.abs(dot(pointAt(normals, site), up)) < Math.SQRT1_2);
  return leaning.length > points.length / 2;
}
