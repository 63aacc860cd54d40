// The geometry of the document's objects as the window needs it: without waiting, and without throwing.
import { computed } from '@preact/signals';
import { KnotworkError } from '../../../shared/core/errors';
import {
  buildSurface,
  checkBuildSize,
  isSurface,
  putInPlace,
  type Built,
} from '../../../shared/document/build';
import type { DocumentObject, LoftObject, SurfaceObject } from '../../../shared/document/document';
import { findObject, keepObjects } from '../../../shared/document/edit';
import type { Examination } from '../../../shared/jobs/model';
import type { Mesh } from '../../../shared/mesh/mesh';
import { runJob } from '../../app/jobs';
import { doc } from '../../app/store';
import { follower, memoized } from '../../inspect/derived';
import { specimenOf } from '../../inspect/specimens';

/** The result, or why there is none. An object that cannot be built stays in the document, to be mended. */
export function tryBuilding<T>(build: () => T): { result?: T; fault?: string } {
  try {
    return { result: build() };
  } catch (error) {
    if (!(error instanceof KnotworkError)) throw error;
    return { fault: error.message };
  }
}

const sizeFault = computed(() => tryBuilding(() => checkBuildSize(doc.value)).fault);

interface Building {
  result?: Built;
  fault?: string;
  /** It is that of an earlier state of its curves. */
  stale?: boolean;
}

export function builtOf(object: SurfaceObject): Building {
  if (sizeFault.value) return { fault: `${sizeFault.value} Use fewer steps.` };
  return object.kind === 'loft' ? builtLoft(object) : tryBuilding(() => buildSurface(doc.value, object));
}

const lofts = follower<Building>('loft');
const placed = memoized(putInPlace);

/** A loft through a scan's sections takes many frames, so a worker builds it, and only its placement is applied here. */
function builtLoft(loft: LoftObject): Building {
  const { id, ruled, caps, flip, sections, transform } = loft;
  const document = doc.value;
  const curves = sections.map((section) => findObject(document, section));
  const answer = lofts.follow(id, [ruled, caps, flip, ...curves], (options) => {
    const input = { document: keepObjects(document, [id]), object: { ...loft, transform: undefined } };
    return runJob('build', input, options).then(
      (result) => result && { result },
      (error: KnotworkError) => ({ fault: error.message }),
    );
  });
  const { result, fault } = answer?.value ?? {};
  return { result: result && placed(result, transform), fault, stale: !answer?.current };
}

const examinations = follower<Examination>('examine');

/** What a slicer would make of a surface. A worker finds out, and during a drag the answer lags a little. */
export function examinationOf(object: SurfaceObject): Examination | undefined {
  const [document, { result, stale }] = [doc.value, builtOf(object)];
  if (!result) return undefined;
  if (stale) return examinations.last(object.id);
  return examinations.follow(object.id, [result], (options) =>
    runJob('examine', { document: keepObjects(document, [object.id]), object }, options),
  )?.value;
}

/** Undefined for a curve, and for a loft or finished faces until a worker has meshed them. */
export function meshOfObject(object: DocumentObject): Mesh | undefined {
  if (isSurface(object)) return builtOf(object).result?.mesh;
  if (object.kind === 'scan') return object.mesh;
  return specimenOf(object).at(0)?.survey.mesh;
}
