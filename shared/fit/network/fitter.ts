// The fitter that covers a piece of any topology with a network of patches: lay it out, grow the knots, and where it
// still folds or passes through itself, lay it out finer there and grow again.
import type { Draft } from '../../brep/body';
import { borderLoop } from '../../brep/loops';
import { KnotworkError } from '../../core/errors';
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

/** `stepped` says that the piece was cut from voxels: its sharp edges are none, and its steps are not noise to stop at. */
export function networkFitter(given: Piece, stepped: boolean): Fitter {
  checkLimit('networkTriangles', triangleCount(given));
  const { genus, loops } = topologyOf(given);
  const longest = OPENINGS.pinhole * Math.sqrt(meshArea(given));
  const pinholes = measureRims(given, loops).filter(({ perimeter }) => perimeter < longest);
  const covered = loops.length > OPENINGS.kept ? pinholes : [];
  checkLimit('patches', FEWEST.handle * genus + FEWEST.opening * (loops.length - covered.length));
  const prepared = (sharp: boolean, holes: Rim[]): Prepared => {
    const capped = holes.length > 0 ? capHoles(given, holes) : given;
    const inward = holes.length === loops.length && meshVolume(capped) < 0;
    const piece = inward ? insideOut({ ...capped, vertices: given.vertices }) : capped;
    const scaffold = scaffoldOf(piece, sharp);
    const guests = guestsOf(withPoints(piece, given.others), scaffold);
    return { ground: groundOf(scaffold), guests, inward, covered: holes.length };
  };
  const first = prepared(!stepped, covered);
  const { sharp, twins } = first.ground.membrane.scaffold;
  const hasCreases = sharp.some((flag, h) => flag && twins[h] >= 0);

  return (task, { progress, stage }) => {
    let steps = 1;
    const run: Run = {
      task,
      stepped,
      work: 0,
      report(step, faces) {
        progress?.(step, 1 - 0.85 ** steps++);
        if (faces) stage?.(faces);
      },
    };
    let [used, best] = [first, fitNetwork(first, run)];
    const improves = (other: Prepared): boolean => {
      const tried = fitNetwork(other, run);
      if (tried.flaws.length === 0) [used, best] = [other, tried];
      return tried.flaws.length === 0;
    };
    const notes: string[] = [];
    if (best.flaws.length > 0 && pinholes.length > covered.length) improves(prepared(!stepped, pinholes));
    if (best.flaws.length > 0 && hasCreases && improves(prepared(false, covered)))
      notes.push('The sharp edges are rounded over, since the patches along them folded.');
    if (used.covered > 0) notes.push(`Covered ${plural(used.covered, 'small hole')} in the network.`);
    if (task.options.holes === 'bridge' && loops.length > used.covered)
      notes.push('A network does not bridge openings.');
    const { faces, network, stop } = best;
    return {
      faces,
      draft: networkDraft(network.cells.space.layout, faces),
      inward: used.inward,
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
/**
 * A pinhole is less far around than this, in square roots of the area. Pinholes are covered past so many openings, or
 * if the patches around them will not come out sound.
 */
const OPENINGS = { kept: 24, pinhole: 0.05 };

interface Prepared {
  ground: Ground;
  guests: Guests;
  /** It is closed, and was turned to face outward. */
  inward: boolean;
  /** The number of its pinholes that were covered. */
  covered: number;
}

/** One run of a fitter. `work` counts the control points of all its solves, which bounds its time on any machine. */
interface Run {
  task: FitTask;
  stepped: boolean;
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
  const aim = aimOf(run, scaffold, guests);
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
    let grown: GrownNetwork;
    try {
      grown = growNetwork(ground.membrane, planLayout(ground, wish), guests, aim, told);
    } catch (error) {
      if (!(best && error instanceof KnotworkError)) throw error;
      return { ...best, faces: facesOf(best.network, scaffold) };
    }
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

function aimOf({ task, stepped }: Run, { unit }: Scaffold, guests: Guests): Aim {
  const { options, tolerance, size } = task;
  // A sample of the vertices has its own error of a few percent.
  const margin = guests.hosts.length > 0 ? 0.96 : 0.995;
  return {
    tolerance: (margin * tolerance) / unit,
    // As for one surface, a fit that is within twice the tolerance goes on, noise or not.
    noiseFrom: stepped ? Infinity : (2 * tolerance) / unit,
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
