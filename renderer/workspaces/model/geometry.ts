// The geometry of the document's objects as the window needs it: at once, and without throwing.
import { computed } from '@preact/signals';
import { KnotworkError } from '../../../shared/core/errors';
import { buildSurface, checkBuildSize, isSurface, type Built } from '../../../shared/document/build';
import type { DocumentObject, SurfaceObject } from '../../../shared/document/document';
import type { Mesh } from '../../../shared/mesh/mesh';
import { doc } from '../../app/store';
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

export function builtOf(object: SurfaceObject): { result?: Built; fault?: string } {
  return sizeFault.value
    ? { fault: `${sizeFault.value} Use fewer steps.` }
    : tryBuilding(() => buildSurface(doc.value, object));
}

/** Undefined for a curve, and for finished faces until a worker has meshed them. */
export function meshOfObject(object: DocumentObject): Mesh | undefined {
  if (isSurface(object)) return builtOf(object).result?.mesh;
  if (object.kind === 'scan') return object.mesh;
  return specimenOf(object).at(0)?.survey.mesh;
}
