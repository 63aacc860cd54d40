import {
  Amphora,
  ArrowLeftRight,
  Camera,
  Cable,
  Infinity as Knot,
  Layers,
  MoveUp,
  Plus,
  Radius,
  RectangleHorizontal,
  Slash,
  Star,
  Tornado,
  Trash2,
} from 'lucide-preact';
import type { Signal } from '@preact/signals';
import { helix, star, trefoil } from '../../../shared/document/presets';
import { reverseShape } from '../../../shared/document/reshape';
import { doc } from '../../app/store';
import { inMenu, type Command } from '../../app/workspace';
import { lookFrom } from '../../viewport/views';
import {
  canBuild,
  currentCurve,
  deletePicked,
  extrude,
  insertAfterPicked,
  insertPreset,
  loft,
  pickAllPoints,
  reshapeCurrent,
  revolve,
  saveStagePicture,
  sweep,
  toggleClosed,
} from './actions';
import { canClose, closeDrawing, finishDrawing, startDrawing, takeBack } from './drawing';
import { KINDS } from './kinds';
import { curveBeingDrawn, drawingType, overlays, pen, picked, snaps, type Pen } from './state';

export const SNAP_NAMES = {
  grid: 'Snap to the grid',
  axes: 'Snap to the axes',
  points: 'Snap to points',
  scans: 'Snap to scans',
};
export const OVERLAY_NAMES = {
  frames: 'T, N and B frames',
  comb: 'Curvature comb',
  normals: 'Surface normals',
  wireframe: 'Wireframe',
};

function switches<Key extends string>(
  state: Signal<Record<Key, boolean>>,
  names: Record<Key, string>,
): Command[] {
  return (Object.keys(names) as Key[]).map((key) => ({
    id: `model.${key}`,
    title: names[key],
    checked: () => state.value[key],
    run: () => (state.value = { ...state.peek(), [key]: !state.peek()[key] }),
  }));
}

/** Pressing the key of the tool in hand puts it down. */
function drawCommand({ type, mode }: Pen, look: Partial<(typeof KINDS)[Pen['type']]> = {}): Command {
  const { name, icon, key } = { ...KINDS[type], ...look };
  return {
    id: `model.${mode ?? type}`,
    title: `Draw: ${name}`,
    icon,
    ...(key && { keys: [key], toolbar: true }),
    checked: () => drawingType.value === type && pen.value?.mode === mode,
    run: () =>
      pen.peek()?.type === type && pen.peek()?.mode === mode ? finishDrawing() : startDrawing({ type, mode }),
  };
}

const hasPoints = (): boolean => (currentCurve()?.shape.type ?? 'circle') !== 'circle';
const isOpen = (shape = currentCurve()?.shape): boolean =>
  shape !== undefined && shape.type !== 'circle' && !shape.closed;
const hasStageCamera = (): boolean => doc.value.stage?.camera !== undefined;

export const modelCommands: Command[] = [
  ...inMenu(undefined, {
    draw: [
      ...(['bspline', 'through', 'cubics', 'bezier', 'polyline'] as const).map((type) =>
        drawCommand({ type }),
      ),
      drawCommand({ type: 'outline' }, { name: 'Lines', icon: Slash, key: 'L' }),
      drawCommand({ type: 'outline', mode: 'arc' }, { name: 'Arcs', icon: Radius, key: 'A' }),
      drawCommand(
        { type: 'outline', mode: 'rectangle' },
        { name: 'Rectangle', icon: RectangleHorizontal, key: 'Q' },
      ),
      drawCommand({ type: 'circle' }),
      {
        id: 'model.finish',
        title: 'Finish drawing',
        keys: ['Enter'],
        enabled: () => pen.value !== undefined,
        run: finishDrawing,
      },
      {
        id: 'model.closeDrawing',
        title: 'Close and finish',
        keys: ['Shift+Enter'],
        enabled: () => canClose(curveBeingDrawn.value?.shape),
        run: closeDrawing,
      },
      {
        id: 'model.back',
        title: 'Take back the last point',
        keys: ['Backspace', 'Delete'],
        enabled: () => curveBeingDrawn.value !== undefined,
        run: takeBack,
      },
    ],
    presets: [
      {
        id: 'model.star',
        title: 'Add a star',
        icon: Star,
        toolbar: true,
        run: () => insertPreset('star', star, 'profile'),
      },
      {
        id: 'model.trefoil',
        title: 'Add a trefoil knot',
        icon: Knot,
        toolbar: true,
        run: () => insertPreset('trefoil', trefoil, 'path'),
      },
      {
        id: 'model.helix',
        title: 'Add a helix',
        icon: Tornado,
        toolbar: true,
        run: () => insertPreset('helix', helix, 'path'),
      },
    ],
    surfaces: [
      {
        id: 'model.revolve',
        title: 'Revolve',
        icon: Amphora,
        toolbar: 'Revolve',
        keys: ['R'],
        enabled: canBuild,
        run: revolve,
      },
      {
        id: 'model.sweep',
        title: 'Sweep',
        icon: Cable,
        toolbar: 'Sweep',
        keys: ['S'],
        enabled: canBuild,
        run: sweep,
      },
      {
        id: 'model.extrude',
        title: 'Extrude',
        icon: MoveUp,
        toolbar: 'Extrude',
        keys: ['E'],
        enabled: canBuild,
        run: extrude,
      },
      {
        id: 'model.loft',
        title: 'Loft',
        icon: Layers,
        toolbar: 'Loft',
        keys: ['Shift+L'],
        enabled: canBuild,
        run: loft,
      },
    ],
    curve: [
      {
        id: 'model.extend',
        title: 'Draw on from the end',
        enabled: () => isOpen() && !pen.value,
        run: () => startDrawing({ type: currentCurve()!.shape.type, id: currentCurve()!.id }),
      },
      { id: 'model.close', title: 'Open or close the curve', enabled: hasPoints, run: toggleClosed },
      {
        id: 'model.reverse',
        title: 'Reverse the curve',
        icon: ArrowLeftRight,
        enabled: () => currentCurve() !== undefined,
        run: () => reshapeCurrent('Reverse curve', reverseShape),
      },
      {
        id: 'model.pickAll',
        title: 'Pick all points',
        keys: ['Mod+A'],
        enabled: () => picked.value !== undefined,
        run: pickAllPoints,
      },
      {
        id: 'model.insert',
        title: 'Insert a point',
        icon: Plus,
        keys: ['Insert'],
        enabled: () => picked.value !== undefined && hasPoints(),
        run: insertAfterPicked,
      },
      {
        id: 'model.deletePoints',
        title: 'Delete points',
        icon: Trash2,
        keys: ['Delete', 'Backspace'],
        enabled: () => picked.value !== undefined,
        run: deletePicked,
      },
    ],
    snaps: switches(snaps, SNAP_NAMES),
  }),
  ...inMenu('View', {
    overlays: switches(overlays, OVERLAY_NAMES),
    camera: [
      {
        id: 'model.stageView',
        title: 'View from the scene’s camera',
        enabled: hasStageCamera,
        run: () => lookFrom(doc.peek().stage!.camera!),
      },
    ],
  }),
  ...inMenu('File', {
    export: [
      {
        id: 'model.stagePicture',
        title: 'Save the scene camera’s picture…',
        icon: Camera,
        enabled: hasStageCamera,
        run: saveStagePicture,
      },
    ],
  }),
];
