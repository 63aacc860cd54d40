// The fitter that covers a piece of any topology with a network of patches: lay it out, grow the knots, and where it
// still folds or passes through itself, lay it out finer there and grow again.
import type { Draft } from '../../brep/body';
import { borderLoop } from '../../brep/loops';
import { checkLimit } from '../../core/limits';
import { pointAt } from '../../core/vector';
import { formatCount, plural } from '../../core/words';
import { meshArea, meshVolume, triangleCount, vertexCount, withPoints } from '../../mesh/mesh';
import { insideOut, type Piece } from '../../mesh/pieces';
import { capHoles } from '../../mesh/refine';
import { topologyOf } from '../../mesh/topology';
import type { Fitter, FitTask } from '../fitter';
import type { FittedFace } from '../result';
import { measureRims, type Rim } from '../surface/flatten/classify';
import { nearnessTester } from '../verify/inherited';
import type { Network } from './cells';
import { growNetwork, GROWTH, isBetter, type Aim, type GrownNetwork } from './grow';
import type { Layout } from './layout';
import { emphasize, groundOf, planLayout, type Ground } from './plan';
import { guestsOf, type Guests } from './samples';
import { scaffoldOf, type Scaffold } from './scaffold';
import { surfacesOf } from './space';

/** Without `creased`, even the sharpest edges are rounded over. */
export function networkFitter(given: Piece, creased: boolean): Fitter {
  checkLimit('networkTriangles', triangleCount(given));
  const { genus, loops } = topologyOf(given);
  const pinholes = pinholesAmong(given, loops);
  checkLimit('patches', FEWEST.handle * genus + FEWEST.opening * (loops.length - pinholes.length));
  const inward = loops.length === 0 && meshVolume(given) < 0;
  const piece = inward ? insideOut(given) : pinholes.length > 0 ? capHoles(given, pinholes) : given;
  const prepared = (sharp: boolean): Prepared => {
    const scaffold = scaffoldOf(piece, sharp);
    return { ground: groundOf(scaffold), guests: guestsOf(withPoints(piece, given.others), scaffold) };
  };
  const first = prepared(creased);
  const { sharp, twins } = first.ground.membrane.scaffold;
  const hasCreases = sharp.some((flag, h) => flag && twins[h] >= 0);

  return (task, { progress, stage }) => {
    let steps = 1;
    const run: Run = {
      task,
      work: 0,
      report(step, faces) {
        progress?.(step, 1 - 0.85 ** steps++);
        if (faces) stage?.(faces);
      },
    };
    let best = fitNetwork(first, run);
    const notes =
      pinholes.length > 0 ? [`Covered ${plural(pinholes.length, 'small hole')} in the network.`] : [];
    if (best.flaws.length > 0 && hasCreases) {
      const rounded = fitNetwork(prepared(false), run);
      if (rounded.flaws.length === 0) {
        best = rounded;
        notes.push('The sharp edges are rounded over, since the patches along them folded.');
      }
    }
    if (task.options.holes === 'bridge' && loops.length > pinholes.length)
      notes.push('A network does not bridge openings.');
    const { faces, network, stop } = best;
    return {
      faces,
      draft: networkDraft(network.cells.space.layout, faces),
      inward,
      notes,
      shortfall: stop && SHORTFALLS[stop],
    };
  };
}

const SHORTFALLS = {
  noise: 'What is left is scatter, which more control points would only copy.',
  folds: 'The surface would fold if it followed the scan more closely.',
  stalled: 'The data support no more control points.',
  cap: `The network stopped at its cap of ${formatCount(GROWTH.control)} control points; fit the scan in regions.`,
};

/** No layout has fewer patches than this for each. */
const FEWEST = { handle: 8, opening: 4 };
/** Past so many openings, those that are less far around than this, in square roots of the area, are covered. */
const OPENINGS = { kept: 24, pinhole: 0.05 };

function pinholesAmong(piece: Piece, loops: Uint32Array[]): Rim[] {
  if (loops.length <= OPENINGS.kept) return [];
  const longest = OPENINGS.pinhole * Math.sqrt(meshArea(piece));
  return measureRims(piece, loops).filter(({ perimeter }) => perimeter < longest);
}

interface Prepared {
  ground: Ground;
  guests: Guests;
}

/** One run of a fitter. `work` counts the control points of all its solves, which bounds its time on any machine. */
interface Run {
  task: FitTask;
  work: number;
  report: (step: string, faces?: FittedFace[]) => void;
}

/**
 * So many layouts are tried at most, and no new one after so much work. Each has this factor on the weight within
 * this distance of a flaw of the one before.
 */
const RETRY = { layouts: 3, work: 250_000, factor: 6, reach: 0.04 };

function fitNetwork({ ground, guests }: Prepared, run: Run): GrownNetwork & { faces: FittedFace[] } {
  const { scaffold } = ground.membrane;
  const aim = aimOf(run.task, scaffold, guests);
  const wish = {
    patches: run.task.options.patches ?? null,
    // A small part of a scan gets as many patches as it would within the whole.
    scale: Math.max(1, (0.6 * run.task.size) / scaffold.unit),
    importance: new Float64Array(vertexCount(ground.start)).fill(1),
  };
  const told = (network: Network): void => {
    run.work += network.control.length / 3;
    run.report('Adding knots', facesOf(network, scaffold));
  };

  for (let attempt = 1, best: GrownNetwork | undefined; ; attempt++) {
    run.report('Laying out the patches');
    const grown = growNetwork(ground.membrane, planLayout(ground, wish), guests, aim, told);
    if (!best || isBetter(grown, best)) best = grown;
    if (
      (best.flaws.length === 0 && best.stop !== 'folds') ||
      attempt === RETRY.layouts ||
      run.work > RETRY.work
    ) {
      return { ...best, faces: facesOf(best.network, scaffold) };
    }
    const isNear = nearnessTester(
      [...grown.flaws, ...grown.opened].map(({ point }) => point),
      RETRY.reach,
    );
    const factors = Float64Array.from(scaffold.leaving, (_, vertex) =>
      isNear(pointAt(scaffold.positions, vertex)) ? RETRY.factor : 1,
    );
    emphasize(ground, wish, factors);
  }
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
