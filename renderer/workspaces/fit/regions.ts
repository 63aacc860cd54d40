// The tools that choose part of a scan. Each stroke is one edit of the fit's region.
import { batch, signal } from '@preact/signals';
import { diagonalOf } from '../../../shared/core/bounds';
import { addScaled, cross, length, normalize, scale, type Pair } from '../../../shared/core/vector';
import type { FitObject } from '../../../shared/document/document';
import { findObject } from '../../../shared/document/edit';
import { DEFAULT_FIT_OPTIONS } from '../../../shared/fit/options';
import { vertexCount } from '../../../shared/mesh/mesh';
import { crossingOf, type Hit } from '../../../shared/mesh/raycast';
import type { CuttingPlane } from '../../../shared/mesh/section';
import {
  behindPlane,
  brushAt,
  combine,
  elementsWhere,
  withoutNotches,
  type Combination,
} from '../../../shared/mesh/selection';
import { runJob } from '../../app/jobs';
import { attempt } from '../../app/notices';
import { setVisible } from '../../app/objects';
import { doc } from '../../app/store';
import { castPast } from '../../inspect/probe';
import { adjust } from '../../inspect/settings';
import { indexOf } from '../../inspect/specimens';
import { cachedBounds } from '../../viewport/extent';
import type { Drag, Pointer, Tool } from '../../viewport/tool';
import { showLayer } from '../../viewport/views';
import { addFit, changeFit, withoutEdits } from './fitting';
import { activeFit, activeScan, regionTool, scanOf, type RegionTool } from './state';

/** `radius` is in pixels, `degrees` is the bend that stops growth, and `through` lets a lasso take hidden parts. */
export const DEFAULT_REGION_SETTINGS = { subtracts: false, radius: 28, degrees: 20, through: false };
export const regionSettings = signal(DEFAULT_REGION_SETTINGS);

/** What the brush has touched since the button went down. */
export const stroke = signal<{ elements: Uint32Array; how: Combination } | undefined>(undefined);

/** The pixels that the pointer has been at: one for the brush, the loop of a lasso, the two ends of a cut. */
export const trace = signal<readonly Pair[]>([]);

export function takeTool(tool: RegionTool | undefined): void {
  const scan = activeScan.peek();
  batch(() => {
    trace.value = [];
    if (tool && !activeFit.peek()) addRegion();
    regionTool.value = tool;
    if (!tool || !scan) return;
    adjust({ probe: undefined });
    showLayer('data', true);
    setVisible([scan], true);
  });
}

/** Another surface on the same scan, with the same settings and as yet no triangles. */
export function addRegion(): void {
  const scan = activeScan.peek();
  if (!scan) return;
  const name = `${scan.name.replace(/ scan$/, '')} region`;
  addFit(
    'New region',
    scan,
    name,
    withoutEdits(activeFit.peek()?.options ?? DEFAULT_FIT_OPTIONS),
    new Uint32Array(),
  );
}

/** Adding to a fit of the whole scan starts from nothing. Taking away from no region starts from everything. */
function apply(label: string, { id }: FitObject, how: Combination, elements: Iterable<number>): void {
  const fit = findObject(doc.peek(), id, 'fit');
  if (!fit) return;
  const scan = scanOf(fit);
  const { mesh } = scan;
  const index = indexOf(scan);
  const before = fit.region?.length ? fit.region : how === 'add' ? [] : elementsWhere(mesh, () => true);
  const region = combine(mesh, before, how, index ? withoutNotches(mesh, index, elements) : elements);
  if (region.length !== before.length) changeFit(label, fit, { region });
}

export function invertRegion(fit: FitObject): void {
  const { mesh } = scanOf(fit);
  changeFit('Invert region', fit, {
    region: combine(
      mesh,
      elementsWhere(mesh, () => true),
      'subtract',
      fit.region ?? [],
    ),
  });
}

/** Keeps what lies behind the plane. */
export function cutRegion(fit: FitObject, plane: CuttingPlane): void {
  apply('Cut region', fit, 'intersect', behindPlane(scanOf(fit).mesh, plane));
}

/** Takes the elements that a job finds, unless another scan has been opened meanwhile. */
async function applyFound(
  label: string,
  fit: FitObject,
  how: Combination,
  found: Promise<Uint32Array | undefined>,
): Promise<void> {
  const { mesh } = scanOf(fit);
  const elements = await found;
  if (elements && findObject(doc.peek(), fit.scan, 'scan')?.mesh === mesh) apply(label, fit, how, elements);
}

export async function growRegion(
  fit: FitObject,
  seeds: Uint32Array,
  how: Combination = 'add',
): Promise<void> {
  const scan = scanOf(fit);
  const index = indexOf(scan);
  if (!index) return;
  const input = { mesh: scan.mesh, index, seeds, degrees: regionSettings.peek().degrees };
  await applyFound('Extend region', fit, how, runJob('grow', input, { title: 'Finding the sharp edges' }));
}

/** Control or Alt turns adding into subtracting, and the other way round. */
function combinationOf({ control, alt }: Pointer): Combination {
  return regionSettings.peek().subtracts !== (control || alt) ? 'subtract' : 'add';
}

function hitOn(fit: FitObject, ray: Pointer['ray'], cut?: CuttingPlane): Hit | undefined {
  const scan = scanOf(fit);
  const index = indexOf(scan);
  const spacing = diagonalOf(cachedBounds(scan.mesh.positions)) / Math.sqrt(vertexCount(scan.mesh));
  return index && castPast(cut, index.bvh, scan.mesh, ray, spacing);
}

interface Brushwork {
  cut?: CuttingPlane;
  /** The paint stops at edges that bend by more. */
  degrees?: number;
  finish: (how: Combination, elements: Set<number>) => void;
}

export function brushTool(fit: FitObject, work: Brushwork): Tool {
  return {
    cursor: indexOf(scanOf(fit)) ? 'crosshair' : 'progress',
    hover: (pointer) => (trace.value = pointer ? [[pointer.x, pointer.y]] : []),
    press: (pointer) => brush(fit, pointer, work),
  };
}

function brush(fit: FitObject, start: Pointer, { cut, degrees, finish }: Brushwork): Drag | undefined {
  const scan = scanOf(fit);
  const index = indexOf(scan);
  // Off the scan, a drag turns the view as usual.
  if (!index || !hitOn(fit, start.ray, cut)) return undefined;
  const { radius } = regionSettings.peek();
  const how = combinationOf(start);
  const touched = new Set<number>();
  let last = start;
  const paint = (pointer: Pointer): void => {
    // A quick hand leaves the events far apart, so the way between them is painted too.
    const steps = Math.ceil(Math.hypot(pointer.x - last.x, pointer.y - last.y) / (radius / 2)) || 1;
    for (let step = 1; step <= steps; step++) {
      const [x, y] = (['x', 'y'] as const).map((c) => last[c] + ((pointer[c] - last[c]) * step) / steps);
      const hit = hitOn(fit, pointer.view.rayAt(x, y), cut);
      if (!hit) continue;
      for (const element of brushAt(
        scan.mesh,
        index,
        hit,
        radius * pointer.view.pixelSize(hit.point),
        degrees,
      ))
        touched.add(element);
    }
    last = pointer;
    trace.value = [[pointer.x, pointer.y]];
    stroke.value = { elements: Uint32Array.from(touched), how };
  };
  const cancel = (): void => void (stroke.value = undefined);
  paint(start);
  return {
    move: paint,
    cancel,
    end() {
      finish(how, touched);
      cancel();
    },
  };
}

const clearTrace = (): void => void (trace.value = []);

function lasso(fit: FitObject, start: Pointer, cut?: CuttingPlane): Drag {
  trace.value = [[start.x, start.y]];
  return {
    move: ({ x, y }) => (trace.value = [...trace.peek(), [x, y]]),
    cancel: clearTrace,
    end({ view }) {
      const { eye, target, forward, right, up, orthographic } = view;
      const loop = trace
        .peek()
        .map(([x, y]) => crossingOf(view.rayAt(x, y), { point: target, normal: forward }));
      clearTrace();
      if (loop.length < 3) return;
      const sight = { eye, forward, right, up, orthographic, cut };
      const input = { mesh: scanOf(fit).mesh, sight, loop, through: regionSettings.peek().through };
      const found = runJob('lasso', input, { title: 'Selecting' });
      void attempt(() => applyFound('Lasso region', fit, combinationOf(start), found));
    },
  };
}

/** The plane holds the line and the line of sight. What lies to the right of the stroke goes. */
function knife(fit: FitObject, start: Pointer): Drag {
  return {
    move: ({ x, y }) =>
      (trace.value = [
        [start.x, start.y],
        [x, y],
      ]),
    cancel: clearTrace,
    end({ x, y, view }, moved) {
      clearTrace();
      const along = addScaled(scale(view.right, x - start.x), view.up, start.y - y);
      const normal = cross(start.ray.direction, along);
      if (moved && length(normal) > 0) cutRegion(fit, { point: start.ray.origin, normal: normalize(normal) });
    },
  };
}

/** `cut` is the section plane, through which the tools reach. */
export function regionToolFor(tool: RegionTool, fit: FitObject, cut?: CuttingPlane): Tool {
  if (!indexOf(scanOf(fit))) return { cursor: 'progress' };
  const tools: Record<RegionTool, Tool> = {
    brush: brushTool(fit, { cut, finish: (how, elements) => apply('Brush region', fit, how, elements) }),
    lasso: { press: (pointer) => lasso(fit, pointer, cut) },
    cut: { press: (pointer) => knife(fit, pointer) },
    grow: {
      click(pointer) {
        const hit = hitOn(fit, pointer.ray, cut);
        if (hit) void attempt(() => growRegion(fit, Uint32Array.of(hit.element), combinationOf(pointer)));
      },
    },
  };
  return { cursor: 'crosshair', ...tools[tool] };
}
