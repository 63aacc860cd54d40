// The fitter that covers a piece of any topology with a network of patches: lay it out, grow the knots, and where it
// still folds or passes through itself, lay it out finer there and grow again.
import type { Draft } from '../../brep/body';
import { borderLoop } from '../../brep/loops';
import { distance, pointAt } from '../../core/vector';
import { formatCount } from '../../core/words';
import { withoutNoiseHandles } from '../../mesh/handles';
import { vertexCount } from '../../mesh/mesh';
import type { Piece } from '../../mesh/pieces';
import type { Fitter, FitTask, PieceFit } from '../fitter';
import type { FitObserver, FittedFace } from '../result';
import type { Network } from './cells';
import { growNetwork, GROWTH, isBetter, type Aim, type GrownNetwork } from './grow';
import type { Layout } from './layout';
import { emphasize, groundOf, planLayout, type Ground } from './plan';
import { guestsOf, type Guests } from './samples';
import { scaffoldOf, type Scaffold } from './scaffold';
import { surfacesOf } from './space';

export function networkFitter(given: Piece): Fitter {
  const { piece, notes } = withoutNoiseHandles(given);
  const scaffold = scaffoldOf(piece, true);
  const [ground, guests] = [groundOf(scaffold), guestsOf(piece, scaffold)];
  return (task, observer) => ({ ...fitNetwork(ground, guests, task, observer), notes });
}

/** So many layouts are tried at most. Each has this factor on the weight within this distance of a flaw of the last. */
const RETRY = { layouts: 3, factor: 6, reach: 0.04 };

const SHORTFALLS = {
  stalled: 'The data support no more control points.',
  cap: `The network stopped at its cap of about ${formatCount(GROWTH.control)} control points; fit the scan in regions.`,
};

function fitNetwork(
  ground: Ground,
  guests: Guests,
  task: FitTask,
  { progress, stage }: FitObserver,
): Omit<PieceFit, 'notes'> {
  const { scaffold } = ground.membrane;
  const aim = aimOf(task, scaffold, guests);
  const importance = new Float64Array(vertexCount(ground.start)).fill(1);
  const wish = {
    patches: task.options.patches ?? null,
    scale: Math.max(1, (0.6 * task.size) / scaffold.unit),
    importance,
  };
  let steps = 0;
  const told = (network: Network): void => {
    progress?.('Fitting', 1 - 0.85 ** (++steps + 1));
    stage?.(facesOf(network, scaffold));
  };

  let best: GrownNetwork | undefined;
  for (let attempt = 0; attempt < RETRY.layouts; attempt++) {
    progress?.('Laying out the patches', 1 - 0.85 ** (steps + 1));
    const grown = growNetwork(ground.membrane, planLayout(ground, wish), guests, aim, told);
    if (!best || isBetter(grown, best)) best = grown;
    if (grown.flaws.length === 0) break;
    const isNear = (vertex: number): boolean =>
      grown.flaws.some(({ point }) => distance(point, pointAt(scaffold.positions, vertex)) < RETRY.reach);
    emphasize(
      ground,
      wish,
      Float64Array.from(scaffold.leaving, (_, vertex) => (isNear(vertex) ? RETRY.factor : 1)),
    );
  }
  const { network, stop } = best!;
  const faces = facesOf(network, scaffold);
  return {
    faces,
    draft: networkDraft(network.cells.space.layout, faces),
    shortfall: stop && SHORTFALLS[stop],
  };
}

/** Of the diagonal: no part of the scan stays further off, and the judge's width of a fold with a margin. */
const [FARTHEST, FOLD_WIDTH] = [0.006, 6e-4];

function aimOf({ options, tolerance, size }: FitTask, { unit }: Scaffold, guests: Guests): Aim {
  // A sample of the vertices has its own error of a few percent.
  const margin = guests.hosts.length > 0 ? 0.96 : 0.995;
  return {
    tolerance: (margin * tolerance) / unit,
    share: options.within / 100,
    farthest: Math.max(FARTHEST * size, 3 * tolerance) / unit,
    foldWidth: (FOLD_WIDTH * size) / unit,
    smoothing: options.smoothing,
  };
}

function facesOf({ cells, control }: Network, { origin, unit }: Scaffold): FittedFace[] {
  const placed = control.map((x, i) => origin[i % 3] + unit * x);
  return surfacesOf(cells.space, placed).map((surface) => ({ surface, shape: 'network' }));
}

/** An edge has the number and the direction of the greater of its half-edges. */
function networkDraft({ twins }: Layout, faces: FittedFace[]): Draft {
  return {
    faces: faces.map(({ surface }, source) => {
      const sides = [0, 1, 2, 3].map((k) => 4 * source + k);
      const edges = sides.map((h) => Math.max(h, twins[h]));
      const opposed = sides.map((h, k) => k >= 2 === (edges[k] === h));
      return { surface, reversed: false, loops: [borderLoop(surface, edges, opposed)], source };
    }),
  };
}
