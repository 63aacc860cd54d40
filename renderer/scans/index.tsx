// Adds Move, Measure and Crop to a workspace that shows the document. While one is in hand it has the right panel.
import { computed } from '@preact/signals';
import { Crop, Move3d, Ruler, Scaling } from 'lucide-preact';
import { doc, selectedObjects } from '../app/store';
import type { Command, Workspace } from '../app/workspace';
import { adjust, settings } from '../inspect/settings';
import { activeScan, outlined, scanOf } from '../workspaces/fit/state';
import { applyCrop, cropMode, deleteRegion, isMarked, restoreScan } from './Crop';
import { measurementDrawables, Measurements, measureMode } from './Measure';
import { moveMode } from './Move';
import { alignAutomatically } from './moving';
import { ScanPanel, showUnitsDialog, UnitOffer } from './ScanPanel';
import './scans.css';
import { mode, takeMode, type Mode } from './state';

const hasObjects = (): boolean => doc.value.objects.length > 0;

function commandsFor(workspace: Workspace): Command[] {
  const toggle = (wanted: Mode): Pick<Command, 'checked' | 'run'> => ({
    checked: () => mode.value === wanted,
    run() {
      if (mode.peek() === wanted) return takeMode(undefined);
      // The workspace puts down its own tool. A section plane stays, to pick through.
      const { section } = settings.peek();
      workspace.escape?.();
      adjust({ section, probe: undefined });
      takeMode(wanted);
    },
  });
  const common = { menu: 'Edit', group: 'scans', enabled: hasObjects } as const;
  const labelled = (label: string): Command['toolbar'] => (workspace.id === 'fit' ? label : true);
  const cropping: Command[] = [
    {
      ...common,
      id: 'scan.crop',
      title: 'Crop the scan',
      icon: Crop,
      toolbar: 'Crop',
      keys: ['Shift+K'],
      context: true,
      enabled: () => activeScan.value !== undefined,
      ...toggle(cropMode),
    },
    {
      ...common,
      id: 'scan.applyCrop',
      title: 'Remove the marked part of the scan',
      keys: ['Enter', 'Delete', 'Backspace'],
      context: true,
      // It is enabled before anything is marked too, or Delete would take the whole scan.
      enabled: () => mode.value === cropMode,
      run: () => isMarked.peek() && applyCrop(),
    },
    {
      ...common,
      id: 'scan.deleteRegion',
      title: 'Delete the region from the scan',
      keys: ['Delete', 'Backspace'],
      context: true,
      enabled: () => Boolean(outlined.value?.region?.length),
      run: () => outlined.value && deleteRegion(outlined.value, scanOf(outlined.value)),
    },
    {
      ...common,
      id: 'scan.restore',
      title: 'Restore the whole scan',
      context: true,
      enabled: () => activeScan.value?.original !== undefined,
      run: () => activeScan.value && restoreScan(activeScan.value),
    },
  ];
  return [
    {
      ...common,
      id: 'scan.move',
      title: 'Move, turn or mirror',
      icon: Move3d,
      toolbar: labelled('Move'),
      keys: ['Shift+M'],
      context: true,
      ...toggle(moveMode),
    },
    { ...common, id: 'scan.align', title: 'Align automatically', context: true, run: alignAutomatically },
    ...(workspace.id === 'fit' ? cropping : []),
    {
      ...common,
      id: 'scan.measure',
      title: 'Measure',
      icon: Ruler,
      toolbar: labelled('Measure'),
      keys: ['D'],
      ...toggle(measureMode),
    },
    {
      ...common,
      id: 'scan.units',
      title: 'Convert units…',
      icon: Scaling,
      enabled: undefined,
      run: showUnitsDialog,
    },
  ];
}

/** A command of the workspace's own menu wants its panel or the pointer back. Shadings and the section plane do not. */
function yielding(command: Command): Command {
  if (command.menu || command.group === 'shading' || /^inspect\.(section|isolines)$/.test(command.id))
    return command;
  return {
    ...command,
    run() {
      takeMode(undefined);
      return command.run();
    },
  };
}

export function withScanTools(workspace: Workspace): Workspace {
  const ownScene = computed(workspace.scene);
  const own = commandsFor(workspace);
  const isFirst = ({ toolbar }: Command): boolean => toolbar !== undefined;
  return {
    ...workspace,
    // They lead the toolbar, as they lead the work; and the last command has the first claim on a key.
    commands: [
      ...own.filter(isFirst),
      ...workspace.commands.map(yielding),
      ...own.filter((command) => !isFirst(command)),
    ],
    scene() {
      const measured = measurementDrawables.value;
      const scene =
        measured.length > 0
          ? { ...ownScene.value, drawables: [...ownScene.value.drawables, ...measured] }
          : ownScene.value;
      return mode.value?.scene(scene) ?? scene;
    },
    tool: () => (mode.value ?? workspace).tool?.(),
    escape() {
      const taken = mode.peek();
      if (!taken) return workspace.escape?.() ?? false;
      if (!taken.cancel()) takeMode(undefined);
      return true;
    },
    Overlay() {
      const { Overlay } = mode.value ?? workspace;
      return Overlay ? <Overlay /> : null;
    },
    Properties() {
      const taken = mode.value;
      if (taken) return <taken.Panel />;
      const selected = selectedObjects.value.at(-1);
      return (
        <>
          {workspace.id === 'fit' && activeScan.value && <UnitOffer scan={activeScan.value} />}
          {selected?.kind === 'scan' && <ScanPanel scan={selected} />}
          <Measurements />
          <workspace.Properties />
        </>
      );
    },
  };
}
