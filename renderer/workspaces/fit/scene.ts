// What the Fit workspace draws. Scan and surface nearly coincide, so one of them is put in front on purpose:
// the scan while it wears the deviation map, since that shows every measured point, and otherwise the surface.
import { computed } from '@preact/signals';
import type { DocumentObject, FitObject, ScanObject } from '../../../shared/document/document';
import { isOneSurface } from '../../../shared/fit/options';
import type { Fit } from '../../../shared/fit/result';
import type { MeasuredScan } from '../../../shared/fit/verify/gap';
import { gather, vertexCount, type Mesh } from '../../../shared/mesh/mesh';
import { doc } from '../../app/store';
import { memoized } from '../../inspect/derived';
import { cutThrough } from '../../inspect/section';
import { settings } from '../../inspect/settings';
import { facesRecipe, roundedUp, specimenOf, type Specimen } from '../../inspect/specimens';
import { meanNormal } from '../../viewport/front';
import { scanLike } from '../../viewport/scan';
import type { Drawable, Legend, Scalars, Scene } from '../../viewport/scene';
import { layers, vertical } from '../../viewport/views';
import { handleMark, netDrawables, netsShown, shownFit } from './control';
import { brushed, faceDrawables } from './faces';
import { faultDrawables } from './faults';
import { attemptOf, isPending, running } from './fitting';
import { stroke } from './regions';
import {
  activeFit,
  activeScan,
  fits,
  outlined,
  partOf,
  regionTool,
  scanOf,
  scans,
  shapesOf,
  sizeOf,
  targetOf,
  type RegionTool,
} from './state';

/** Deviations below this share of the diagonal are the rounding of an STL file, and get no colour. */
const EXACT = 1e-5;

/** Half the width of the colour scale: it holds the tolerance and 99% of the points. */
export function deviationLimit(fit: FitObject, { tolerance, deviation }: Fit): number {
  const { shading, limit } = settings.value;
  const least = EXACT * sizeOf(targetOf(fit));
  return (
    (shading === 'deviation' && limit) || roundedUp(Math.max(tolerance ?? 0, deviation.summary.p99, least))
  );
}

/** The fits that show their deviation now. */
const mapped = computed(() =>
  settings.value.shading === 'deviation' && !outlined.value
    ? fits.value.filter((fit) => fit.visible && fit.result)
    : [],
);

export const deviationLegend = computed((): Legend | undefined => {
  const limits = mapped.value.flatMap((fit) => (fit.result ? deviationLimit(fit, fit.result) : []));
  const limit = Math.max(...limits);
  return limits.length > 0
    ? { title: `Deviation (${doc.value.units})`, map: 'diverging', range: [-limit, limit] }
    : undefined;
});

function fitSpecimen(fit: FitObject): Specimen[] {
  if (fit === outlined.value) return [];
  const scan = scanOf(fit);
  const shown = shownFit(fit);
  const stage = running.value?.attempt === attemptOf(fit) ? running.value.stage : undefined;
  // A machined part has no stages but its last, whose faces lack their edges.
  const faces = shown?.faces ?? (stage?.some(({ shape }) => shape === 'machined') ? undefined : stage);
  if (!faces && !isPending(fit)) return [];

  const inColour = mapped.value.includes(fit);
  const scanInView = scan.visible && layers.value.data;
  const rough = !shown?.judged && faces?.some(({ shape }) => !isOneSurface(shape));
  const measured = shown && measuredScan(scan.mesh, fit.region, shown.deviation.distances);
  const specimens = specimenOf(
    fit,
    faces ? { ...facesRecipe(faces, shown?.judged?.body), rough } : 'last',
    inColour && !scanInView ? measured : undefined,
  );
  // Enough to decide between the two sheets nearly everywhere, and too little to bring a far side through.
  const size = sizeOf(targetOf(fit));
  const { p99 = 0.002 * size, max = p99 } = shown?.deviation.summary ?? {};
  // The facets of a mesh from CAD cut across its holes, however exact its vertices are.
  const faceted = !inColour && shapesOf(fit).includes('machined');
  const ahead = faceted ? 0.02 * size : Math.min(0.02 * size, 0.002 * size + 4 * p99);
  const behind = -Math.min(0.2 * size, 0.01 * size + 2 * max);
  const lift = !scanInView
    ? { faces: 0, lines: 0.001 * size }
    : { faces: inColour || outlined.value ? behind : ahead, lines: ahead };
  const rimColor = fits.value.length > 1 && fit === activeFit.value ? 'selected' : undefined;
  return specimens.map((specimen) => ({ ...specimen, lift, rimColor, measured }));
}

export const specimens = computed(() => {
  const of = (object: DocumentObject): Specimen[] =>
    object.kind === 'fit' ? fitSpecimen(object) : specimenOf(object);
  return doc.value.objects.filter(({ visible }) => visible).flatMap(of);
});

/** The deviation of a region's vertices, laid over that of others. NaN where there is none. */
const overlaid = memoized(
  (mesh: Mesh, under: Float64Array | undefined, region: Uint32Array, distances: Float64Array) => {
    const values = under?.slice() ?? new Float64Array(vertexCount(mesh)).fill(NaN);
    partOf(mesh, region).vertices.forEach((vertex, i) => (values[vertex] = distances[i]));
    return values;
  },
);

const measuredScan = memoized(
  (scan: Mesh, region: Uint32Array | undefined, distances: Float64Array): MeasuredScan => ({
    scan,
    distances: region ? overlaid(scan, undefined, region, distances) : distances,
  }),
);

function scalarsOf({ id, mesh }: ScanObject): Scalars | undefined {
  let values: Float64Array | undefined;
  for (const fit of mapped.value.filter(({ scan }) => scan === id)) {
    const distances = shownFit(fit)?.deviation.distances;
    if (distances) values = fit.region ? overlaid(mesh, values, fit.region, distances) : distances;
  }
  return values && deviationLegend.value && { ...deviationLegend.value, values };
}

/** A region shows while it is being chosen, and for as long as it has no surface to show instead. */
function regionDrawables(fit: FitObject): Drawable[] {
  const { mesh } = scanOf(fit);
  const lift = 2e-4 * sizeOf(mesh);
  const drawables: Drawable[] = [];
  if (fit.region && (fit === outlined.value || (!fit.result && !isPending(fit)))) {
    drawables.push(scanLike(`region ${fit.id}`, partOf(mesh, fit.region), { color: 'selected', lift }));
  }
  if (fit === outlined.value && stroke.value) {
    const { elements, how } = stroke.value;
    const color = how === 'add' ? 'selected' : fit.region?.length ? 'scan' : 'faint';
    drawables.push(scanLike('stroke', partOf(mesh, elements), { color, lift: 2 * lift }));
  }
  return drawables;
}

const outlierPoints = memoized((mesh: Mesh, outliers: Uint32Array) => gather(mesh.positions, outliers, 3));

function outlierDrawables(fit: FitObject): Drawable[] {
  if (!fit.result?.outliers.length || fit === outlined.value) return [];
  const positions = outlierPoints(targetOf(fit), fit.result.outliers);
  return [{ kind: 'points', id: `outliers ${fit.id}`, layer: 'data', positions, color: 'warning', size: 9 }];
}

const HINTS: Record<RegionTool, string> = {
  brush: 'Drag on the scan to paint · Ctrl subtracts · [ ] size · Enter fits',
  lasso: 'Draw a loop · Ctrl subtracts · Right button turns · Enter fits',
  grow: 'Click to take all up to sharp edges · Ctrl subtracts · Enter fits',
  cut: 'Draw a line: the shaded side goes · Right button turns · Enter fits',
};

const NET_HINTS = {
  all: 'Drag a control point · Shift keeps to the normal',
  one: 'Point at a patch, and drag one of its control points · Shift keeps to the normal',
  none: 'The faces of a machined part have no control points to drag',
};

function hintFor(fit: FitObject): string | undefined {
  if (regionTool.value && outlined.value) return HINTS[regionTool.value];
  if (brushed.value) return 'Drag to paint a face · Ctrl subtracts · [ ] size · Enter fits';
  const specimen = specimens.value.find(({ object }) => object === fit);
  if (!specimen || !fit.result) return undefined;
  if (layers.value.control) return NET_HINTS[netsShown(specimen)];
  return shapesOf(fit).includes('machined') ? 'Click a face · Shift adds another' : undefined;
}

const meanNormalOf = memoized(meanNormal);

export function fitScene(): Scene {
  const visible = fits.value.filter((fit) => fit.visible || fit === outlined.value);
  const active = activeFit.value;
  return {
    drawables: [
      ...scans.value
        .filter((scan) => scan.visible)
        .map((scan) =>
          scanLike(`scan ${scan.id}`, scan.mesh, { color: scan.color ?? 'scan', scalars: scalarsOf(scan) }),
        ),
      ...visible.flatMap(regionDrawables),
      ...visible.flatMap(outlierDrawables),
      ...(layers.value.control ? specimens.value.flatMap(netDrawables) : []),
      ...(active?.visible && active !== outlined.value ? faultDrawables(active) : []),
      ...specimens.value.filter(({ object }) => object === active).flatMap(faceDrawables),
      ...visible.flatMap(handleMark),
    ],
    legend: deviationLegend.value,
    facing: activeScan.value && meanNormalOf(activeScan.value.mesh, vertical.value),
    hint: active && hintFor(active),
  };
}

export const sectionPlane = computed(() => {
  const { section } = settings.value;
  const drawn = scans.value.filter(({ visible }) => visible);
  return (
    section &&
    cutThrough(
      drawn.map(({ id, mesh }) => scanLike(`scan ${id}`, mesh, { color: 'scan' })),
      section,
    )
  );
});
