// The points that a network is fitted to, and their distances from it.
import { withKernels } from '../../core/kernels';
import { inParallel, routine } from '../../core/parallel';
import { pointAt } from '../../core/vector';
import { withNearestSearch } from '../../mesh/clusters';
import { vertexCount, type Mesh } from '../../mesh/mesh';
import { footOnTriangle } from '../../mesh/nearest';
import { putCells, tablesOf, type Cells, type CellTables, type Network } from './cells';
import { putLayout, type Layout, type Sites } from './layout';
import { putMapping, type Membrane, type Relaxed } from './map';
import type { Scaffold } from './scaffold';

export interface NetworkSamples {
  /** In the scaffold's coordinates. */
  points: Float64Array;
  /** Where the map puts them. */
  sites: Sites;
  /** For one on a rim or a crease, the side of its patch that it lies on; else INLAND, or −2 at a corner. */
  sides: Int32Array;
  /** So many, which come first, are vertices of the scan. The tolerance is judged on them. */
  vertices: number;
}

export const INLAND = -1;

/** Vertices of a scan that its scaffold lacks: each with its nearest triangle, and the weights of two corners. */
export interface Guests {
  points: Float64Array;
  hosts: Int32Array;
  weights: Float64Array;
}

/** Enough to judge the 99th percentile of the deviation within a few percent. */
const MOST_GUESTS = 40_000;
/** An irrational step, which keeps the choice from falling in with the rows of a scan. */
const JITTER = 0.7548776662466927;

/** An even choice of the vertices of a scan that was decimated, and otherwise none. */
export function guestsOf(scan: Mesh, scaffold: Scaffold): Guests {
  const count = scaffold.own < vertexCount(scan) ? Math.min(MOST_GUESTS, vertexCount(scan)) : 0;
  const guests = {
    points: new Float64Array(3 * count),
    hosts: new Int32Array(count),
    weights: new Float64Array(2 * count),
  };
  if (count === 0) return guests;
  for (let i = 0; i < count; i++) {
    const vertex = Math.floor(((i + ((i * JITTER) % 1)) * vertexCount(scan)) / count);
    for (let c = 0; c < 3; c++)
      guests.points[3 * i + c] = (scan.positions[3 * vertex + c] - scaffold.origin[c]) / scaffold.unit;
  }
  guests.hosts.set(withNearestSearch(scaffold, 1, (nearest) => nearest(guests.points).elements));
  const foot = new Float64Array(5);
  for (let i = 0; i < count; i++) {
    footOnTriangle(scaffold, guests.hosts[i], pointAt(guests.points, i), foot);
    guests.weights[2 * i] = foot[3];
    guests.weights[2 * i + 1] = foot[4];
  }
  return guests;
}

/** Room is first made for so many samples for each cell, beside the vertices. */
const ROOM = 10;

/** The scan's vertices, and enough points between them to leave no cell without. */
export function sampleScaffold(
  membrane: Membrane,
  map: Relaxed,
  guests: Guests,
  cells: Cells,
): NetworkSamples {
  const { positions, sharp, twins, own } = membrane.scaffold;
  const { hosts, weights } = guests;
  const edges: number[] = [];
  for (let h = sharp.indexOf(1); h >= 0; h = sharp.indexOf(1, h + 1)) if (twins[h] < h) edges.push(h);
  return withKernels((kernels, heap) => {
    const given = {
      mapping: putMapping(kernels, heap, membrane, map).mapping,
      cells: putCells(kernels, heap, cells),
      ...heap.putAll({
        positions,
        sharpEdges: Int32Array.from(edges),
        guests: guests.points,
        hosts,
        weights,
      }),
    };
    const placeWithin = (room: number): NetworkSamples => {
      const [points, uv] = [heap.reserve(Float64Array, 3 * room), heap.reserve(Float64Array, 2 * room)];
      const [patches, sides] = [heap.reserve(Int32Array, room), heap.reserve(Int32Array, room)];
      const count = kernels.placeSamples({ ...given, points, patches, uv, sides });
      if (count > room) return placeWithin(count);
      return {
        points: points.copy(3 * count),
        sites: { patches: patches.copy(count), uv: uv.copy(2 * count) },
        sides: sides.copy(count),
        vertices: hosts.length || own,
      };
    };
    return placeWithin(hosts.length + vertexCount(membrane.scaffold) + ROOM * cells.list.length);
  });
}

/** How far each sample is from the surface, or some bound on that if it is under `enough`. */
export function distancesOf(
  { cells, control }: Network,
  samples: NetworkSamples,
  enough: number,
): Float64Array {
  const { twins, sharp, sectors } = cells.space.layout;
  const task = { layout: { twins, sharp, sectors }, tables: tablesOf(cells), control, samples, enough };
  const distances = new Float64Array(samples.sides.length);
  inParallel(measurePatches, task, Math.ceil(distances.length / AT_ONCE)).forEach((some, run) =>
    distances.set(some, run * AT_ONCE),
  );
  return distances;
}

/** The samples that a thread takes at a time. */
const AT_ONCE = 8192;

interface Measuring {
  layout: Layout;
  tables: CellTables;
  control: Float64Array;
  samples: NetworkSamples;
  enough: number;
}

export const measurePatches = routine(
  'measurePatches',
  ({ layout, tables, control, samples: { points, sites, sides }, enough }: Measuring) =>
    (run): Float64Array =>
      withKernels((kernels, heap) => {
        const [from, to] = [run * AT_ONCE, Math.min(sides.length, (run + 1) * AT_ONCE)];
        const distances = heap.reserve(Float64Array, to - from);
        kernels.measureSamples({
          layout: putLayout(kernels, heap, layout),
          cells: kernels.openCells(heap.putAll(tables)),
          ...heap.putAll({
            control,
            points: points.subarray(3 * from, 3 * to),
            patches: sites.patches.subarray(from, to),
            uv: sites.uv.subarray(2 * from, 2 * to),
            sides: sides.subarray(from, to),
          }),
          enough,
          distances,
        });
        return distances.copy();
      }),
);
