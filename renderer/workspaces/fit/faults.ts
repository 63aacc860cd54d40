// The marks on a fit's faults, and going to look at one.
import { diagonalOf } from '../../../shared/core/bounds';
import { add, addScaled, dot, flattenPoints, scale, type Vec3 } from '../../../shared/core/vector';
import type { FitObject } from '../../../shared/document/document';
import type { Fault } from '../../../shared/fit/result';
import { memoized } from '../../inspect/derived';
import { placeUnder } from '../../inspect/probe';
import { GRIP } from '../../inspect/section';
import type { Specimen } from '../../inspect/specimens';
import { basisOf } from '../../viewport/camera';
import { cachedBounds } from '../../viewport/extent';
import type { Drawable } from '../../viewport/scene';
import type { Pointer } from '../../viewport/tool';
import { frameIn, freePane, panes, showLayer, vertical } from '../../viewport/views';
import { shownFit } from './control';
import { activeFit, targetOf } from './state';

export const faultsOf = (fit: FitObject): Fault[] => shownFit(fit)?.judged?.faults ?? [];

const pointsOf = memoized((faults: Fault[]) =>
  flattenPoints(faults.flatMap(({ point }) => (point ? [point] : []))),
);

/** They show through the model, since a fault is as likely to be at its back or inside it. */
export function faultDrawables(fit: FitObject): Drawable[] {
  const faults = faultsOf(fit);
  if (faults.length === 0) return [];
  const common = { onTop: true, guide: true } as const;
  return [
    {
      ...common,
      kind: 'points',
      id: `faults ${fit.id}`,
      positions: pointsOf(faults),
      color: 'warning',
      size: 11,
    },
    ...faults.flatMap((fault, i): Drawable[] => {
      const text = `${i + 1}`;
      return fault.point
        ? [{ ...common, kind: 'label', id: `fault ${i + 1}`, position: fault.point, text, color: 'ink' }]
        : [];
    }),
  ];
}

/** The fault whose mark is under the pointer. */
export function faultAt({ x, y, view }: Pointer): Fault | undefined {
  const fit = activeFit.peek();
  return (fit?.visible ? faultsOf(fit) : []).find(({ point }) => {
    const [px, py, depth] = point ? view.project(point) : [0, 0, 0];
    return depth > 0 && Math.hypot(px - x, py - y) <= GRIP;
  });
}

/** So much around a fault fills the view, as a share of the scan's diagonal. */
const SURROUNDINGS = 0.08;
const DIRECTIONS = 64;

/** Centres every viewport on a fault, and turns the free one to its open side. */
export function lookAtFault({ kind, point, distance = 0 }: Fault, specimens: readonly Specimen[]): void {
  const fit = activeFit.peek();
  if (!fit || !point) return;
  const reach = Math.max(SURROUNDINGS * diagonalOf(cachedBounds(targetOf(fit).positions)), 2 * distance);
  const around = spreadDirections(DIRECTIONS);
  const open = around.filter(
    (direction) => !placeUnder({ origin: addScaled(point, direction, 0.1 * reach), direction }, specimens),
  );
  // From a little to the side, a bulge shows its height. Keeping near the present view does that, and keeps the bearings.
  const back = scale(basisOf(freePane.peek().camera).forward, -0.3 * open.length);
  const wanted = open.reduce(add, back);
  const [outward] = open.toSorted((a, b) => dot(b, wanted) - dot(a, wanted));

  const ball = around.flatMap((direction) => [reach, -reach].map((by) => addScaled(point, direction, by)));
  for (const pane of panes.peek()) {
    const turned = {
      ...pane.camera,
      target: point,
      eye: outward && add(point, scale(outward, reach)),
      up: vertical.peek(),
    };
    frameIn(pane.name === 'free' && outward ? { ...pane, camera: turned } : pane, ball);
  }
  // The scan is drawn in front of the model, and would hide what is wrong with that.
  showLayer('geometry', true);
  showLayer('data', kind === 'miss');
}

/** Unit vectors on a Fibonacci spiral. */
function spreadDirections(count: number): Vec3[] {
  return Array.from({ length: count }, (_, k) => {
    const [z, angle] = [1 - (2 * k + 1) / count, k * Math.PI * (3 - Math.sqrt(5))];
    return [Math.sqrt(1 - z * z) * Math.cos(angle), Math.sqrt(1 - z * z) * Math.sin(angle), z];
  });
}
