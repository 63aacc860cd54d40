// The domain of a network: unit squares glued side to side. Half-edge h = 4p + k is side k of patch p, which runs
// counter-clockwise from corner k; the corners are (0, 0), (1, 0), (1, 1) and (0, 1).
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
export function alongSide(h: number, u: number, v: number): number {
  const t = h & 1 ? v : u;
  return h & 2 ? 1 - t : t;
}

/** How far it is from that side. */
export const fromSide = (h: number, u: number, v: number): number => alongSide(h + 1, u, v);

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

/** The patches around a vertex, opened into the plane: each becomes a wedge, by a power of the complex variable. */
export interface CornerChart {
  /** The half-edges that leave the vertex, counter-clockwise. */
  fan: number[];
  /** The direction of each in the plane, and that at which the last wedge ends. */
  angles: number[];
  /** To which the distance from the vertex is raised. */
  power: number;
}

export interface Atlas {
  charts: CornerChart[];
  /** For each half-edge, the chart of its tail, and its place in that fan. */
  chartOf: Int32Array;
  wedgeOf: Int32Array;
}

const QUARTER = Math.PI / 2;

export function atlasOf(layout: Layout): Atlas {
  const [chartOf, wedgeOf] = [new Int32Array(layout.twins.length), new Int32Array(layout.twins.length)];
  const charts = sectorsByVertex(layout).map((sectors, c): CornerChart => {
    const fan = sectors.flat();
    fan.forEach((h, k) => ([chartOf[h], wedgeOf[h]] = [c, k]));
    const quarters = sectors.reduce((total, [h]) => total + layout.sectors[h], 0);
    const opened = layout.twins[fan[0]] === BOUNDARY ? Math.min(quarters, SECTOR.reflex) : SECTOR.whole;
    const angles = [0];
    for (const { length, 0: h } of sectors) {
      const step = (QUARTER * layout.sectors[h] * opened) / quarters / length;
      for (let k = 0; k < length; k++) angles.push(angles[angles.length - 1] + step);
    }
    // The power that keeps angles differs from sector to sector, yet they must agree along their creases.
    return { fan, angles, power: sectors.length > 1 ? 1 : opened / fan.length };
  });
  return { charts, chartOf, wedgeOf };
}

/** Writes where a point of the patch of wedge k lies in a chart. */
export function toChart(
  chart: CornerChart,
  k: number,
  u: number,
  v: number,
  out: Float64Array,
  at: number,
): void {
  const s = alongSide(chart.fan[k], u, v);
  const t = fromSide(chart.fan[k], u, v);
  const radius = (s * s + t * t) ** (chart.power / 2);
  const angle = chart.angles[k] + (Math.atan2(t, s) / QUARTER) * (chart.angles[k + 1] - chart.angles[k]);
  out[at] = radius * Math.cos(angle);
  out[at + 1] = radius * Math.sin(angle);
}

/** Places a site at a point of a chart, or at the nearest that the chart covers. */
export function fromChart({ fan, angles, power }: CornerChart, x: number, y: number, site: Site): void {
  const end = angles[fan.length];
  let angle = Math.atan2(y, x);
  if (angle < 0) angle += 2 * Math.PI;
  if (angle > end) angle = angle - end < 2 * Math.PI - angle ? end : 0;
  let k = 0;
  while (angle > angles[k + 1]) k++;
  const radius = (x * x + y * y) ** (0.5 / power);
  const turn = (QUARTER * (angle - angles[k])) / (angles[k + 1] - angles[k]);
  placeBySide(site, fan[k], Math.min(1, radius * Math.cos(turn)), Math.min(1, radius * Math.sin(turn)));
}

/** The place of a patch in the fan of a chart, or −1. */
export function wedgeIn({ chartOf, wedgeOf }: Atlas, chart: number, patch: number): number {
  for (let h = 4 * patch; h < 4 * patch + 4; h++) if (chartOf[h] === chart) return wedgeOf[h];
  return -1;
}

/** Brings a site that has stepped out of its patch back into the domain: across a smooth seam, or onto a sharp one. */
export function crossSeams({ twins, sharp }: Layout, site: Site): void {
  // A step past a corner crosses two sides. What is left after that is cut off.
  for (let crossed = 0; ; crossed++) {
    const k = site.v < 0 ? 0 : site.u > 1 ? 1 : site.v > 1 ? 2 : site.u < 0 ? 3 : -1;
    if (k < 0) return;
    const h = 4 * site.patch + k;
    const along = alongSide(h, site.u, site.v);
    if (sharp[h] || crossed >= 2) placeBySide(site, h, along, 0);
    else placeBySide(site, twins[h], 1 - along, -fromSide(h, site.u, site.v));
  }
}

/** The sharp side that goes straight on from the end of a sharp side, or from its start; −1 at a corner. */
export function straightOn({ twins, sharp, sectors }: Layout, h: number, forward: boolean): number {
  if (sectors[forward ? nextSide(h) : h] !== SECTOR.straight) return -1;
  const step = forward ? nextSide : previousSide;
  let other = step(h);
  while (!sharp[other]) other = step(twins[other]);
  return other;
}
