// The domain of a network: unit squares glued side to side. Half-edge h = 4p + k is side k of patch p, which runs
// counter-clockwise from corner k; the corners are (0, 0), (1, 0), (1, 1) and (0, 1).
import { withKernels, type Heap, type Kernels } from '../../core/kernels';
import { BOUNDARY } from '../../mesh/halfedges';

/** What marks the rims and creases of a mesh, of triangles or of quads. Both are by half-edge. */
export interface Features {
  /** 1 along a rim or a crease. */
  sharp: Uint8Array;
  /** The sharp edges at a vertex cut its surroundings into sectors. This is the angle of the one at the tail. */
  sectors: Uint8Array;
}

/** The angles that a sector can have, in quarter turns. */
export const SECTOR = { convex: 1, straight: 2, reflex: 3, whole: 4 } as const;

/** The fewest faces in a sector that leave each of them an angle under half a turn. */
export const fewestFaces = (sector: number): number => (sector >> 1) + 1;

export interface Layout extends Features {
  /** BOUNDARY on a rim. */
  twins: Int32Array;
}

/** Points of the domain. */
export interface Sites {
  patches: Int32Array;
  uv: Float64Array;
}

/** One point of the domain, which the functions here change in place. */
export interface Site {
  patch: number;
  u: number;
  v: number;
}

export const patchCount = ({ twins }: Layout): number => twins.length / 4;
export const nextSide = (h: number): number => (h & ~3) | ((h + 1) & 3);
export const previousSide = (h: number): number => (h & ~3) | ((h + 3) & 3);

/** How far a point of a patch is along its side h. */
function alongSide(h: number, u: number, v: number): number {
  const t = h & 1 ? v : u;
  return h & 2 ? 1 - t : t;
}

/** How far it is from that side. */
const fromSide = (h: number, u: number, v: number): number => alongSide(h + 1, u, v);

/** The inverse of these two. */
export function placeBySide(site: Site, h: number, along: number, from: number): void {
  site.patch = h >> 2;
  site.u = alongSide(4 - (h & 3), along, from);
  site.v = fromSide(4 - (h & 3), along, from);
}

export function readSite({ patches, uv }: Sites, i: number, site: Site): void {
  site.patch = patches[i];
  site.u = uv[2 * i];
  site.v = uv[2 * i + 1];
}

export function writeSite({ patches, uv }: Sites, i: number, site: Site): void {
  patches[i] = site.patch;
  uv[2 * i] = site.u;
  uv[2 * i + 1] = site.v;
}

/**
 * For each vertex, its sectors, each as the half-edges that leave it, counter-clockwise. A sector begins at a sharp
 * edge if there is one, and the first at a rim. `previous` steps back around a face, so triangles are served too.
 */
export function sectorsByVertex(
  { twins, sharp }: Pick<Layout, 'twins' | 'sharp'>,
  previous = previousSide,
): number[][][] {
  const seen = new Uint8Array(twins.length);
  const vertices: number[][][] = [];
  for (const begins of [(h: number) => twins[h] === BOUNDARY, (h: number) => sharp[h] === 1, () => true]) {
    for (let first = 0; first < twins.length; first++) {
      if (seen[first] || !begins(first)) continue;
      const sectors: number[][] = [];
      for (let h = first; h >= 0 && !seen[h]; h = twins[previous(h)]) {
        if (h === first || sharp[h]) sectors.push([]);
        sectors[sectors.length - 1].push(h);
        seen[h] = 1;
      }
      vertices.push(sectors);
    }
  }
  return vertices;
}

/**
 * The patches around each vertex, opened into the plane as a chart: each becomes a wedge, by a power of the complex
 * variable. A wedge has the number of the half-edge that leaves the vertex in its patch.
 */
export interface Atlas {
  /** The wedges of chart c, counter-clockwise, are listed from fanStarts[c] on. */
  fanStarts: Int32Array;
  fans: Int32Array;
  /** For each chart, the power to which the distance from the vertex is raised. */
  powers: Float64Array;
  /** For each wedge: its chart, the direction in which it begins, and the angle that it takes. */
  chartOf: Int32Array;
  angles: Float64Array;
  widths: Float64Array;
}

export function atlasOf(layout: Layout): Atlas {
  const vertices = sectorsByVertex(layout);
  const atlas = {
    fanStarts: new Int32Array(vertices.length + 1),
    fans: Int32Array.from(vertices.flat(2)),
    powers: new Float64Array(vertices.length),
    chartOf: new Int32Array(layout.twins.length),
    angles: new Float64Array(layout.twins.length),
    widths: new Float64Array(layout.twins.length),
  };
  vertices.forEach((sectors, chart) => {
    const fan = sectors.flat();
    const quarters = sectors.reduce((total, [h]) => total + layout.sectors[h], 0);
    const opened = layout.twins[fan[0]] === BOUNDARY ? Math.min(quarters, SECTOR.reflex) : SECTOR.whole;
    let angle = 0;
    for (const sector of sectors) {
      const width = ((Math.PI / 2) * layout.sectors[sector[0]] * opened) / quarters / sector.length;
      for (const h of sector) {
        [atlas.chartOf[h], atlas.angles[h], atlas.widths[h]] = [chart, angle, width];
        angle += width;
      }
    }
    atlas.fanStarts[chart + 1] = atlas.fanStarts[chart] + fan.length;
    // The power that keeps angles differs from sector to sector, yet they must agree along their creases.
    atlas.powers[chart] = sectors.length > 1 ? 1 : opened / fan.length;
  });
  return atlas;
}

/** The address of a copy of the layout in the kernels. */
export const putLayout = (kernels: Kernels, heap: Heap, { twins, sharp, sectors }: Layout): number =>
  kernels.openLayout(heap.putAll({ twins, sharp, sectors }));

export const flattenSites = (list: Site[]): Sites => ({
  patches: Int32Array.from(list, ({ patch }) => patch),
  uv: Float64Array.from(list.flatMap(({ u, v }) => [u, v])),
});

/** Sites that may have stepped out of their patches, brought back into the domain: across a smooth seam, or onto a sharp one. */
export function withinDomain(layout: Layout, list: Site[]): Sites {
  return withKernels((kernels, heap) => {
    const { patches, uv } = heap.putAll({ ...flattenSites(list) });
    kernels.crossSeams({ layout: putLayout(kernels, heap, layout), patches, uv });
    return { patches: patches.copy(), uv: uv.copy() };
  });
}
