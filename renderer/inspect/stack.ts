// The outlines in the section plane, or in a stack of planes parallel to it: measured, drawn, and kept as curves.
import { batch } from '@preact/signals';
import type { KnotworkError } from '../../shared/core/errors';
import { dot, scale, type Vec3 } from '../../shared/core/vector';
import { isCurve } from '../../shared/document/build';
import type { DocumentObject } from '../../shared/document/document';
import { keepObjects } from '../../shared/document/edit';
import { addSections, type PlaneSection, type Planes } from '../../shared/document/sections';
import { curveOf } from '../../shared/document/shape';
import { tessellateCurve } from '../../shared/tessellate/curve';
import { runJob } from '../app/jobs';
import { notify } from '../app/notices';
import { doc, edit, select, selectedObjects } from '../app/store';
import { workspaceId } from '../app/workspace';
import type { Drawable } from '../viewport/scene';
import { follower, memoized } from './derived';
import type { Cut } from './section';
import { adjust, type SectionSettings } from './settings';

/** What is selected; or else the visible scans; or else the visible surfaces. */
export function cutObjects(): DocumentObject[] {
  const canBeCut = (object: DocumentObject): boolean =>
    !isCurve(object) &&
    object.kind !== 'comparison' &&
    (object.kind !== 'fit' || object.result !== undefined);
  const visible = doc.value.objects.filter((object) => object.visible && canBeCut(object));
  const choices = [
    selectedObjects.value.filter(canBeCut),
    visible.filter(({ kind }) => kind === 'scan'),
    visible,
  ];
  return choices.find((objects) => objects.length > 0) ?? [];
}

/** Positions count along the positive direction, whichever side is cut away. */
function planesOf(cut: Cut, every?: number): Planes {
  const largest = cut.normal.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a));
  const normal: Vec3 = largest < 0 ? scale(cut.normal, -1) : cut.normal;
  return { normal, positions: every ? [] : [dot(cut.point, normal)], every };
}

interface Stack {
  sections: PlaneSection[];
  warnings: string[];
  fault?: string;
}

const stacks = follower<Stack>('sections');

export function stackOf(
  cut: Cut,
  { every }: SectionSettings,
): { value: Stack; current: boolean } | undefined {
  const ids = cutObjects().map(({ id }) => id);
  if (ids.length === 0) return undefined;
  const [document, planes] = [keepObjects(doc.value, ids), planesOf(cut, every)];
  return stacks.follow(ids[0], [JSON.stringify([planes, ids]), ...document.objects], (options) =>
    runJob('sections', { document, ids, planes }, options).catch((error: KnotworkError) => ({
      sections: [],
      warnings: [],
      fault: error.message,
    })),
  );
}

export const stackDrawables = memoized((sections: PlaneSection[]): Drawable[] => {
  const [points, segments]: number[][] = [[], []];
  for (const { shape } of sections.flatMap(({ curves }) => curves)) {
    const first = points.length / 3;
    for (const x of tessellateCurve(curveOf(shape))) points.push(x);
    for (let i = first + 1; i < points.length / 3; i++) segments.push(i - 1, i);
  }
  const positions = Float64Array.from(points);
  const line = {
    kind: 'lines',
    positions,
    segments: Uint32Array.from(segments),
    color: 'selected',
    guide: true,
  } as const;
  return [{ ...line, id: 'section stack', width: 2, onTop: true }];
});

/** The new curves are left selected in Model, ready for a loft or an export. */
export function keepSections({ sections, warnings }: Stack): void {
  const { document, ids } = addSections(doc.peek(), sections);
  batch(() => {
    edit('Make section curves', () => document);
    adjust({ section: undefined });
    workspaceId.value = 'model';
    select(ids);
  });
  for (const warning of warnings) notify('warning', warning);
}
