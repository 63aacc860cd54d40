// What the Model workspace draws.
import { computed } from '@preact/signals';
import { centreOf, diagonalOf } from '../../../shared/core/bounds';
import type { Units } from '../../../shared/core/units';
import { addScaled, flattenPoints, lerp, normalize, type Vec3 } from '../../../shared/core/vector';
import { curveTrack, isCurve, isSurface } from '../../../shared/document/build';
import { trackPolyline } from '../../../shared/document/derive';
import type {
  CurveObject,
  DocumentObject,
  RevolutionObject,
  ScanObject,
} from '../../../shared/document/document';
import { cutFrom, findObject, objectsOfKind } from '../../../shared/document/edit';
import { pointsOf } from '../../../shared/document/grips';
import { trackOf, type Shape } from '../../../shared/document/shape';
import { mapPoints } from '../../../shared/core/transform';
import type { Mesh } from '../../../shared/mesh/mesh';
import { latheOf } from '../../../shared/construct/lathe';
import type { Track } from '../../../shared/construct/track';
import { doc, selection } from '../../app/store';
import { memoized } from '../../inspect/derived';
import { cachedBounds } from '../../viewport/extent';
import type { Color, Drawable, LinesDrawable, Scene } from '../../viewport/scene';
import { describePoint, describeStep, dimensionLabels } from './dimensions';
import { canClose, closedUp, extended, typedStep } from './drawing';
import { builtOf, meshOfObject, tryBuilding } from './geometry';
import { gizmoDrawables } from './gizmo';
import { comb, curveFrames, normalLines, sweepFrames } from './overlays';
import { axesOf, AXIS_NAMES, onDrawingPlane, type Place } from './snapping';
import {
  activeIds,
  cursor,
  curveBeingDrawn,
  drawingAxis,
  drawingType,
  grippableCurves,
  gripsOfCurve,
  isBackdrop,
  isEmpty,
  overlays,
  pen,
  picked,
  showsInSpace,
} from './state';

/** The height of the guide on an empty sheet, which sets the scale of the first drawing: that of a vase. */
export const SHEET: Record<Units, number> = { mm: 150, cm: 15, m: 1.5, in: 6 };

/** A line is drawn smooth, however few steps its surfaces take. */
const lineOf = memoized((track: Track) =>
  trackPolyline({
    ...track,
    steps: track.curve.degree === 1 ? 1 : Math.ceil(Math.max(2, 256 / Math.max(1, track.pieces))),
  }),
);

const segments = (
  id: string,
  positions: Float64Array,
  color: Color,
  more?: Partial<LinesDrawable>,
): Drawable => ({
  kind: 'lines',
  id,
  positions,
  segments: 'pairs',
  color,
  width: 1,
  guide: true,
  ...more,
});

/** Overlays go on what is being worked on, or on everything while nothing is selected. */
const isOverlaid = ({ id }: DocumentObject): boolean => activeIds.value.size === 0 || activeIds.value.has(id);

/** How far a scan gives way to what was made from it. At one depth the two would show through each other in blotches. */
function sinkingOf({ id, mesh }: ScanObject): number {
  const size = diagonalOf(cachedBounds(mesh.positions));
  const gaps = objectsOfKind(doc.value, 'fit').flatMap(({ scan, visible, result }) =>
    scan === id && visible && result ? [result.deviation.summary.max, result.bulge.max] : [],
  );
  return Math.min(0.03 * size, 0.01 * size + 2 * Math.max(0, ...gaps));
}

/** A fit gives way half as far, once its scan has sections, since a loft through those lies in its very surface. */
function liftOf(object: DocumentObject): number {
  if (object.kind === 'scan') return -sinkingOf(object);
  const scan = object.kind === 'fit' && findObject(doc.value, object.scan, 'scan');
  return scan && doc.value.objects.some((other) => cutFrom(other) === scan.id) ? -sinkingOf(scan) / 2 : 0;
}

function surfaceDrawables(object: DocumentObject): Drawable[] {
  const mesh = meshOfObject(object);
  if (!mesh) return [];
  const { id, kind } = object;
  const [name, layer] = kind === 'scan' ? (['scan', 'data'] as const) : (['surface', 'geometry'] as const);
  const look = { id: `${name} ${id}`, layer, color: object.color ?? name };
  if (mesh.triangles.length === 0) return [{ ...look, kind: 'points', positions: mesh.positions }];
  const { wireframe, normals, frames } = overlays.value;
  const surface = isSurface(object) ? object : undefined;
  const sweep = surface && builtOf(surface).result?.sweep;
  const frameLines = frames && sweep && isOverlaid(object) ? sweepFrames(sweep) : [];
  return [
    {
      ...look,
      kind: 'mesh',
      mesh,
      only: 'free',
      lift: liftOf(object),
      wireframe,
      specular: surface?.specular,
    },
    // The flat viewports are for the curves, which a solid would hide.
    { ...look, kind: 'mesh', mesh, only: 'flat', id: `ghost ${id}`, opacity: 0.14 },
    ...(normals && isOverlaid(object)
      ? [segments(`normals ${id}`, normalLines(mesh), 'data', { only: 'free' })]
      : []),
    ...frameDrawables(
      id,
      frameLines.map((lines) => (surface?.transform ? mapPoints(surface.transform, lines) : lines)),
    ),
  ];
}

function frameDrawables(id: number, lines: Float64Array[]): Drawable[] {
  return lines.map((positions, i) =>
    segments(`frames ${'TNB'[i]} ${id}`, positions, AXIS_NAMES[i], { onTop: true, width: 1.5 }),
  );
}

/** The corners of the box around a mesh. */
const bracketsOf = memoized(({ positions }: Mesh): Float64Array => {
  const { min, max } = cachedBounds(positions);
  const corner = (k: number): Vec3 => [
    (k & 1 ? max : min)[0],
    (k & 2 ? max : min)[1],
    (k & 4 ? max : min)[2],
  ];
  const towards = (from: Vec3, to: Vec3): Vec3[] => [from, lerp(from, to, 0.2)];
  return flattenPoints(
    Array.from({ length: 24 }, (_, k) => towards(corner(k & 7), corner((k & 7) ^ (1 << (k >> 3))))).flat(),
  );
});

/** With only one surface there is no doubt which is selected. */
function selectionMarks(shown: DocumentObject[]): Drawable[] {
  const surfaces = shown.filter((object) => !isCurve(object));
  return (surfaces.length > 1 ? surfaces : []).flatMap((object) => {
    const mesh = selection.value.includes(object.id) ? meshOfObject(object) : undefined;
    return mesh
      ? [segments(`selected ${object.id}`, bracketsOf(mesh), 'selected', { only: 'free', width: 2 })]
      : [];
  });
}

function curveDrawables(object: DocumentObject): Drawable[] {
  const { id } = object;
  const track = tryBuilding(() => curveTrack(doc.value, id)).result;
  const positions = track && tryBuilding(() => lineOf(track)).result;
  if (!track || !positions) return [];
  const [active, inSpace] = [activeIds.value.has(id), showsInSpace(object)];
  const color = selection.value.includes(id) ? 'selected' : object.color;
  const line = { kind: 'lines', layer: 'geometry', positions, width: active ? 2.5 : 2 } as const;
  const isPath = objectsOfKind(doc.value, 'sweep').some(({ path, visible }) => visible && path === id);
  const { frames, comb: combed } = overlays.value;
  const only = inSpace ? undefined : 'flat';
  return [
    {
      ...line,
      id: `curve ${id}`,
      only: 'flat',
      color: color ?? 'curve',
      onTop: true,
      opacity: isBackdrop(id) ? 0.3 : 1,
    },
    // A scene's background does not follow the theme, and its author drew white curves on it.
    ...(inSpace
      ? [
          {
            ...line,
            id: `curve ${id} in space`,
            only: 'free',
            color: color ?? (doc.value.stage ? [1, 1, 1] : 'curve'),
            onTop: active && activeIds.value.size <= 3,
          } as const,
        ]
      : []),
    ...(combed && isOverlaid(object)
      ? [segments(`comb ${id}`, comb(track), 'warning', { opacity: 0.6, onTop: true, only })]
      : []),
    ...(frames && isOverlaid(object) && !isPath
      ? frameDrawables(id, curveFrames(track)).map((lines): Drawable => ({ ...lines, only }))
      : []),
  ];
}

function gripDrawables(curve: CurveObject): Drawable[] {
  const { id, shape } = curve;
  const points = pointsOf(shape);
  const handles = gripsOfCurve(curve).filter(({ part }) => part !== 'point');
  const hasPolygon = shape.type === 'bspline' || shape.type === 'bezier';
  const legs = hasPolygon
    ? points.flatMap((point, i) => (i > 0 || shape.closed ? [points.at(i - 1)!, point] : []))
    : [];
  const arms =
    shape.type === 'outline' ? [] : handles.flatMap(({ index, position }) => [points[index], position]);
  const active = activeIds.value.has(id);
  const look = {
    layer: 'control',
    color: 'control',
    onTop: true,
    only: showsInSpace(curve) ? undefined : 'flat',
  } as const;
  return [
    ...(active ? dimensionLabels(String(id), shape) : []),
    segments(`polygon ${id}`, flattenPoints([...legs, ...arms]), 'control', {
      ...look,
      opacity: active ? 0.7 : 0.4,
    }),
    {
      ...look,
      kind: 'points',
      id: `handles ${id}`,
      positions: flattenPoints(handles.map(({ position }) => position)),
      size: active ? 8 : 6,
    },
    {
      ...look,
      kind: 'points',
      id: `points ${id}`,
      positions: flattenPoints(points),
      // Many large points would hide their curve.
      size: points.length > 200 ? 4 : (points.length > 24 ? 4 : 7) + (active ? 2 : 0),
      shape: 'square',
    },
  ];
}

/** The axis of a revolution, a little longer than its profile. */
function axisDrawables({ id, axis, profile, transform }: RevolutionObject): Drawable[] {
  const track = tryBuilding(() => curveTrack(doc.value, profile)).result;
  if (!track || !activeIds.value.has(profile)) return [];
  const { min, max } = cachedBounds(track.curve.points);
  const middle = latheOf(axis, 0).foot(centreOf({ min, max }));
  const ends = [-0.6, 0.6].map((share) =>
    addScaled(middle, normalize(axis.direction), share * diagonalOf({ min, max })),
  );
  return [
    segments(`axis ${id}`, flattenPoints(ends), 'ink', {
      opacity: 0.5,
      layer: 'control',
      only: transform && 'flat',
    }),
  ];
}

const objectDrawables = computed(() => {
  const shown = doc.value.objects.filter(({ visible }) => visible);
  return [
    ...shown.flatMap(surfaceDrawables),
    ...selectionMarks(shown),
    ...shown.flatMap((object) =>
      object.kind === 'revolution' ? axisDrawables(object) : isCurve(object) ? curveDrawables(object) : [],
    ),
    ...grippableCurves(true).flatMap(gripDrawables),
  ];
});

/** An empty sheet shows where a profile goes. The cameras frame this, and keep still once drawing begins. */
const sheetDrawables = computed((): Drawable[] => {
  if (!isEmpty.value) return [];
  const height = SHEET[doc.value.units];
  const at = (x: number, y: number): Vec3 => onDrawingPlane([x * height, y * height, 0]);
  const upright = AXIS_NAMES[axesOf({ across: drawingAxis.value })[1]];
  return [
    { kind: 'lines', id: 'sheet', positions: flattenPoints([at(-0.3, -0.05), at(0.5, 1)]), opacity: 0 },
    segments('sheet axis', flattenPoints([at(0, 0), at(0, 1)]), upright, { width: 2 }),
  ];
});

function pointerDrawables(): Drawable[] {
  const marks = { kind: 'points', layer: 'control', color: 'selected', onTop: true, guide: true } as const;
  const held: Drawable = {
    ...marks,
    id: 'picked',
    positions: flattenPoints(picked.value?.grips.map(({ position }) => position) ?? []),
    size: 11,
    shape: 'square',
  };
  const step = typedStep.value?.result;
  const place: Place | undefined = step ? { position: step.point } : cursor.value;
  if (!place) return [held];
  const { position, snap } = place;
  const drawn = curveBeingDrawn.value?.shape;
  const clicked = (shape: Shape): Shape =>
    snap === 'close' && canClose(shape) ? closedUp(shape) : extended(shape, position);
  const next = drawn && snap !== 'finish' ? (step?.shape ?? clicked(drawn)) : undefined;
  const preview = next && tryBuilding(() => lineOf(trackOf(next, 1))).result;
  const sized = next && (pen.value?.mode === 'rectangle' || !('closed' in next && next.closed));
  const text = [sized && describeStep(next), snap !== 'grid' && snap].filter(Boolean).join(' · ');
  const label: Drawable[] = text ? [{ kind: 'label', id: 'snap', position, text, guide: true }] : [];
  return [
    ...(preview
      ? [
          segments('preview', preview, 'selected', {
            segments: undefined,
            opacity: 0.7,
            width: 1.5,
            onTop: true,
          }),
        ]
      : []),
    held,
    { ...marks, id: 'cursor', positions: flattenPoints([position]), size: snap ? 13 : 11, opacity: 0.7 },
    ...label,
  ];
}

function hint(): string {
  if (drawingType.value === 'circle') return 'Drag from the centre to the rim, or type them · Esc to cancel';
  if (pen.value?.mode === 'rectangle') return 'Drag from corner to corner, or type them · Esc to cancel';
  if (drawingType.value === 'outline' && curveBeingDrawn.value)
    return `Click or type · ${pen.value?.mode ? 'Drag to bend · L for lines' : 'A for arcs'} · Shift+Enter to close · Enter to finish`;
  if (curveBeingDrawn.value)
    return 'Click or type points · Enter to finish · Click the first point to close · R to revolve';
  if (drawingType.value)
    return 'Click in the flat view or type a point to start · Right-drag to pan · Wheel to zoom';
  if (picked.value)
    return 'Drag a point or an arrow · Shift-click to pick more · Alt for no snapping · Del to remove';
  return objectsOfKind(doc.value, 'curve').length > 0
    ? 'Drag a point or a whole curve · Double-click a curve to add a point'
    : '';
}

export function modelScene(): Scene {
  const { lights = [], background } = doc.value.stage ?? {};
  return {
    drawables: [
      ...sheetDrawables.value,
      ...objectDrawables.value,
      ...pointerDrawables(),
      ...gizmoDrawables(),
    ],
    ...(lights.length > 0 && { lights }),
    background,
    hint: hint(),
  };
}

export function describeCursor(): string | undefined {
  return cursor.value && describePoint(cursor.value.position);
}
