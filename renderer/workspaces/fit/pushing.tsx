// Pushing and pulling a fit. While a stroke is drawn and then fitted, the mesh on screen is moved by the very function
// that the surface will be fitted to, so that a redraw waits for no worker.
import { batch, computed, signal } from '@preact/signals';
import { Hand } from 'lucide-preact';
import type { VNode } from 'preact';
import {
  add,
  addScaled,
  cross,
  distance,
  dot,
  flattenPoints,
  normalize,
  perpendicular,
  pointAt,
  subtract,
} from '../../../shared/core/vector';
import type { FitObject, ObjectId } from '../../../shared/document/document';
import { findObject, updateObject } from '../../../shared/document/edit';
import { pushOf, type Brush, type Stroke } from '../../../shared/fit/push';
import type { Fit } from '../../../shared/fit/result';
import type { Mesh, ShadedMesh } from '../../../shared/mesh/mesh';
import { onUnitCircle } from '../../../shared/spline/arc';
import { runJob } from '../../app/jobs';
import { attempt } from '../../app/notices';
import { doc, edit, loads } from '../../app/store';
import type { Command, Workspace } from '../../app/workspace';
import { shownComparison } from '../../compare/state';
import { memoized } from '../../inspect/derived';
import { placeUnder } from '../../inspect/probe';
import { roundedUp, type Specimen } from '../../inspect/specimens';
import { selectedSolid, showSource } from '../../solids/state';
import { Button, ButtonRow } from '../../ui/buttons';
import { Field, NumberInput, Slider, unlessPositive } from '../../ui/fields';
import { Section } from '../../ui/panels';
import type { Drawable } from '../../viewport/scene';
import type { Pointer, Tool } from '../../viewport/tool';
import { layers, showLayer } from '../../viewport/views';
import { sectionPlane, specimens } from './scene';
import { activeFit, regionTool, shapesOf, sizeOf, targetOf } from './state';

/** While the brush is in hand: whether the scan was shown before, which would hide the surface. */
const taken = signal<{ scanShown: boolean } | undefined>(undefined);
/** The settings that the user has changed. */
const chosen = signal<Partial<Brush>>({});
const hovered = signal<Stroke['path'][number] | undefined>(undefined);

/** A stroke that the surface on screen does not have yet. */
interface Pending {
  id: ObjectId;
  stroke: Stroke;
  /** Once it is in the document: the result, and the mesh that was on screen then. */
  done?: { result: Fit; mesh?: Mesh };
}

const pending = signal<readonly Pending[]>([]);

loads.subscribe(() => batch(() => ([taken.value, chosen.value, pending.value] = [undefined, {}, []])));

const canBePushed = (fit?: FitObject): fit is FitObject =>
  fit?.result !== undefined && !shapesOf(fit).includes('machined');

const pushed = computed(() => {
  const fit = activeFit.value;
  const isDisplaced = regionTool.value ?? selectedSolid.value ?? shownComparison.value;
  return taken.value && !isDisplaced && canBePushed(fit) ? fit : undefined;
});

/** By default it is in proportion to the scan: 3 mm over a radius of 20 on a limb. */
function brushFor(fit: FitObject): Brush {
  const size = sizeOf(targetOf(fit));
  return { amount: roundedUp(size / 120), radius: roundedUp(size / 16), falloff: 1, ...chosen.value };
}

const change = (changes: Partial<Brush>): void => void (chosen.value = { ...chosen.peek(), ...changes });

function takeBrush(fit: FitObject): void {
  batch(() => {
    regionTool.value = undefined;
    showSource(fit);
    taken.value ??= { scanShown: layers.peek().data };
    showLayer('data', false);
    showLayer('geometry', true);
  });
}

function putDown(): void {
  if (taken.peek()?.scanShown) showLayer('data', true);
  [taken.value, hovered.value] = [undefined, undefined];
}

const specimenFor = (id: ObjectId): Specimen | undefined =>
  specimens.value.find(({ object }) => object.id === id);

/** The point under the pointer, with the mean normal around it, which a wrinkle does not turn. */
function stopUnder({ ray }: Pointer, fit: FitObject): Stroke['path'][number] | undefined {
  const specimen = specimenFor(fit.id);
  const place = specimen && placeUnder(ray, [specimen], sectionPlane.peek());
  if (!place) return undefined;
  const point = addScaled(ray.origin, ray.direction, place.distance);
  const { positions, normals } = specimen.survey.mesh;
  const reach = brushFor(fit).radius / 2;
  let [nearest, least] = [0, Infinity];
  const around: number[] = [];
  for (let k = 0; k < positions.length / 3; k++) {
    const away = distance(pointAt(positions, k), point);
    if (away < least) [nearest, least] = [k, away];
    if (away < reach) around.push(k);
  }
  // The far side of a thin part has no say.
  const own = pointAt(normals, nearest);
  const facing = around.map((k) => pointAt(normals, k)).filter((normal) => dot(normal, own) > 0);
  return { point, normal: normalize(facing.reduce(add, own)) };
}

/** A stroke gets a new point each time that it has gone this share of its radius. */
const SPACING = 0.2;

function brushTool(fit: FitObject): Tool {
  return {
    cursor: 'crosshair',
    hover: (pointer) => void (hovered.value = pointer && stopUnder(pointer, fit)),
    press(pointer) {
      const first = stopUnder(pointer, fit);
      if (!first) return undefined;
      const brush = brushFor(fit);
      const amount = pointer.control || pointer.alt ? -brush.amount : brush.amount;
      let own: Pending = { id: fit.id, stroke: { ...brush, amount, path: [first] } };
      pending.value = [...pending.peek().filter(isAwaited), own];
      const extend = (to: Pointer, spacing: number): void => {
        const stop = (hovered.value = stopUnder(to, fit));
        const { path } = own.stroke;
        if (!stop || distance(stop.point, path.at(-1)!.point) <= spacing * brush.radius) return;
        own = replace(own, { ...own, stroke: { ...own.stroke, path: [...path, stop] } })!;
      };
      return {
        move: (to) => batch(() => extend(to, SPACING)),
        end(to, moved) {
          if (moved) extend(to, SPACING / 4);
          queue = queue.then(() => attempt(() => commit(own)));
        },
        cancel: () => void replace(own, undefined),
      };
    },
  };
}

function replace(old: Pending, next: Pending | undefined): Pending | undefined {
  pending.value = pending.peek().flatMap((each) => (each === old ? (next ?? []) : each));
  return next;
}

/** Strokes are fitted one after the other, each to the result of the one before. */
let queue: Promise<unknown> = Promise.resolve();

async function commit(own: Pending): Promise<void> {
  const current = (): FitObject | undefined => findObject(doc.peek(), own.id, 'fit');
  const fit = current();
  try {
    if (!fit?.result || !pending.peek().includes(own)) return;
    const input = { scan: targetOf(fit), fit: fit.result, stroke: own.stroke, options: fit.options };
    const result = await runJob('push', input, { title: 'Reshaping the surface' });
    if (!result || current()?.result !== fit.result) return;
    batch(() => {
      replace(own, { ...own, done: { result, mesh: specimenFor(own.id)?.survey.mesh } });
      edit(own.stroke.amount > 0 ? 'Pull' : 'Push', (document) =>
        updateObject<FitObject>(document, own.id, { result }),
      );
    });
  } finally {
    replace(own, undefined);
  }
}

/** It is still to be fitted, or its result is still being meshed. */
function isAwaited({ id, done }: Pending): boolean {
  if (!done) return true;
  const results = pending.value.map((each) => each.done?.result);
  const shown = findObject(doc.value, id, 'fit')?.result;
  const isInDocument = shown !== undefined && results.indexOf(shown) >= results.indexOf(done.result);
  return isInDocument && specimenFor(id)?.survey.mesh === done.mesh;
}

/** A drawable of a surface, as a stroke moves it. Its colours of deviation follow too. */
function previewed(drawable: Drawable, stroke: Stroke, showsDeviation: boolean): Drawable {
  if (drawable.kind === 'lines') return { ...drawable, positions: movedLines(drawable.positions, stroke) };
  if (drawable.kind !== 'mesh') return drawable;
  const { mesh, rises } = movedMesh(drawable.mesh as ShadedMesh, stroke);
  const { scalars } = drawable;
  if (!scalars || !showsDeviation) return { ...drawable, mesh };
  return {
    ...drawable,
    mesh,
    scalars: { ...scalars, values: rises.map((rise, k) => scalars.values[k] - rise) },
  };
}

const movedLines = memoized((given: Float64Array, stroke: Stroke) => {
  const [positions, push] = [given.slice(), pushOf(stroke)];
  for (let k = 0; k < given.length / 3; k++) {
    const move = push(pointAt(given, k));
    if (move) positions.set(add(pointAt(given, k), move), 3 * k);
  }
  return positions;
});

const movedMesh = memoized((given: ShadedMesh, stroke: Stroke) => {
  const [positions, normals, push] = [given.positions.slice(), given.normals.slice(), pushOf(stroke)];
  const rises = new Float64Array(positions.length / 3);
  for (let k = 0; k < rises.length; k++) {
    const point = pointAt(positions, k);
    const move = push(point);
    if (!move) continue;
    const [moved, normal] = [add(point, move), pointAt(normals, k)];
    const side = perpendicular(normal);
    const [du, dv] = [side, cross(normal, side)].map((along) => {
      const beside = addScaled(point, along, 1e-3 * stroke.radius);
      return subtract(add(beside, push(beside) ?? [0, 0, 0]), moved);
    });
    positions.set(moved, 3 * k);
    normals.set(normalize(cross(du, dv)), 3 * k);
    rises[k] = dot(move, normal);
  }
  return { mesh: { ...given, positions, normals }, rises };
});

/** The edge of the brush, and the circle inside which the move is whole. */
function rings(fit: FitObject): Drawable[] {
  if (!hovered.value) return [];
  const [{ point, normal }, { radius, falloff }] = [hovered.value, brushFor(fit)];
  const [x, y] = [perpendicular(normal), cross(normal, perpendicular(normal))];
  return [radius, radius * (1 - falloff)].filter(Boolean).map((reach, k) => {
    const turns = Array.from({ length: 65 }, (_, step) => onUnitCircle(step / 64));
    const positions = flattenPoints(
      turns.map(([cos, sin]) => addScaled(addScaled(point, x, reach * cos), y, reach * sin)),
    );
    return {
      kind: 'lines',
      id: `brush ${k}`,
      positions,
      color: 'selected',
      width: 2 - k,
      onTop: true,
      guide: true,
    };
  });
}

function BrushPanel({ fit }: { fit: FitObject }): VNode {
  const { amount, radius, falloff } = brushFor(fit);
  const { units } = doc.value;
  return (
    <Section title="Push and pull">
      <Field label="Amount" hint="How far a click or a stroke raises the surface. A negative one lowers it.">
        <NumberInput
          value={amount}
          unit={units}
          step={roundedUp(radius / 50)}
          refuse={(value) => value === 0 && 'An amount of 0 moves nothing.'}
          onChange={(value) => change({ amount: value })}
        />
      </Field>
      <Field label="Radius" hint="Nothing beyond it moves.">
        <NumberInput
          value={radius}
          unit={units}
          step={roundedUp(radius / 20)}
          refuse={unlessPositive}
          onChange={(value) => change({ radius: value })}
        />
      </Field>
      <Field
        label="Falloff"
        hint="The share of the radius over which it dies away. Less leaves a flat top."
        onReset={falloff !== 1 && (() => change({ falloff: 1 }))}
      >
        <Slider
          value={Math.round(100 * falloff)}
          min={20}
          max={100}
          unit="%"
          onChange={(value) => change({ falloff: value / 100 })}
        />
      </Field>
      <ButtonRow>
        <Button onClick={putDown}>Done</Button>
      </ButtonRow>
    </Section>
  );
}

const resize = (id: string, title: string, key: string, factor: number): Command => ({
  id,
  title,
  group: 'push',
  keys: [key],
  repeats: true,
  context: false,
  enabled: () => pushed.value !== undefined,
  run: () => change({ radius: Number((factor * brushFor(pushed.value!).radius).toPrecision(2)) }),
});

const COMMANDS: Command[] = [
  {
    id: 'fit.push',
    title: 'Push and pull',
    group: 'push',
    icon: Hand,
    toolbar: 'Push',
    keys: ['U'],
    enabled: () => canBePushed(activeFit.value),
    checked: () => pushed.value !== undefined,
    run: () => (pushed.peek() ? putDown() : takeBrush(activeFit.peek()!)),
  },
  resize('fit.pushSmaller', 'Push a smaller area', '[', 0.8),
  resize('fit.pushLarger', 'Push a larger area', ']', 1.25),
];

// Another tool, a solid or a comparison takes the pointer and brings the scan back.
pushed.subscribe((fit) => !fit && taken.peek() && putDown());

export function withPushing(workspace: Workspace): Workspace {
  const { Properties } = workspace;
  const ownScene = computed(workspace.scene);
  return {
    ...workspace,
    commands: [...workspace.commands, ...COMMANDS],
    scene() {
      const [scene, fit, strokes] = [ownScene.value, pushed.value, pending.value.filter(isAwaited)];
      if (!fit && strokes.length === 0) return scene;
      const moved = (given: Drawable): Drawable =>
        strokes
          .filter(({ id }) => new RegExp(`^(surface|rim|seams|creases) ${id}$`).test(given.id))
          .reduce(
            (drawable, { id, stroke }) =>
              previewed(drawable, stroke, specimenFor(id)?.survey.shows === 'deviation'),
            given,
          );
      // Isolines have more points than the mesh, and would slow each redraw.
      const kept = scene.drawables.filter((drawable) =>
        strokes.every(({ id }) => drawable.id !== `isolines ${id}`),
      );
      return {
        ...scene,
        drawables: [...kept.map(moved), ...(fit ? rings(fit) : [])],
        ...(fit && {
          hint: 'Click or drag on the surface to raise it · Ctrl lowers · [ ] size · Esc to stop',
        }),
      };
    },
    tool: () => (pushed.value ? brushTool(pushed.value) : workspace.tool?.()),
    escape() {
      if (!pushed.peek()) return workspace.escape?.() ?? false;
      putDown();
      return true;
    },
    Properties: () => (
      <>
        {pushed.value && <BrushPanel fit={pushed.value} />}
        <Properties />
      </>
    ),
  };
}
