// The control net of a surface, and dragging its points.
import { batch, signal } from '@preact/signals';
import {
  add,
  addScaled,
  dot,
  flattenPoints,
  pointAt,
  subtract,
  type Vec3,
} from '../../../shared/core/vector';
import type { FitObject, ObjectId } from '../../../shared/document/document';
import { findObject, updateObject } from '../../../shared/document/edit';
import { controlPointMover } from '../../../shared/fit/reshape';
import type { Deviation, Fit, FittedFace } from '../../../shared/fit/result';
import { gather } from '../../../shared/mesh/mesh';
import { crossingOf } from '../../../shared/mesh/raycast';
import { normalEvaluator } from '../../../shared/spline/differential';
import { findSpan, grevilleAbscissae } from '../../../shared/spline/knots';
import { netSize } from '../../../shared/spline/surface';
import { meshOfFaces } from '../../../shared/tessellate/survey';
import { cancelLane, runJob } from '../../app/jobs';
import { attempt } from '../../app/notices';
import { doc, edit } from '../../app/store';
import { memoized } from '../../inspect/derived';
import { placeUnder } from '../../inspect/probe';
import { GRIP, slideAlong } from '../../inspect/section';
import type { Specimen, Survey } from '../../inspect/specimens';
import type { Drawable } from '../../viewport/scene';
import type { Drag, Pointer } from '../../viewport/tool';
import { targetOf } from './state';

/**
 * A fit while its control points move. The document gets the new faces only together with their own verdict,
 * so that it never holds figures that belong to another surface.
 */
const reshaping = signal<{ base: Fit; faces: FittedFace[]; deviation?: Deviation } | undefined>(undefined);

/** A control point, by its face and its number in the net. */
interface Handle {
  id: ObjectId;
  face: number;
  index: number;
}

export const hoveredHandle = signal<Handle | undefined>(undefined);

/** The face that was pointed at last. Of many, only this one shows its whole net. */
export const focusedFace = signal<Omit<Handle, 'index'> | undefined>(undefined);

interface ShownFit {
  faces: FittedFace[];
  /** It runs a little behind the faces during a drag. */
  deviation: Deviation;
  /** The fit, if these faces are its own. While they move, they have no body and no verdict. */
  judged?: Fit;
}

/** The faces to draw, and what is known of them. */
export function shownFit({ result }: FitObject): ShownFit | undefined {
  if (!result) return undefined;
  const moving = reshaping.value;
  if (moving?.base !== result) return { faces: result.faces, deviation: result.deviation, judged: result };
  return { faces: moving.faces, deviation: moving.deviation ?? result.deviation };
}

/** The control points that pull on the trimmed face, and the sides between them. The rest may lie far away. */
const netOf = memoized((survey: Survey, face: number) => {
  const { surface } = survey.faces[face];
  const { uvs, triangles } = meshOfFaces(survey, [face]);
  const { degree, knots } = surface;
  const [rows, columns] = netSize(surface);
  const spanOf = (corner: number, d: number): number => {
    let sum = 0;
    for (let k = 0; k < 3; k++) sum += uvs[2 * triangles[corner + k] + d];
    return findSpan(knots[d], degree[d], sum / 3);
  };
  const pulls = new Uint8Array(rows * columns);
  for (let corner = 0; corner < triangles.length; corner += 3) {
    const [i, j] = [spanOf(corner, 0), spanOf(corner, 1)];
    for (let row = i - degree[0]; row <= i; row++)
      pulls.fill(1, row * columns + j - degree[1], row * columns + j + 1);
  }
  const indices = [...pulls.keys()].filter((index) => pulls[index]);
  const places = new Map(indices.map((index, place) => [index, place]));
  const sides = indices.flatMap((index, place) =>
    [index + columns, (index + 1) % columns > 0 ? index + 1 : -1].flatMap((next) => {
      const other = places.get(next);
      return other === undefined ? [] : [place, other];
    }),
  );
  return { indices, positions: gather(surface.points, indices, 3), segments: Uint32Array.from(sides) };
});

/** With more faces than this, their nets together are a thicket. */
const FEW_FACES = 4;

/** The faces whose control points can be moved. */
const movableFaces = memoized(({ faces }: Survey) =>
  [...faces.keys()].filter((k) => faces[k].shape !== 'machined'),
);

/** Which nets are drawn: those of all faces, that of the one pointed at, or none. */
export function netsShown({ survey }: Specimen): 'all' | 'one' | 'none' {
  const { length } = movableFaces(survey);
  return length === 0 ? 'none' : length > FEW_FACES ? 'one' : 'all';
}

function facesWithNets(specimen: Specimen): number[] {
  const movable = movableFaces(specimen.survey);
  if (netsShown(specimen) === 'all') return movable;
  const focus = focusedFace.value;
  return movable.filter((k) => focus?.id === specimen.object.id && focus.face === k);
}

const patchPoints = memoized(({ faces }: Survey) =>
  Float64Array.from(faces.flatMap(({ shape, surface }) => (shape === 'network' ? [...surface.points] : []))),
);

export function netDrawables(specimen: Specimen): Drawable[] {
  const { object, survey, lift } = specimen;
  // Control points lie on both sides of their surface, and those just under it should show.
  const common = { layer: 'control', color: 'control', lift: 3 * (lift?.lines ?? 0), guide: true } as const;
  const nets = facesWithNets(specimen).flatMap((k): Drawable[] => {
    const { positions, segments } = netOf(survey, k);
    const size = positions.length > 3 * 2500 ? 4 : 6;
    return [
      { ...common, kind: 'lines', id: `net ${object.id} ${k}`, positions, segments, width: 1, opacity: 0.7 },
      { ...common, kind: 'points', id: `control ${object.id} ${k}`, positions, size },
    ];
  });
  if (netsShown(specimen) !== 'one') return nets;
  const positions = patchPoints(survey);
  return [
    { ...common, kind: 'points', id: `control ${object.id}`, positions, size: 2.5, opacity: 0.7 },
    ...nets,
  ];
}

export function handleMark(fit: FitObject): Drawable[] {
  const handle = hoveredHandle.value;
  const face = handle?.id === fit.id && shownFit(fit)?.faces.at(handle.face);
  if (!handle || !face) return [];
  const positions = flattenPoints([pointAt(face.surface.points, handle.index)]);
  return [
    {
      kind: 'points',
      id: 'handle',
      layer: 'control',
      positions,
      color: 'selected',
      size: 11,
      onTop: true,
      guide: true,
    },
  ];
}

/** The control point nearest to the pointer on screen, of the drawn ones that the surface does not hide. */
export function handleAt(
  { x, y, view }: Pointer,
  specimen: Specimen,
  cut?: { point: Vec3; normal: Vec3 },
): Handle | undefined {
  const near = facesWithNets(specimen).flatMap((face) => {
    const { indices, positions } = netOf(specimen.survey, face);
    return indices.flatMap((index, place) => {
      const point = pointAt(positions, place);
      const [px, py, depth] = view.project(point);
      const pixels = Math.hypot(px - x, py - y);
      return depth > 0 && pixels <= GRIP ? [{ face, index, point, pixels, ray: view.rayAt(px, py) }] : [];
    });
  });
  const slack = 3 * (specimen.lift?.lines ?? 0);
  const found = near
    .toSorted((a, b) => a.pixels - b.pixels)
    .filter(({ point }) => !cut || dot(subtract(point, cut.point), cut.normal) <= 0)
    .find(({ point, ray }) => {
      const inFront = placeUnder(ray, [specimen], cut)?.distance ?? Infinity;
      return dot(subtract(point, ray.origin), ray.direction) <= inFront + slack;
    });
  return found && { id: specimen.object.id, face: found.face, index: found.index };
}

/** The point follows the pointer across the screen, or with Shift along the surface's normal. */
export function dragHandle(fit: FitObject, handle: Handle, start: Pointer): Drag | undefined {
  const before = shownFit(fit)?.faces;
  const body = fit.result?.body;
  const face = before?.at(handle.face);
  if (!before || !face || !body || 3 * handle.index >= face.surface.points.length) return undefined;
  const { surface } = face;
  const from = pointAt(surface.points, handle.index);
  const columns = netSize(surface)[1];
  const [u, v] = [Math.floor(handle.index / columns), handle.index % columns].map(
    (i, d) => grevilleAbscissae(surface.knots[d], surface.degree[d])[i],
  );
  const normal = normalEvaluator(surface)(u, v);
  const onScreen = ({ ray, view }: Pointer): Vec3 => crossingOf(ray, { point: from, normal: view.forward });
  const move = controlPointMover({ faces: before, body }, handle.face, handle.index);
  const movedBy = (pointer: Pointer): FittedFace[] => {
    const along = slideAlong(from, normal, pointer.ray) - slideAlong(from, normal, start.ray);
    const to = pointer.shift
      ? addScaled(from, normal, along || 0)
      : add(from, subtract(onScreen(pointer), onScreen(start)));
    return move(to);
  };
  hoveredHandle.value = handle;
  return {
    move: (pointer) => void attempt(() => reshape(fit.id, movedBy(pointer), false)),
    end: (pointer, moved) => moved && void attempt(() => reshape(fit.id, movedBy(pointer), true)),
    cancel() {
      cancelLane(LANE);
      reshaping.value = undefined;
    },
  };
}

const LANE = 'reshape';

/** Shows the faces at once and their deviation when it is measured. The last step of a drag is judged, and is an edit. */
async function reshape(id: ObjectId, faces: FittedFace[], last: boolean): Promise<void> {
  const current = (): FitObject | undefined => findObject(doc.peek(), id, 'fit');
  const fit = current();
  if (!fit?.result) return;
  const earlier = reshaping.peek();
  reshaping.value = { ...(earlier?.base === fit.result && earlier), base: fit.result, faces };
  const [scan, lane] = [targetOf(fit), { lane: LANE, patient: true }];
  if (!last) {
    const deviation = await runJob('deviation', { scan, faces }, lane);
    const moving = reshaping.peek();
    if (deviation && moving) reshaping.value = { ...moving, deviation };
    return;
  }

  let result: Fit | undefined;
  try {
    const input = { scan, fit: fit.result, faces, options: fit.options };
    result = await runJob('reshape', input, { ...lane, title: 'Checking the model' });
  } finally {
    if (!result && reshaping.peek()?.faces === faces) reshaping.value = undefined;
  }
  const moving = reshaping.peek();
  if (!result || !moving) return;
  if (moving.base !== current()?.result) return void (reshaping.value = undefined);
  batch(() => {
    // Another drag may have begun meanwhile, which then builds on this one.
    reshaping.value = moving.faces === faces ? undefined : { base: result, faces: moving.faces };
    edit('Move control point', (document) => updateObject<FitObject>(document, id, { result }));
  });
}
