// The fitter that covers a piece of any topology with a network of patches: lay it out, grow the knots, and where it
// still folds or passes through itself, lay it out finer there and grow again.
import { unlessRefused } from '../../core/errors';
import { checkLimit } from '../../core/limits';
import { addScaled, pointAt, type Vec3 } from '../../core/vector';
import { formatCount, plural } from '../../core/words';
import { meshArea, meshVolume, triangleCount, vertexCount, withPoints } from '../../mesh/mesh';
import { insideOut, type Piece } from '../../mesh/pieces';
import { fillHoles } from '../../mesh/refine';
import { topologyOf } from '../../mesh/topology';
import type { Fitter, FitTask } from '../fitter';
import type { FittedFace } from '../result';
import { measureRims, type Rim } from '../surface/flatten/classify';
import { nearnessTester, selfCrossingTester } from '../verify/inherited';
import type { Network } from './cells';
import { growNetwork, GROWTH, isBetter, type Aim, type GrownNetwork } from './grow';
import { patchCount } from './layout';
import type { PairingBudget } from './pairing';
import { emphasize, groundOf, planLayout, type Ground } from './plan';
import { hasRaggedRim } from './rims';
import { guestsOf, type Guests } from './samples';
import { scaffoldOf, type Scaffold } from './scaffold';
import { networkDraft, surfacesOf } from './space';

/** What a piece's fitter must know of the scan around it. */
export interface Surroundings {
  /** The diagonal of the whole scan. */
  size: number;
  /** The piece's share of its area. */
  share: number;
  /** It was cut from voxels: its flats and its sharp edges mean nothing, and its steps are not noise to stop at. */
  stepped: boolean;
}

/** `patience` is a factor on the effort after which it tries no more layouts. */
export function networkFitter(given: Piece, { size, share, stepped }: Surroundings, patience = 1): Fitter {
  checkLimit('networkTriangles', triangleCount(given));
  const { genus, loops } = topologyOf(given);
  const longest = PINHOLE.around * Math.sqrt(meshArea(given));
  const pinholes = measureRims(given, loops).filter(
    ({ perimeter, opening }) => perimeter < longest && (2 * opening) / perimeter < PINHOLE.radius * size,
  );
  const covered = pinholes.length > PINHOLE.kept ? pinholes : [];
  checkLimit('patches', FEWEST.handle * genus + FEWEST.opening * (loops.length - covered.length));
  const prepared = (sharp: boolean, holes: Rim[], hem = HEM.close): Prepared => {
    const capped =
      holes.length > 0
        ? fillHoles(
            given,
            holes.map(({ vertices }) => vertices),
          )
        : given;
    const inward = holes.length === loops.length && meshVolume(capped) < 0;
    const piece = inward ? insideOut({ ...capped, vertices: given.vertices }) : capped;
    const scaffold = scaffoldOf(piece, sharp, hem * size);
    const guests = guestsOf(withPoints(piece, given.others), scaffold);
    return { ground: groundOf(scaffold), guests, inward, covered: holes.length };
  };
  const first = prepared(!stepped, covered);
  const { sharp, twins } = first.ground.membrane.scaffold;
  const hasCreases = sharp.some((flag, h) => flag && twins[h] >= 0);
  const isRagged = hasRaggedRim(first.ground.membrane.scaffold);
  let crossesNear: Run['crossesNear'] | undefined;

  return (task, { progress, stage }) => {
    let steps = 1;
    const run: Run = {
      task,
      share,
      stepped,
      crossesNear: (point) => (crossesNear ??= selfCrossingTester(given, size))(point),
      work: 0,
      worms: patience * EFFORT.worms,
      patience,
      report(step, faces) {
        progress?.(step, 1 - 0.85 ** steps++);
        if (faces) stage?.(faces);
      },
    };
    let [used, best] = [first, fitNetwork(first, run)];
    const improves = (other: Prepared): boolean => {
      const tried = isSpent(run) ? undefined : unlessRefused(() => fitNetwork(other, run));
      if (tried?.flaws.length === 0) [used, best] = [other, tried];
      return best === tried;
    };
    const notes: string[] = [];
    if (best.flaws.length > 0 && pinholes.length > covered.length) improves(prepared(!stepped, pinholes));
    if (best.flaws.length > 0 && hasCreases && improves(prepared(false, covered)))
      notes.push('The sharp edges are rounded over, since the patches along them folded.');
    if (best.flaws.length > 0 && isRagged && improves(prepared(!stepped, pinholes, HEM.wide)))
      notes.push('The edge runs wide of the ragged rim, since the patches folded in its notches.');
    if (best.flaws.length > 0 && isSpent(run)) notes.push(GIVEN_UP);
    if (used.covered > 0) notes.push(`Covered ${plural(used.covered, 'small hole')} in the network.`);
    if (task.options.holes === 'bridge' && loops.length > used.covered)
      notes.push('A network does not bridge openings.');
    const { network, stop } = best;
    const faces = facesOf(network, used.ground.membrane.scaffold);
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
  cap: `The network stopped at its cap of ${formatCount(GROWTH.control)} added control points; fit the scan in regions.`,
};

const GIVEN_UP =
  'The search for a sound layout of patches was given up. Tiny tunnels or slivers may be the cause: smooth the scan, or fit it in regions.';

/** No layout has fewer patches than this for each. */
const FEWEST = { handle: 8, opening: 4 };
/**
 * A pinhole is less far around than this, in square roots of the area; and its radius is under this share of the
 * diagonal, so that a cover is no bulge to the judge. Each costs about ten patches. More than so many are gaps in the
 * scanning and are covered, as are fewer if the patches around them will not come out sound.
 */
const PINHOLE = { around: 0.2, radius: 0.008, kept: 12 };

/**
 * Of the diagonal: how far the edge may run from a ragged rim. The first leaves the fit room within what the judge
 * calls a bulge. The second is the last resort, since a model that bulges is of more use than one that folds.
 */
const HEM = { close: 0.006, wide: 0.04 };

interface Prepared {
  ground: Ground;
  guests: Guests;
  /** It is closed, and was turned to face outward. */
  inward: boolean;
  /** The number of its pinholes that were covered. */
  covered: number;
}

/** One run of a fitter. `work` counts the control points of all its solves, which bounds its time on any machine. */
interface Run extends Omit<Surroundings, 'size'>, PairingBudget {
  task: FitTask;
  /** Whether the scan passes through itself near a point of the model. */
  crossesNear: (point: Vec3) => boolean;
  work: number;
  patience: number;
  report: (step: string, faces?: FittedFace[]) => void;
}

/** A run lays nothing new out after so much work, or so many worms. */
const EFFORT = { work: 1_000_000, worms: 10_000_000 };

const isSpent = ({ work, worms, patience }: Run): boolean => worms <= 0 || work > patience * EFFORT.work;

/**
 * So many layouts are tried at most, and no new one after so much work. Each has this factor on the weight within
 * this distance of a flaw of the one before.
 */
const RETRY = { layouts: 3, work: 250_000, factor: 6, reach: 0.04 };

/**
 * Where knots add under this share to the control points, the shape is plain. On the meshes of docs/figures.md they add
 * about a fifth or more. Then these shares of the patches are tried, until one gives a better network. On a tetrahedron,
 * whose symmetry leaves the layout to rounding, one try alone fails about every third time.
 */
const PLAIN = { added: 0.05, patches: [0.4, 0.25] };

function fitNetwork({ ground, guests }: Prepared, run: Run): GrownNetwork {
  const { scaffold } = ground.membrane;
  const { options, size } = run.task;
  const aim = aimOf(run, scaffold, guests);
  const wish = {
    patches: options.patches ? Math.ceil(options.patches * run.share) : null,
    // A small part of a scan gets as many patches as it would within the whole.
    scale: Math.max(1, (0.6 * size) / scaffold.unit),
    importance: new Float64Array(vertexCount(ground.start)).fill(1),
  };
  const grownOn = (patches: number | null): GrownNetwork => {
    run.report('Laying out the patches');
    return growNetwork(
      ground.membrane,
      planLayout(ground, { ...wish, patches }, run),
      guests,
      aim,
      (network) => {
        run.work += network.control.length / 3;
        run.report('Adding knots', facesOf(network, scaffold));
      },
    );
  };

  /** For a plain shape, a flawless network on fewer patches, which is smaller or takes the place of a flawed one. */
  const coarserThan = ({ network, flaws, stop, added }: GrownNetwork): GrownNetwork | undefined => {
    if (wish.patches || stop || added >= PLAIN.added || isSpent(run)) return undefined;
    for (const share of PLAIN.patches) {
      const coarser = unlessRefused(() => grownOn(Math.ceil(share * patchCount(network.cells.space.layout))));
      if (!coarser || coarser.flaws.length > 0 || coarser.stop) continue;
      if (flaws.length > 0 || coarser.network.control.length < network.control.length) return coarser;
    }
    return undefined;
  };

  const first = grownOn(wish.patches);
  const plain = coarserThan(first);
  if (plain) return plain;
  let best = first;
  for (let attempt = 1, last = best; attempt < RETRY.layouts; attempt++) {
    if (run.work > run.patience * RETRY.work || isSpent(run)) break;
    if (best.flaws.length === 0 && best.stop !== 'folds') break;
    const isNear = nearnessTester(
      [...last.flaws, ...last.opened].map(({ point }) => point),
      RETRY.reach,
    );
    const factors = Float64Array.from(scaffold.leaving, (_, vertex) =>
      isNear(pointAt(scaffold.positions, vertex)) ? RETRY.factor : 1,
    );
    emphasize(ground, wish, factors);
    const finer = unlessRefused(() => grownOn(wish.patches));
    if (!finer) break;
    if (isBetter((last = finer), best)) best = finer;
  }
  return (best !== first && coarserThan(best)) || best;
}

/** Of the diagonal: no part of the scan stays further off, and the judge's width of a fold with a margin. */
const [FARTHEST, FOLD_WIDTH] = [0.006, 6e-4];

function aimOf({ task, stepped, crossesNear }: Run, { origin, unit }: Scaffold, guests: Guests): Aim {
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
    isInherited: (point) => crossesNear(addScaled(origin, point, unit)),
  };
}

function facesOf({ cells, control }: Network, { origin, unit }: Scaffold): FittedFace[] {
  const placed = control.map((x, i) => origin[i % 3] + unit * x);
  return surfacesOf(cells.space, placed).map((surface) => ({ surface, shape: 'network' }));
}
