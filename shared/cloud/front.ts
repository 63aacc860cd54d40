// A surface is grown through the Delaunay triangles of the sites, the most plausible triangle first (Cohen-Steiner and
// Da 2004). It is an oriented manifold after every step, and cannot pass through itself.
import { boundsOf, diagonalOf } from '../core/bounds';
import { BATCH, withKernels } from '../core/kernels';
import { seededRandom } from '../core/random';
import { delaunayTetrahedra } from './delaunay';
import type { CloudSites } from './sites';

/** Of the spacing. It breaks the ties of a regular grid, far above rounding. */
const SHAKE = 1e-3;

/**
 * A cloud seems a solid if this share of the sites that can be touched are so from one side only: 0.94 are on a dish
 * with a knife edge. It is one if its surface then has at most this share of them on rims.
 */
const SOLID = { sided: 0.8, rims: 0.01 };

/**
 * The triangles of a manifold through most of the sites. Given `facings`, the outward normals of the sites, each
 * triangle faces as they do. Otherwise each connected part faces either way.
 */
export function growSurface(sites: CloudSites, facings?: Float64Array): Uint32Array {
  const { positions, spacings, thicknesses } = sites;
  const count = spacings.length;
  const random = seededRandom(1);
  const tetrahedra = delaunayTetrahedra(
    positions.map((x, i) => x - positions[i % 3] + SHAKE * spacings[(i / 3) | 0] * (random() - 0.5)),
  );
  const facets = tetrahedra.mirrors.length;
  const size = diagonalOf(boundsOf(positions));
  const flattestFirst = new Int32Array(count)
    .map((_, i) => i)
    .sort((a, b) => thicknesses[a] - thicknesses[b]);

  return withKernels((kernels, heap) => {
    const candidates = kernels.openCandidates(heap.putAll({ ...tetrahedra, spacings }));
    for (let from = 0; from < facets; from += BATCH)
      kernels.addCandidates({ candidates, from, to: Math.min(facets, from + BATCH) });
    const given = heap.putAll({ normals: sites.normals, seeds: flattestFirst, next: new Int32Array(count) });
    const grown = (towards: Float64Array): { triangles: Uint32Array; rims: number } => {
      const address = kernels.growFront({ candidates, ...given, facings: heap.put(towards), size });
      const rims = given.next.view().reduce((total, site) => total + Number(site >= 0), 0);
      return { triangles: heap.at(Uint32Array, address).copy(), rims };
    };
    const sides = heap.reserve(Float64Array, 3 * count);
    const sided = kernels.findSides({ candidates, sides });
    if (facings) return grown(facings).triangles;

    // At the edge of a thin wall the front would slip from one face onto the back of the other, as the gentler way.
    const solid = sided >= SOLID.sided ? grown(sides.copy()) : undefined;
    if (solid && solid.rims <= SOLID.rims * count) return solid.triangles;
    // A corrugated sheet seems a solid too, but tears between its crests and its troughs.
    const free = grown(new Float64Array(3 * count));
    return (solid && solid.rims < free.rims ? solid : free).triangles;
  });
}
