// The Crop tool. It shows the scan alone, with what would go in colour, until Enter takes that away.
import { batch, computed, signal } from '@preact/signals';
import type { VNode } from 'preact';
import { centreOf, diagonalOf } from '../../shared/core/bounds';
import { addScaled, AXES, dot, scale, type Pair } from '../../shared/core/vector';
import { capitalized } from '../../shared/core/words';
import { withCrop } from '../../shared/document/crop';
import type { FitObject, KnotDocument, ScanObject } from '../../shared/document/document';
import { findObject, keepObjects, objectsOfKind, updateObject } from '../../shared/document/edit';
import type { Cut } from '../../shared/jobs/scans';
import { elementCount } from '../../shared/mesh/bvh';
import type { Cropped } from '../../shared/mesh/crop';
import type { Mesh } from '../../shared/mesh/mesh';
import { crossingOf, raycastOnce } from '../../shared/mesh/raycast';
import { heightsAbove, type CuttingPlane } from '../../shared/mesh/section';
import { combine, elementsWhere } from '../../shared/mesh/selection';
import { cancelLane, runJob, type OutputOf } from '../app/jobs';
import { attempt, notify } from '../app/notices';
import { doc, edit } from '../app/store';
import { memoized } from '../inspect/derived';
import { indexOf } from '../inspect/specimens';
import { Button, ButtonRow } from '../ui/buttons';
import { ask } from '../ui/dialog';
import { Field, Segmented, Slider, Switch } from '../ui/fields';
import { cachedBounds } from '../viewport/extent';
import { scanLike } from '../viewport/scan';
import type { Drawable } from '../viewport/scene';
import type { Drag, Pointer, Tool } from '../viewport/tool';
import { regionSettings, takeTool } from '../workspaces/fit/regions';
import { activeScan, partOf } from '../workspaces/fit/state';
import { AXIS_NAMES } from '../workspaces/model/snapping';
import { roundedTo, ToolPanel } from './panels';
import { ScanPanel } from './ScanPanel';
import { anchorUnder, type Mode } from './state';

type Way = 'line' | 'plane' | 'selection';

const way = signal<Way>('line');
/** Whether a lasso also takes what is hidden. */
const through = signal(false);
/** The pixels of the line that is being drawn. */
const trace = signal<readonly Pair[]>([]);

/** What has been marked on one mesh. A crop, a move or an undo gives the scan another, and so starts afresh. */
interface Marks {
  /** The other side goes. */
  flipped?: boolean;
  /** Of a drawn line. */
  sides?: Cropped[];
  selected?: Uint32Array;
  /** Positions count from `datum`, along its normal. */
  plane?: { name: string; datum: CuttingPlane; position: number };
}

const marksOn = memoized((_mesh: Mesh) => signal<Marks>({}));
const marks = computed((): Marks => (activeScan.value ? marksOn(activeScan.value.mesh).value : {}));

function mark({ mesh }: ScanObject, changes: Marks): void {
  marksOn(mesh).value = { ...marksOn(mesh).peek(), ...changes };
}

const LANE = 'crop';
const part = ({ mesh }: ScanObject, cut: Cut): Promise<OutputOf<'partScan'> | undefined> =>
  runJob('partScan', { mesh, cut }, { title: 'Cutting', lane: LANE });

function unmark(): boolean {
  const [scan, { sides, selected, plane }] = [activeScan.peek(), marks.peek()];
  cancelLane(LANE);
  if (scan) marksOn(scan.mesh).value = {};
  return Boolean(sides ?? selected ?? plane);
}

/** Its normal points to what stays. */
const cuttingPlane = computed((): CuttingPlane | undefined => {
  const { plane, flipped } = marks.value;
  if (!plane) return undefined;
  const { point, normal } = plane.datum;
  return { point: addScaled(point, normal, plane.position), normal: scale(normal, flipped ? -1 : 1) };
});

const TABLE = 'Table';

async function choosePlane(scan: ScanObject, name: string): Promise<void> {
  if (name !== TABLE) {
    const normal = AXES[AXIS_NAMES.findIndex((each) => each === name)];
    const bounds = cachedBounds(scan.mesh.positions);
    const position = roundedTo(dot(centreOf(bounds), normal), 100 * diagonalOf(bounds));
    return mark(scan, { plane: { name, datum: { point: [0, 0, 0], normal }, position }, flipped: false });
  }
  const ground = await runJob('ground', scan.mesh, { title: 'Looking for the table', lane: LANE });
  if (ground === null) notify('info', `${scan.name} has no large flat face.`);
  if (!ground) return;
  // Clear of the table's own roughness.
  const position = Number(
    (1.5 * ground.roughness + 1e-3 * diagonalOf(cachedBounds(scan.mesh.positions))).toPrecision(2),
  );
  mark(scan, { plane: { name, datum: ground, position }, flipped: false });
}

/** Follows the pointer, or with Shift goes straight to it, and hands over the line as points in space. */
function draw(
  start: Pointer,
  finish: (seen: Extract<Cut, { stroke: unknown }>) => Promise<void>,
  click?: () => Promise<void>,
): Drag {
  const cancel = (): void => void (trace.value = []);
  trace.value = [[start.x, start.y]];
  return {
    move: ({ x, y, shift }) => (trace.value = [...trace.peek().slice(0, shift ? 1 : undefined), [x, y]]),
    cancel,
    end({ view }, moved) {
      const { eye, target, forward, right, up, orthographic } = view;
      const stroke = trace
        .peek()
        .map(([x, y]) => crossingOf(view.rayAt(x, y), { point: target, normal: forward }));
      cancel();
      void attempt(() =>
        moved ? finish({ sight: { eye, forward, right, up, orthographic }, stroke }) : click?.(),
      );
    },
  };
}

function lineTool(scan: ScanObject): Tool {
  return {
    press: (start) =>
      draw(start, async (cut) => {
        const sides = await part(scan, cut);
        if (sides && elementCount(sides[1].mesh) === 0)
          notify('info', 'The line misses the scan. Draw it across.');
        else if (sides) mark(scan, { sides, flipped: false });
      }),
  };
}

function planeTool(scan: ScanObject): Tool {
  return {
    click(pointer) {
      const [point, { plane }] = [anchorUnder(pointer)?.point, marks.peek()];
      if (!point || !plane) return;
      const [height] = heightsAbove({ ...scan.mesh, positions: Float64Array.from(point) }, plane.datum);
      mark(scan, {
        plane: { ...plane, position: roundedTo(height, 10 * diagonalOf(cachedBounds(scan.mesh.positions))) },
      });
    },
  };
}

function selectionTool(scan: ScanObject): Tool {
  const { mesh } = scan;
  const index = indexOf(scan);
  return {
    press(start) {
      const take = (elements: Uint32Array | undefined): void => {
        const how = start.control || start.alt ? 'subtract' : 'add';
        const selected = combine(mesh, marksOn(mesh).peek().selected ?? [], how, elements ?? []);
        mark(scan, { selected: selected.length > 0 ? selected : undefined });
      };
      const selecting = { title: 'Selecting' };
      return draw(
        start,
        async ({ sight, stroke }) =>
          take(await runJob('lasso', { mesh, sight, loop: stroke, through: through.peek() }, selecting)),
        async () => {
          const hit = raycastOnce(mesh, start.ray);
          const { degrees } = regionSettings.peek();
          if (hit && index)
            take(
              await runJob('grow', { mesh, index, seeds: Uint32Array.of(hit.element), degrees }, selecting),
            );
        },
      );
    },
  };
}

function flip(scan: ScanObject): void {
  const { selected, flipped } = marks.peek();
  const others = (given: Uint32Array): Uint32Array =>
    combine(
      scan.mesh,
      elementsWhere(scan.mesh, () => true),
      'subtract',
      given,
    );
  mark(scan, selected ? { selected: others(selected) } : { flipped: !flipped });
}

export const isMarked = computed(() =>
  Boolean(marks.value.sides ?? marks.value.selected ?? marks.value.plane),
);

/** Whether the scan is still the one that a job began with, and the user is content to lose any shaping of its fits. */
async function mayReplace(
  { id, name, mesh }: ScanObject,
  changed: (document: KnotDocument) => KnotDocument,
): Promise<boolean> {
  const isCurrent = (): boolean => findObject(doc.peek(), id, 'scan')?.mesh === mesh;
  if (!isCurrent()) return false;
  const shaped = objectsOfKind(doc.peek(), 'fit').filter((fit) => fit.scan === id && fit.result?.reshaped);
  const after = shaped.length > 0 ? changed(doc.peek()) : undefined;
  const lost = after && shaped.find((fit) => !findObject(after, fit.id, 'fit')?.result);
  if (!lost) return true;
  const text = `${lost.name} was shaped after it was fitted. It will be fitted again to ${name}, without those changes.`;
  return (await ask('Discard the shaping?', text, ['Cancel', 'Discard it'])) === 'Discard it' && isCurrent();
}

export async function applyCrop(): Promise<void> {
  const [scan, { sides, selected, flipped }, plane] = [activeScan.peek(), marks.peek(), cuttingPlane.peek()];
  if (!scan) return;
  const cut = selected ? { selected } : plane && { plane };
  const [kept, gone] = (cut ? await part(scan, cut) : flipped ? sides?.toReversed() : sides) ?? [];
  if (!kept) return;
  if (elementCount(gone.mesh) === 0) return notify('info', 'Nothing of the scan is marked.');
  const change = (document: KnotDocument): KnotDocument => withCrop(document, scan.id, kept);
  if (!(await mayReplace(scan, change))) return;
  batch(() => {
    unmark();
    edit(selected ? 'Delete from the scan' : 'Crop', change);
  });
}

/** What the region tools have marked goes, and the fit is of all that is left. */
export async function deleteRegion({ id, region }: FitObject, scan: ScanObject): Promise<void> {
  const kept = region && (await part(scan, { selected: region }))?.[0];
  if (!kept) return;
  const change = (document: KnotDocument): KnotDocument =>
    updateObject<FitObject>(withCrop(document, scan.id, kept), id, { region: undefined });
  if (!(await mayReplace(scan, change))) return;
  batch(() => {
    edit('Delete from the scan', change);
    takeTool(undefined);
  });
}

export async function restoreScan(scan: ScanObject): Promise<void> {
  const own = objectsOfKind(doc.peek(), 'fit').filter((fit) => fit.scan === scan.id);
  const document = keepObjects(doc.peek(), [scan.id, ...own.map(({ id }) => id)]);
  const restored = await runJob(
    'uncrop',
    { document, id: scan.id },
    { title: `Restoring ${scan.name}`, lane: LANE },
  );
  if (!restored) return;
  const change = (now: KnotDocument): KnotDocument => ({
    ...now,
    objects: now.objects.map((object) => findObject(restored, object.id) ?? object),
  });
  const isUntouched = (): boolean =>
    objectsOfKind(doc.peek(), 'fit').every(
      (fit) => fit.scan !== scan.id || own.some(({ id, region }) => id === fit.id && region === fit.region),
    );
  if ((await mayReplace(scan, change)) && isUntouched()) edit('Restore the scan', change);
}

function drawablesOf({ id, mesh }: ScanObject): Drawable[] {
  const { sides, selected, flipped } = marks.value;
  const plane = cuttingPlane.value;
  const stays = (part: Mesh): Drawable => ({
    ...scanLike(`scan ${id}`, part, { color: 'scan' }),
    layer: undefined,
  });
  const goes = (part: Mesh): Drawable => ({
    ...scanLike('cropped away', part, { color: 'warning' }),
    layer: undefined,
  });
  if (sides) return [stays(sides[flipped ? 1 : 0].mesh), goes(sides[flipped ? 0 : 1].mesh)];
  if (selected)
    return [
      stays(mesh),
      { ...goes(partOf(mesh, selected)), lift: 2e-4 * diagonalOf(cachedBounds(mesh.positions)) },
    ];
  if (!plane) return [stays(mesh)];
  return [
    { ...stays(mesh), clip: { ...plane, normal: scale(plane.normal, -1) } },
    { ...goes(mesh), clip: plane },
  ];
}

const rangeAlong = memoized((mesh: Mesh, datum: CuttingPlane): Pair => {
  const heights = heightsAbove(mesh, datum);
  return [heights.reduce((a, b) => Math.min(a, b)), heights.reduce((a, b) => Math.max(a, b))];
});

function PlaneFields({ scan }: { scan: ScanObject }): VNode {
  const { plane } = marks.value;
  const [low, high] = plane ? rangeAlong(scan.mesh, plane.datum) : [0, 0];
  const step = 10 ** Math.floor(Math.log10((high - low || 1) / 200));
  return (
    <>
      <Field label="Plane" hint="Table finds the flat face that the scan stands on." wide>
        <Segmented
          value={plane?.name ?? ''}
          options={[...AXIS_NAMES, TABLE].map((name) => ({ value: name, label: capitalized(name) }))}
          onChange={(name) => void attempt(() => choosePlane(scan, name))}
        />
      </Field>
      {plane && (
        <Field label={plane.name === TABLE ? 'Height' : 'Position'} wide>
          <Slider
            value={plane.position}
            min={roundedTo(step * Math.floor(low / step), high - low)}
            max={roundedTo(step * Math.ceil(high / step), high - low)}
            step={step}
            integer={false}
            unit={doc.value.units}
            onChange={(position) => mark(scan, { plane: { ...plane, position } })}
          />
        </Field>
      )}
    </>
  );
}

const WAYS: Record<
  Way,
  { label: string; explanation: string; hint: string; tool: (scan: ScanObject) => Tool }
> = {
  line: {
    label: 'Line',
    explanation:
      'Draw a line across the scan, or a loop around part of it. The cut goes straight through, as you see it.',
    hint: 'Draw across the scan · Shift keeps straight · Right button turns',
    tool: lineTool,
  },
  plane: {
    label: 'Plane',
    explanation: 'Choose a plane, and slide it or click where it is to pass.',
    hint: 'Click the scan to put the plane there',
    tool: planeTool,
  },
  selection: {
    label: 'Selection',
    explanation: 'Click to select up to sharp edges, or draw a loop. Whole triangles are deleted.',
    hint: 'Click, or draw a loop · Ctrl subtracts · Right button turns',
    tool: selectionTool,
  },
};

function chooseWay(scan: ScanObject, next: Way): void {
  unmark();
  way.value = next;
  if (next === 'plane') void attempt(() => choosePlane(scan, 'z'));
}

function Panel(): VNode | null {
  const scan = activeScan.value;
  if (!scan) return <ToolPanel title="Crop">There is no scan to crop.</ToolPanel>;
  return (
    <>
      <ToolPanel title="Crop">
        <Field label="Crop by" hint={WAYS[way.value].explanation} wide>
          <Segmented
            value={way.value}
            options={(Object.keys(WAYS) as Way[]).map((value) => ({ value, label: WAYS[value].label }))}
            onChange={(next) => chooseWay(scan, next)}
          />
        </Field>
        {way.value === 'plane' && <PlaneFields scan={scan} />}
        {way.value === 'selection' && scan.mesh.triangles.length > 0 && (
          <Field label="Through" hint="A loop also takes what is hidden behind.">
            <Switch value={through.value} onChange={(value) => (through.value = value)} />
          </Field>
        )}
        <ButtonRow>
          <Button
            look="primary"
            disabled={!isMarked.value}
            title="Enter"
            onClick={() => void attempt(applyCrop)}
          >
            Remove the marked part
          </Button>
          <Button disabled={!isMarked.value} title="Remove the other part" onClick={() => flip(scan)}>
            Swap
          </Button>
        </ButtonRow>
      </ToolPanel>
      <ScanPanel scan={scan} />
    </>
  );
}

export const cropMode: Mode = {
  tool: () => ({ cursor: 'crosshair', ...(activeScan.value && WAYS[way.value].tool(activeScan.value)) }),
  scene: () => ({
    drawables: activeScan.value ? drawablesOf(activeScan.value) : [],
    hint: isMarked.value ? 'Enter removes the marked part · Esc starts again' : WAYS[way.value].hint,
  }),
  Panel,
  Overlay: () =>
    trace.value.length > 1 ? (
      <svg class="crop-trace" aria-hidden>
        <polyline points={trace.value.join(' ')} />
      </svg>
    ) : null,
  cancel: unmark,
};
