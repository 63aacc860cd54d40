// Chooses a layout. Shape sets the number of patches: the mesh is collapsed up to a fixed cost, and where the map onto
// the result is strained, as over a limb, the mesh is given more weight and collapsed again.
import { checkLimit, LIMITS } from '../../core/limits';
import { clamp } from '../../core/vector';
import { triangleCount, vertexCount } from '../../mesh/mesh';
import { baseMeshOf, collapseTo, type BaseMesh } from './base-mesh';
import { patchCount } from './layout';
import { pairedMapping, quarteredMapping, type PairingBudget, type Mapping } from './pairing';
import { membraneOf, relaxMap, unrelaxed, type Membrane, type Relaxed } from './map';
import type { Scaffold } from './scaffold';

/** What every layout of a scaffold starts from. */
export interface Ground {
  membrane: Membrane;
  /** Collapsed part of the way, which is most of the work. */
  start: BaseMesh;
}

const START_VERTICES = LIMITS.patches.most;

export function groundOf(scaffold: Scaffold): Ground {
  const start = collapseTo(baseMeshOf(scaffold), { vertices: START_VERTICES, cost: Infinity });
  return { membrane: membraneOf(scaffold), start };
}

/** How fine a layout is to be. */
export interface Wish {
  /** Null to let the shape decide. */
  patches: number | null;
  /** The scan's size over that of this piece of it, in which the fixed cost is measured. */
  scale: number;
  /** A factor on the weight of each vertex of the start. Planning raises it where it has to. */
  importance: Float64Array;
}

/** The cost at which collapsing stops. On the scans of docs/figures.md it gives about 75 to 150 patches. */
const COST = 7e-5;
/** On those scans, knots alone make up for a strain of this much, and a limb that lacks patches has thousands. */
const STRAIN = { borne: 40, attempts: 4 };
/** A few sweeps show the strain. Only the layout that is kept gets the rest. */
const SWEEPS = { trial: 4, rest: 10 };

export function planLayout(ground: Ground, wish: Wish, budget: PairingBudget): Relaxed {
  const { membrane } = ground;
  let best: { map: Relaxed; worst: number } | undefined;
  for (let attempt = 0; attempt < STRAIN.attempts; attempt++) {
    const map = unrelaxed(mappingFor(ground, wish, budget));
    checkLimit('patches', patchCount(map.layout));
    relaxMap(membrane, map, SWEEPS.trial);
    const strains = strainsOf(map);
    const worst = strains.reduce((a, b) => Math.max(a, b));
    if (!best || worst < best.worst) best = { map, worst };
    if (worst <= STRAIN.borne || budget.worms <= 0) break;
    emphasize(
      ground,
      wish,
      strains.map((strain) => clamp((2 * strain) / STRAIN.borne, 1, 5)),
    );
  }
  relaxMap(membrane, best!.map, SWEEPS.rest);
  return best!.map;
}

/** Raises the importance around each vertex of the scaffold by a factor. */
export function emphasize({ start }: Ground, { importance }: Wish, factors: Float64Array): void {
  const most = new Float64Array(importance.length).fill(1);
  factors.forEach((factor, vertex) => {
    for (let k = 0; k < 3; k++) {
      const corner = start.triangles[3 * start.hosts[vertex] + k];
      most[corner] = Math.max(most[corner], factor);
    }
  });
  most.forEach((factor, vertex) => (importance[vertex] *= factor));
}

/** For each vertex of the scaffold, how much more of the domain it would need. */
function strainsOf(map: Relaxed): Float64Array {
  return map.crush.map((crush, vertex) => crush / Math.sqrt(map.slack[vertex]));
}

/** Factors on the triangles of a base mesh that could not be paired. */
const FINER = [1.15, 1.4];

function mappingFor({ start }: Ground, { patches, scale, importance }: Wish, budget: PairingBudget): Mapping {
  const weighted = { ...start, masses: start.masses.map((mass, vertex) => mass * importance[vertex]) };
  // A base mesh loses two triangles with each vertex, and one along a rim.
  const down = (base: BaseMesh, triangles: number): BaseMesh => {
    for (let before = Infinity; triangleCount(base) > triangles + 1 && triangleCount(base) < before;) {
      before = triangleCount(base);
      base = collapseTo(base, {
        vertices: vertexCount(base) - Math.floor((before - triangles) / 2),
        cost: Infinity,
      });
    }
    return base;
  };
  const first = patches
    ? down(weighted, 2 * patches)
    : collapseTo(weighted, { vertices: 0, cost: COST * scale ** 2 });
  // Quartering needs a base of a quarter of the size, whose triangles are often needles, so finer ones are tried first.
  let paired = pairedMapping(first, budget);
  for (const factor of FINER) paired ??= pairedMapping(down(weighted, factor * triangleCount(first)), budget);
  return paired ?? quarteredMapping(down(first, triangleCount(first) / 4));
}
