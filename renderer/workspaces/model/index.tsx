import { Amphora, Box, Cable, Globe, Layers, MoveUp, Spline } from 'lucide-preact';
import type { VNode } from 'preact';
import { withUnit } from '../../../shared/core/sentences';
import { FOLD_WARNING, isCurve, isSurface } from '../../../shared/document/build';
import { doc } from '../../app/store';
import type { Workspace } from '../../app/workspace';
import { importCurve } from './actions';
import { modelCommands } from './commands';
import { drawingTool, finishDrawing } from './drawing';
import { editingTool, marquee } from './editing';
import { EntryBox } from './EntryBox';
import { builtOf } from './geometry';
import { KINDS } from './kinds';
import './model.css';
import { Properties } from './Properties';
import { describeCursor, modelScene } from './scene';
import { AXIS_NAMES } from './snapping';
import { create, drawingAxis, drawingType, pen, picked, unpick } from './state';

const ICONS: Record<string, typeof Box | undefined> = {
  revolution: Amphora,
  sweep: Cable,
  extrusion: MoveUp,
  loft: Layers,
  sphere: Globe,
  mesh: Box,
};

const POINT_USES = [
  ['through', 'Curve through the points'],
  ['polyline', 'Polyline'],
  ['bspline', 'Control points of a B-spline'],
] as const;

function Overlay(): VNode {
  return (
    <>
      <Marquee />
      {drawingType.value && <EntryBox />}
    </>
  );
}

function Marquee(): VNode | null {
  if (!marquee.value) return null;
  const { x, y, width, height } = marquee.value;
  return (
    <div
      class="marquee"
      style={{ left: `${x}px`, top: `${y}px`, width: `${width}px`, height: `${height}px` }}
    />
  );
}

/** The first thing that is wrong with a visible surface, selected or not. */
function firstFault(): string | undefined {
  for (const object of doc.value.objects) {
    const { result, fault } = object.visible && isSurface(object) ? builtOf(object) : {};
    const sentence = fault ?? (result?.sweep?.folds ? FOLD_WARNING : result?.warnings[0]);
    if (sentence) return `${object.name}: ${withUnit(sentence, doc.value.units)}`;
  }
  return undefined;
}

export const modelWorkspace: Workspace = {
  id: 'model',
  title: 'Model',
  icon: Spline,
  commands: modelCommands,
  scene: modelScene,
  tool: () => (drawingType.value ? drawingTool : editingTool),
  // A scene was composed for its camera, which needs the whole width.
  viewports: () => (doc.value.stage?.camera ? 1 : 2),
  flat: () => AXIS_NAMES[drawingAxis.value],
  Properties,
  Overlay,
  status: () => describeCursor() ?? firstFault() ?? '',
  escape() {
    const busy = Boolean(pen.peek() ?? picked.peek());
    finishDrawing();
    unpick();
    return busy;
  },
  addMesh: (name, mesh) => void create(`Import ${name}`, { kind: 'mesh', name, mesh }),
  pointUses: POINT_USES.map(([type, label]) => ({
    label,
    add: (name, points) => importCurve(type, name, points),
  })),
  iconOf: (object) =>
    object.kind === 'curve' ? KINDS[object.shape.type].icon : isCurve(object) ? Spline : ICONS[object.kind],
};
