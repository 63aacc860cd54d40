// Which fit the workspace is about, and the region tool in hand.
import { computed, signal } from '@preact/signals';
import { diagonalOf } from '../../../shared/core/bounds';
import type { FitObject, ObjectId, ScanObject } from '../../../shared/document/document';
import { findObject, objectsOfKind } from '../../../shared/document/edit';
import type { FitShape } from '../../../shared/fit/options';
import type { Fit } from '../../../shared/fit/result';
import { submesh, type Mesh, type Submesh } from '../../../shared/mesh/mesh';
import { doc, selectedObjects } from '../../app/store';
import { workspaceId } from '../../app/workspace';
import { memoized } from '../../inspect/derived';
import { cachedBounds } from '../../viewport/extent';

export const fits = computed(() => objectsOfKind(doc.value, 'fit'));
export const scans = computed(() => objectsOfKind(doc.value, 'scan'));

/** The scan or fit that was selected last. With none, the newest, visible if possible. */
const subject = computed(() => {
  const all = doc.value.objects;
  return [...all, ...all.filter(({ visible }) => visible), ...selectedObjects.value].findLast(
    (object) => object.kind === 'fit' || object.kind === 'scan',
  );
});

export const activeFit = computed(() => {
  const object = subject.value;
  return object?.kind === 'scan' ? fits.value.findLast(({ scan }) => scan === object.id) : object;
});

export const activeScan = computed(() => {
  const object = subject.value;
  return object?.kind === 'fit' ? scanOf(object) : object;
});

export function scanOf(fit: FitObject): ScanObject {
  const scan = findObject(doc.value, fit.scan, 'scan');
  if (!scan) throw new Error(`The fit "${fit.name}" has lost its scan.`);
  return scan;
}

export const partOf: (mesh: Mesh, region: Uint32Array) => Submesh = memoized(submesh);

export const sizeOf = ({ positions }: Mesh): number => diagonalOf(cachedBounds(positions));

/** What a fit is fitted to: its scan, or its region of that. */
export function targetOf(fit: FitObject): Mesh {
  const { mesh } = scanOf(fit);
  return fit.region ? partOf(mesh, fit.region) : mesh;
}

const lastSeen = memoized((_target: Mesh, _id: ObjectId): { result?: Fit } => ({}));

/** A fit's result or, while it has none, the one before. Panels go by this, so that they hold still during a refit. */
export function latestResult(fit: FitObject): Fit | undefined {
  const seen = lastSeen(targetOf(fit), fit.id);
  return (seen.result = fit.result ?? seen.result);
}

/** The shape that was asked for, or those that Auto chose. */
export function shapesOf(fit: FitObject): FitShape[] {
  const [{ shape }, faces] = [fit.options, latestResult(fit)?.faces];
  return shape === 'auto' ? [...new Set(faces?.map((face) => face.shape))] : [shape];
}

export type RegionTool = 'brush' | 'lasso' | 'grow' | 'cut';

export const regionTool = signal<RegionTool | undefined>(undefined);

/** The fit whose region is being chosen. It is not fitted until the tool is put down. */
export const outlined = computed(() =>
  regionTool.value && workspaceId.value === 'fit' ? activeFit.value : undefined,
);
