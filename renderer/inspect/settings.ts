// How surfaces are being looked at. Each workspace keeps its own settings, and none is saved in the document.
import { batch, computed, signal } from '@preact/signals';
import type { Pair, Vec3 } from '../../shared/core/vector';
import type { ObjectId } from '../../shared/document/document';
import { CURVATURE_KINDS, type CurvatureKind } from '../../shared/spline/curvature';
import { workspaceId, type WorkspaceId } from '../app/workspace';

export type Shading = 'deviation' | 'kinds' | 'plain' | CurvatureKind | 'zebra';

export const SHADING_TITLES: Record<Shading, string> = {
  deviation: 'Deviation',
  kinds: 'Face kind',
  plain: 'Plain',
  gaussian: 'Gaussian curvature',
  mean: 'Mean curvature',
  k1: 'Greatest curvature',
  k2: 'Least curvature',
  zebra: 'Zebra stripes',
};

export interface SectionSettings {
  /** Of unit length. The model is hidden on the side that it points to. */
  normal: Vec3;
  /** How far along the normal the plane lies from the middle of the model. */
  offset: number;
  profileOnly: boolean;
  /** Makes it a stack of planes, at each multiple of this along the normal. */
  every?: number;
}

/** A place on one face of an object. */
export interface Place {
  id: ObjectId;
  face: number;
  uv: Pair;
}

interface Settings {
  shading: Shading;
  /** Half the width of the colour scale, where the user has set it. */
  limit?: number;
  zebra: { count: number; angle: number };
  isolines: 'none' | 'knots' | 'even';
  strips: number;
  section?: SectionSettings;
  /** Present while probing. The place under the pointer is read, or else the one that was clicked. */
  probe?: { hovered?: Place; pinned?: Place };
}

const PLAIN: Settings = { shading: 'plain', zebra: { count: 12, angle: 0 }, isolines: 'none', strips: 16 };
const DEFAULTS: Record<WorkspaceId, Settings> = {
  fit: { ...PLAIN, shading: 'deviation', isolines: 'knots' },
  model: PLAIN,
  lab: PLAIN,
};

const byWorkspace = signal(DEFAULTS);
const usual = signal(DEFAULTS);

export const settings = computed(() => byWorkspace.value[workspaceId.value]);
export const defaults = computed(() => usual.value[workspaceId.value]);

export function shadingsOf(id: WorkspaceId): Shading[] {
  return [...(id === 'fit' ? (['deviation', 'kinds'] as const) : []), 'plain', ...CURVATURE_KINDS, 'zebra'];
}

export function adjust(changes: Partial<Settings>): void {
  byWorkspace.value = { ...byWorkspace.peek(), [workspaceId.peek()]: { ...settings.peek(), ...changes } };
}

export function shadeBy(shading: Shading): void {
  adjust({ shading, limit: undefined });
}

/** Changes what the Fit workspace shows by default. The view follows, unless the user has chosen something else. */
export function suggestShading(shading: Shading): void {
  const [before, { fit }] = [usual.peek().fit.shading, byWorkspace.peek()];
  if (shading === before) return;
  batch(() => {
    usual.value = { ...DEFAULTS, fit: { ...DEFAULTS.fit, shading } };
    if (fit.shading === before)
      byWorkspace.value = { ...byWorkspace.peek(), fit: { ...fit, shading, limit: undefined } };
  });
}

/** Drops what was set in the units of a model that is no longer open. */
export function forgetPlaces(): void {
  const kept = ({ shading, zebra, isolines, strips }: Settings): Settings => ({
    shading,
    zebra,
    isolines,
    strips,
  });
  const { fit, model, lab } = byWorkspace.peek();
  byWorkspace.value = { fit: kept(fit), model: kept(model), lab };
}

export const shownCurvature = computed(() => CURVATURE_KINDS.find((kind) => kind === settings.value.shading));
