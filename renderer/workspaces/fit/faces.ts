// Picking and correcting the faces of a machined part. A face is known by its triangles, which outlast a refit.
import { computed, effect, signal } from '@preact/signals';
import { countUpTo } from '../../../shared/core/statistics';
import type { FitObject } from '../../../shared/document/document';
import type { FaceEdit, FaceKind } from '../../../shared/fit/options';
import type { CuttingPlane } from '../../../shared/mesh/section';
import { combine, withoutNotches } from '../../../shared/mesh/selection';
import { meshOfFaces } from '../../../shared/tessellate/survey';
import { workspaceId } from '../../app/workspace';
import { memoized } from '../../inspect/derived';
import { adjust } from '../../inspect/settings';
import { indexOf, type InspectedFace, type Specimen, type Survey } from '../../inspect/specimens';
import type { Drawable } from '../../viewport/scene';
import type { Tool } from '../../viewport/tool';
import { changeFit, isPending } from './fitting';
import { brushTool, stroke, trace } from './regions';
import { activeFit, latestResult, outlined, partOf, scanOf, shapesOf, sizeOf, targetOf } from './state';

/** The active fit, if it has the faces of a machined part to work on. */
export const editedFit = computed(() => {
  const fit = activeFit.value;
  if (!fit || outlined.value || workspaceId.value !== 'fit' || !(fit.result || isPending(fit)))
    return undefined;
  const hasFaces = latestResult(fit)?.faces.some(({ shape }) => shape === 'machined');
  return hasFaces && shapesOf(fit).includes('machined') ? fit : undefined;
});

/** A triangle of each picked face. */
const seeds = signal<readonly number[]>([]);

/** While the face brush is in hand, the triangles of the scan that it has painted. */
export const brushed = signal<Uint32Array | undefined>(undefined);
export const brushedKind = signal<FaceEdit['kind']>('best');

const editedMesh = computed(() => editedFit.value && targetOf(editedFit.value));
effect(() => {
  void editedMesh.value;
  seeds.value = [];
  brushed.value = undefined;
});

/** The place of a number among rising ones, or −1. */
function placeIn(rising: Uint32Array | undefined, value: number): number {
  const place = countUpTo(rising ?? [], value) - 1;
  return rising?.[place] === value ? place : -1;
}

const seedOf = ({ triangles }: InspectedFace): number[] =>
  triangles?.length ? [triangles[triangles.length >> 1]] : [];

const holds = ({ triangles }: InspectedFace, seed: number): boolean => placeIn(triangles, seed) >= 0;

const facesHolding = (faces: readonly InspectedFace[], some: readonly number[]): number[] =>
  [...faces.keys()].filter((k) => some.some((seed) => holds(faces[k], seed)));

/** Indices into the faces of the edited fit's latest result. */
export const pickedFaces = computed(() =>
  facesHolding((editedFit.value && latestResult(editedFit.value)?.faces) ?? [], seeds.value),
);

export function pickFaces(faces: readonly InspectedFace[]): void {
  brushed.value = undefined;
  seeds.value = faces.flatMap(seedOf);
}

/** With `toggles` the face joins those that are picked, or leaves them. */
export function pickFace(face: InspectedFace | undefined, toggles: boolean): void {
  if (!toggles) return pickFaces(face ? [face] : []);
  if (!face) return;
  const others = seeds.peek().filter((seed) => !holds(face, seed));
  seeds.value = others.length < seeds.peek().length ? others : [...others, ...seedOf(face)];
}

/** Puts the brush down or else lets go of the faces, and says whether there was either to do. */
export function dropFaces(): boolean {
  const held = brushed.peek() !== undefined || seeds.peek().length > 0;
  pickFaces([]);
  return held;
}

function addEdits(label: string, edits: FaceEdit[]): void {
  const fit = editedFit.peek();
  if (!fit || edits.length === 0) return;
  changeFit(label, fit, { options: { ...fit.options, edits: [...(fit.options.edits ?? []), ...edits] } });
}

function facesToEdit(): InspectedFace[] {
  const fit = editedFit.peek();
  const faces = (fit && latestResult(fit)?.faces) ?? [];
  return pickedFaces.peek().map((k) => faces[k]);
}

/** One triangle names a primitive face. A spline or a facet may be one of several on a free-form area, and takes just its own. */
function editOf(faces: InspectedFace[], kind: FaceEdit['kind']): FaceEdit {
  if (faces.every(({ primitive, triangles }) => primitive && triangles?.length !== 1))
    return { triangles: Uint32Array.from(faces.flatMap(seedOf)), take: 'faces', kind };
  const triangles = Uint32Array.from(faces.flatMap((face) => [...(face.triangles ?? [])]));
  return { triangles, take: 'triangles', kind };
}

/** Each picked face gets a surface of its own. */
export function forceKind(kind: FaceKind): void {
  addEdits(
    `Make a ${kind}`,
    facesToEdit().map((face) => editOf([face], kind)),
  );
}

export function mergeFaces(): void {
  addEdits('Merge faces', [editOf(facesToEdit(), 'best')]);
}

export function toggleFaceBrush(): void {
  const wanted = !brushed.peek();
  dropFaces();
  trace.value = [];
  if (!wanted) return;
  adjust({ probe: undefined });
  brushed.value = new Uint32Array();
}

/** The paint stops short of a chamfer of 45°, and passes over the noise of a scan. */
const BRUSH_DEGREES = 40;

export function faceBrushFor(fit: FitObject, cut?: CuttingPlane): Tool {
  const scan = scanOf(fit);
  return brushTool(fit, {
    cut,
    degrees: BRUSH_DEGREES,
    finish(how, touched) {
      const [index, before] = [indexOf(scan), brushed.peek()];
      if (!index || !before) return;
      const painted = combine(scan.mesh, before, how, withoutNotches(scan.mesh, index, touched));
      brushed.value = fit.region ? combine(scan.mesh, painted, 'intersect', fit.region) : painted;
    },
  });
}

/** Puts what is painted on one surface, and picks that so that its figures show. */
export function fitBrushed(): void {
  const [region, painted] = [editedFit.peek()?.region, brushed.peek()];
  if (!painted?.length) return;
  const triangles = region ? painted.map((triangle) => placeIn(region, triangle)) : painted;
  addEdits('Fit a face', [{ triangles, take: 'triangles', kind: brushedKind.peek() }]);
  brushed.value = undefined;
  seeds.value = [triangles[triangles.length >> 1]];
}

const pickedMesh = memoized((survey: Survey, some: readonly number[]) =>
  meshOfFaces(survey, facesHolding(survey.faces, some)),
);

/** The picked faces or the paint, over the active fit's specimen. */
export function faceDrawables({ survey, lift }: Specimen): Drawable[] {
  const fit = editedFit.value;
  if (!fit) return [];
  const { mesh } = scanOf(fit);
  const size = sizeOf(mesh);
  const common = { kind: 'mesh', color: 'selected', guide: true } as const;
  const over = lift?.faces ?? 0;
  if (brushed.value) {
    // The paint is on the scan, which may lie a little under the faces.
    const paint = { ...common, lift: Math.max(over, 0) + 0.004 * size };
    const { elements = new Uint32Array(), how = 'add' } = stroke.value ?? {};
    const color = how === 'add' ? 'selected' : 'scan';
    return [
      { ...paint, id: 'brushed', mesh: partOf(mesh, brushed.value) },
      { ...paint, id: 'stroke', mesh: partOf(mesh, elements), color, lift: paint.lift + 2e-4 * size },
    ];
  }
  if (seeds.value.length === 0) return [];
  const picked = { ...common, layer: 'geometry', mesh: pickedMesh(survey, seeds.value) } as const;
  return [
    { ...picked, id: 'picked', lift: over + 2e-4 * size },
    // The wall of a hole is mostly out of sight, so it shows through.
    { ...picked, id: 'picked through', onTop: true, opacity: 0.22 },
  ];
}
