import { effect } from '@preact/signals';
import { Grip, ScanLine, Shell } from 'lucide-preact';
import type { VNode } from 'preact';
import { CommandButton } from '../../app/frame/CommandButton';
import { ObjectList } from '../../app/frame/ObjectList';
import { loads, select, selection } from '../../app/store';
import type { Workspace } from '../../app/workspace';
import { withInspection } from '../../inspect';
import { placeUnder } from '../../inspect/probe';
import { suggestShading } from '../../inspect/settings';
import { ButtonRow } from '../../ui/buttons';
import { Placeholder, Section } from '../../ui/panels';
import type { Pointer, Tool } from '../../viewport/tool';
import { layers, showLayer } from '../../viewport/views';
import { fitCommands } from './commands';
import { dragHandle, focusedFace, handleAt, hoveredHandle } from './control';
import { FacePanel, Inventory } from './FacePanel';
import { brushed, dropFaces, faceBrushFor, pickFace } from './faces';
import { faultAt, lookAtFault } from './faults';
import './fit.css';
import { addScan, keepFitting } from './fitting';
import { withPushing } from './pushing';
import { describeExtent, RegionOverlay, RegionPanel } from './RegionPanel';
import { regionToolFor, takeTool } from './regions';
import { Faults, Results, Warnings } from './Results';
import { fitScene, sectionPlane, specimens } from './scene';
import { SettingsPanel } from './SettingsPanel';
import { activeFit, activeScan, outlined, regionTool, shapesOf } from './state';

function handleUnder(pointer: Pointer | undefined): ReturnType<typeof handleAt> {
  if (!pointer || !layers.peek().control) return undefined;
  const fitted = specimens.peek().filter(({ object }) => object.kind === 'fit' && object.result);
  return fitted.flatMap((specimen) => handleAt(pointer, specimen, sectionPlane.peek()) ?? []).at(-1);
}

/** Drags control points, goes to faults, and selects surfaces and their faces. */
const pointerTool: Tool = {
  hover(pointer) {
    const handle = handleUnder(pointer);
    if (JSON.stringify(handle) !== JSON.stringify(hoveredHandle.peek())) hoveredHandle.value = handle;
    if (!pointer || handle || !layers.peek().control) return;
    const place = placeUnder(pointer.ray, specimens.peek(), sectionPlane.peek());
    const focus = focusedFace.peek();
    if (place && (place.id !== focus?.id || place.face !== focus.face)) focusedFace.value = place;
  },
  press(pointer) {
    const handle = handleUnder(pointer);
    const owner = specimens.peek().find(({ object }) => object.id === handle?.id)?.object;
    if (!handle || owner?.kind !== 'fit') return undefined;
    if (owner !== activeFit.peek()) select([owner.id]);
    return dragHandle(owner, handle, pointer);
  },
  click(pointer) {
    const fault = faultAt(pointer);
    if (fault) return lookAtFault(fault, specimens.peek());
    const place = placeUnder(pointer.ray, specimens.peek(), sectionPlane.peek());
    select(place ? [place.id] : []);
    const faces = specimens.peek().find(({ object }) => object.id === place?.id)?.survey.faces;
    pickFace(place && faces?.[place.face], pointer.shift || pointer.control);
  },
  choose({ ray }) {
    const place = placeUnder(ray, specimens.peek(), sectionPlane.peek());
    if (place && !selection.peek().includes(place.id)) select([place.id]);
  },
};

function Properties(): VNode {
  const fit = activeFit.value;
  if (fit) {
    return (
      <>
        {(fit.region ?? outlined.value) && <RegionPanel fit={fit} />}
        <FacePanel fit={fit} />
        <SettingsPanel fit={fit} />
      </>
    );
  }
  if (!activeScan.value)
    return <Placeholder>Open a scan, and the settings of its fit appear here.</Placeholder>;
  return (
    <Section title="Fit">
      <p class="hint">This scan has no surface yet.</p>
      <ButtonRow>
        <CommandButton command="fit.run" label="Fit now" look="primary" />
      </ButtonRow>
    </Section>
  );
}

keepFitting();
loads.subscribe(() => (regionTool.value = undefined));
effect(() => {
  const fit = activeFit.value;
  suggestShading(fit && shapesOf(fit).includes('machined') ? 'kinds' : 'deviation');
});
// A net of thousands of points would hide the result, so it waits for its key.
showLayer('control', false, 'fit');

const workspace: Workspace = {
  id: 'fit',
  title: 'Fit',
  icon: ScanLine,
  commands: fitCommands,
  scene: fitScene,
  expectsLegend: true,
  tool() {
    const [tool, fit] = [regionTool.value, outlined.value];
    if (tool && fit) return regionToolFor(tool, fit, sectionPlane.value);
    if (brushed.value && activeFit.value) return faceBrushFor(activeFit.value, sectionPlane.value);
    return { ...pointerTool, cursor: hoveredHandle.value && 'move' };
  },
  Sidebar: () => (
    <>
      <ObjectList />
      <Faults />
      <Inventory />
      <Warnings />
    </>
  ),
  Properties,
  Overlay: RegionOverlay,
  Footer: Results,
  status: () => (activeFit.value ? `${activeFit.value.name} · ${describeExtent(activeFit.value)}` : ''),
  escape() {
    if (!regionTool.peek()) return dropFaces();
    takeTool(undefined);
    return true;
  },
  addMesh: addScan,
  iconOf: ({ kind }) => (kind === 'fit' ? Shell : kind === 'scan' ? Grip : undefined),
};

export const fitWorkspace = withPushing(withInspection(workspace, () => specimens.value));
