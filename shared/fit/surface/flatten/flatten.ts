import { strataOf } from '../../../cloud/strata';
import { KnotworkError } from '../../../core/errors';
import { countUpTo, quantile } from '../../../core/statistics';
import { dot, listPoints, pointAt, subtract, type Pair } from '../../../core/vector';
import { formatNumber } from '../../../core/words';
import { decimate } from '../../../mesh/decimate';
import type { HalfedgeMesh } from '../../../mesh/halfedges';
import { shortestHandleCycle, withoutNoiseHandles } from '../../../mesh/handles';
import {
  gather,
  meshVolume,
  sweptAreas,
  vertexCount,
  vertexNormals,
  withPoints,
  type Mesh,
} from '../../../mesh/mesh';
import { insideOut, type Piece } from '../../../mesh/pieces';
import { capHoles, subdivide } from '../../../mesh/refine';
import { topologyOf, type Topology } from '../../../mesh/topology';
import { withMargin, type Parameterization } from '../parameterization';
import { principalAxes } from '../plane';
import { rangeOf, rotated, tightestTurn } from '../rectangle';
import { classify, measureRims, type FlatShape } from './classify';
import { cornersWithin, flatArea, NO_WALLS, relax, tutteMap, type FlatMap } from './flat-map';
import { forOthers, locator } from './locate';
import { prepareSheet, type Sheet } from './sheet';

/** The scan is flattened by way of a mesh of about this many vertices; parameter correction does the rest. */
const COARSE_VERTICES = 1500;
/** With fewer, single triangles would reach much of the way around a tube or a pole. */
const FEWEST_VERTICES = 300;
const ITERATIONS = { free: 20, pressed: 8 };
/** Pressing leaves each side of the rectangle at least this share of its length. */
const DEEPEST_PRESS = 0.75;

/** What a caller may have found already of a piece that has no handle. */
export type KnownOfPiece = Topology & Pick<Parameterization, 'swept'>;

/** Lays a piece of a scan out flat, with little distortion and much of the square in use. */
export function flatten(scanned: Piece, wanted: FlatShape | 'auto', known?: KnownOfPiece): Parameterization {
  const { piece, notes } = known ? { piece: scanned, notes: [] } : withoutNoiseHandles(scanned);
  const { genus, loops, swept } = known ?? { ...topologyOf(piece), swept: sweptAreas(piece) };
  const area = swept.at(-1)!;
  const coarse = decimate(withoutPinholes(piece, loops, area), COARSE_VERTICES, { area });
  if (genus > 0) throw handleError(coarse);
  let mesh: HalfedgeMesh = coarse;
  while (vertexCount(mesh) < FEWEST_VERTICES) mesh = subdivide(mesh);
  const rims = measureRims(mesh);
  const shape = wanted === 'auto' ? classify(mesh, rims) : wanted;
  const sheet = prepareSheet(mesh, rims, shape);
  if (shape === 'closed' && meshVolume(sheet) < 0) {
    return { ...flatten(insideOut(piece), shape), inward: true, notes };
  }

  const map = spread(sheet, relax(sheet, tutteMap(sheet), ITERATIONS.free));
  const rangeU: Pair = shape === 'patch' ? withMargin(rangeOf(map.uv, 0)) : [0, map.period];
  const rangeV = shape === 'closed' ? rangeOf(map.uv, 1) : withMargin(rangeOf(map.uv, 1));
  const corners = cornersWithin(sheet, map, [rangeU, rangeV]);
  const scan = withPoints({ positions: piece.positions, triangles: piece.triangles }, piece.others);
  return {
    shape,
    mesh: scan,
    strata: piece.others && strataOf(scan.positions),
    sag: piece.others && sagOf(piece),
    reversed: false,
    swept,
    rims: loops,
    extent: [rangeU[1] - rangeU[0], rangeV[1] - rangeV[0]],
    locate: forOthers(locator(sheet, corners, coarse.representatives), piece, vertexCount(scan)),
    notes,
  };
}

/** An arc sags by an eighth of its chord times its turn. This is the 90th percentile over the mesh's area. */
function sagOf(mesh: Mesh): number {
  const { positions, triangles } = mesh;
  const [normals, swept] = [vertexNormals(mesh), sweptAreas(mesh)];
  const sags = new Float64Array(1000).map((_, k, { length }) => {
    const corners = pointAt(triangles, countUpTo(swept, ((k + 0.5) * swept.at(-1)!) / length));
    const sagFrom = (a: number, i: number): number => {
      const [chord, turn] = [positions, normals].map((of) =>
        subtract(pointAt(of, a), pointAt(of, corners.at(i - 1)!)),
      );
      return Math.abs(dot(chord, turn)) / 8;
    };
    return Math.max(...corners.map(sagFrom));
  });
  return quantile(sags, 0.9);
}

/** Turns a patch into its least rectangle, then presses the rim into the corners that would be wasted. */
function spread(sheet: Sheet, free: FlatMap): FlatMap {
  if (sheet.shape === 'closed') return free;
  const turned = (): Float64Array => rotated(free.uv, tightestTurn(gather(free.uv, sheet.rims[0], 2)));
  const map = sheet.shape === 'patch' ? { ...free, uv: turned() } : free;
  // Unpressed, a flat scan is matched exactly by the smallest net.
  if (isFlat(sheet)) return map;
  const ranges = [sheet.shape === 'patch' ? rangeOf(map.uv, 0) : [0, map.period], rangeOf(map.uv, 1)];
  const used = flatArea(sheet, map) / ranges.reduce((product, [low, high]) => product * (high - low), 1);
  if (used > 0.97) return map;
  const share = Math.max(DEEPEST_PRESS, used ** (sheet.shape === 'patch' ? 0.5 : 1));
  const [alongU, alongV] = ranges.map(([low, high]): Pair => {
    const inset = ((1 - share) * (high - low)) / 2;
    return [low + inset, high - inset];
  });
  return relax(sheet, map, ITERATIONS.pressed, [sheet.shape === 'patch' ? alongU : NO_WALLS, alongV]);
}

function isFlat(mesh: Mesh): boolean {
  const [, width, thickness] = principalAxes(listPoints(mesh.positions)).spreads;
  return thickness < 0.01 * width;
}

/** The longest rim of a pinhole, over the root of the area. */
const PINHOLE = 0.12;

/** Caps the holes that are too small to matter to the layout. Each would keep several vertices in the coarse mesh. */
function withoutPinholes(piece: Piece, loops: Uint32Array[], area: number): HalfedgeMesh {
  if (loops.length <= 2) return piece;
  const longest = PINHOLE * Math.sqrt(area);
  const pinholes = measureRims(piece, loops)
    .slice(2)
    .filter(({ perimeter }) => perimeter < longest);
  return capHoles(piece, pinholes);
}

function handleError(mesh: HalfedgeMesh): KnotworkError {
  const { vertices, length } = shortestHandleCycle(mesh)!;
  const place = pointAt(mesh.positions, vertices[0]).map((x) => formatNumber(x, 6));
  return new KnotworkError(
    'geometry',
    `The scan has a handle, ${formatNumber(length)} around, at (${place.join(', ')}), and one surface ` +
      'cannot cover a handle. Try the shape "network", or fit it in regions.',
  );
}
