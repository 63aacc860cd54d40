// A robust fit leaves the grossest outliers out of the layout, which they would distort.
import { quantile } from '../core/statistics';
import { distance, pointAt } from '../core/vector';
import { buildBvh } from '../mesh/bvh';
import { nextHalfedge } from '../mesh/halfedges';
import { gather, submesh, vertexCount, type Mesh } from '../mesh/mesh';
import { distanceToKth } from '../mesh/nearest';
import { spreadIndices } from './surface/samples';

/** A stray's fourth neighbour, among a sample of the cloud, is this many times farther off than is usual. */
const STRAY = { neighbour: 4, sample: 20_000, spacings: 6 };

/** A cloud without the points that have no company. */
export function withoutStrays(cloud: Mesh): Mesh {
  const sample = {
    ...cloud,
    positions: gather(cloud.positions, spreadIndices(vertexCount(cloud), STRAY.sample), 3),
  };
  const bvh = buildBvh(sample);
  const all = new Uint32Array(vertexCount(cloud)).map((_, i) => i);
  const spacings = Float64Array.from(all, (i) =>
    distanceToKth(bvh, sample, pointAt(cloud.positions, i), STRAY.neighbour + 1),
  );
  const widest = STRAY.spacings * quantile(spacings.slice(), 0.5);
  return submesh(
    cloud,
    all.filter((i) => spacings[i] <= widest),
  );
}

/** Even the shortest edge of a spike is this many times the usual edge. */
const SPIKE = 3;

/** A mesh with the tip of each spike moved among its neighbours. */
export function withoutSpikes(mesh: Mesh): { mesh: Mesh; spikes: number } {
  const { positions, triangles } = mesh;
  const ends = (h: number): number[] => [triangles[h], triangles[nextHalfedge(h)]];
  const lengths = Float64Array.from(triangles, (a, h) =>
    distance(pointAt(positions, a), pointAt(positions, triangles[nextHalfedge(h)])),
  );
  const shortest = new Float64Array(vertexCount(mesh)).fill(Infinity);
  lengths.forEach((length, h) => ends(h).forEach((end) => (shortest[end] = Math.min(shortest[end], length))));
  const usual = quantile(lengths.slice(), 0.5);

  // A tip's neighbours lie close together, unlike those of a vertex in a coarse part of the mesh.
  const bases = new Map<number, number[]>();
  triangles.forEach((tip, h) => {
    const opposite = nextHalfedge(h);
    if (shortest[tip] < SPIKE * Math.max(usual, lengths[opposite] / 2)) return;
    bases.set(tip, [...(bases.get(tip) ?? []), ...ends(opposite)]);
  });
  const calmed = positions.slice();
  for (const [tip, base] of bases) {
    for (let c = 0; c < 3; c++)
      calmed[3 * tip + c] = base.reduce((sum, v) => sum + positions[3 * v + c], 0) / base.length;
  }
  return { mesh: { positions: calmed, triangles }, spikes: bases.size };
}
