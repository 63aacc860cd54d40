import {
  Brush,
  Combine,
  FileText,
  Lasso,
  Paintbrush,
  Play,
  Plus,
  Scissors,
  WandSparkles,
  type LucideIcon,
} from 'lucide-preact';
import { clamp } from '../../../shared/core/vector';
import type { FitObject } from '../../../shared/document/document';
import { DEFAULT_FIT_OPTIONS } from '../../../shared/fit/options';
import type { Command } from '../../app/workspace';
import { shownComparison } from '../../compare/state';
import { brushed, editedFit, fitBrushed, mergeFaces, pickedFaces, toggleFaceBrush } from './faces';
import { addFit, addMeshOf, changeFit, fitAgain, isPending } from './fitting';
import { BRUSH_RADII } from './RegionPanel';
import { addRegion, cutRegion, growRegion, invertRegion, regionSettings, takeTool } from './regions';
import { exportPoints, saveReport } from './report';
import { sectionPlane } from './scene';
import { activeFit, activeScan, outlined, regionTool, type RegionTool } from './state';

/** A command on the active fit, enabled where that suits it. */
function onFit(
  suits: (fit: FitObject) => unknown,
  act: (fit: FitObject) => unknown,
): Pick<Command, 'enabled' | 'run'> {
  return {
    enabled: () => Boolean(activeFit.value && suits(activeFit.value)),
    run: () => activeFit.value && act(activeFit.value),
  };
}

const hasScan = (): boolean => activeScan.value !== undefined;
const hasTriangles = (): boolean => Boolean(activeScan.value?.mesh.triangles.length);

const TOOLS: [RegionTool, title: string, label: string, key: string, LucideIcon][] = [
  ['brush', 'Brush a region', 'Brush', 'B', Brush],
  ['lasso', 'Lasso a region', 'Lasso', 'L', Lasso],
  ['grow', 'Pick a region up to sharp edges', 'Wand', 'W', WandSparkles],
  ['cut', 'Cut the region along a line', 'Cut', 'K', Scissors],
];

function canFit(): boolean {
  const fit = activeFit.value;
  if (!fit) return hasScan();
  if (brushed.value) return brushed.value.length > 0;
  if (fit.region?.length === 0) return false;
  return fit === outlined.value || (fit.result ? fit.result.reshaped : !isPending(fit));
}

function fitNow(): void {
  const [fit, scan] = [activeFit.peek(), activeScan.peek()];
  if (brushed.peek()) fitBrushed();
  else if (fit?.result && fit === outlined.peek()) takeTool(undefined);
  else if (fit) fitAgain(fit);
  else if (scan) addFit('Fit', scan, `${scan.name.replace(/ scan$/, '')} fit`, DEFAULT_FIT_OPTIONS);
}

function resizeBrush(id: string, title: string, key: string, factor: number): Command {
  return {
    id,
    title,
    group: 'brush',
    keys: [key],
    repeats: true,
    enabled: () => regionTool.value === 'brush' || brushed.value !== undefined,
    run() {
      const radius = clamp(
        Math.round(regionSettings.peek().radius * factor),
        BRUSH_RADII.min,
        BRUSH_RADII.max,
      );
      regionSettings.value = { ...regionSettings.peek(), radius };
    },
  };
}

export const fitCommands: Command[] = [
  {
    id: 'fit.run',
    title: 'Fit now',
    group: 'fit',
    icon: Play,
    keys: ['Enter'],
    enabled: canFit,
    run: fitNow,
  },
  {
    id: 'fit.meshCloud',
    title: 'Mesh the cloud',
    group: 'fit',
    enabled: () => hasScan() && !hasTriangles(),
    run: () => activeScan.value && addMeshOf(activeScan.value),
  },
  ...TOOLS.map(([tool, title, toolbar, key, icon]) => ({
    id: `fit.${tool}`,
    title,
    group: 'tools',
    icon,
    toolbar,
    keys: [key],
    enabled: tool === 'grow' ? hasTriangles : hasScan,
    checked: () => regionTool.value === tool,
    // A new region hands over the brush by itself, and asking for it again must not take it away.
    run: () =>
      takeTool(regionTool.peek() === tool && activeFit.peek()?.region?.length !== 0 ? undefined : tool),
  })),
  {
    id: 'fit.newRegion',
    title: 'New region',
    group: 'tools',
    icon: Plus,
    toolbar: 'New region',
    keys: ['N'],
    enabled: hasScan,
    run() {
      addRegion();
      takeTool(regionTool.peek() ?? 'brush');
    },
  },
  {
    id: 'fit.merge',
    title: 'Merge faces',
    group: 'faces',
    icon: Combine,
    keys: ['M'],
    enabled: () => pickedFaces.value.length > 1,
    run: mergeFaces,
  },
  {
    id: 'fit.brushFace',
    title: 'Brush a face',
    group: 'faces',
    icon: Paintbrush,
    keys: ['P'],
    enabled: () => editedFit.value !== undefined && hasTriangles(),
    checked: () => brushed.value !== undefined,
    run: toggleFaceBrush,
  },
  resizeBrush('fit.smaller', 'Smaller brush', '[', 0.8),
  resizeBrush('fit.larger', 'Larger brush', ']', 1.25),
  {
    id: 'fit.growRegion',
    title: 'Extend the region to sharp edges',
    group: 'region',
    ...onFit(
      (fit) => fit === outlined.value && fit.region?.length && hasTriangles(),
      (fit) => fit.region && growRegion(fit, fit.region),
    ),
  },
  {
    id: 'fit.cutAtSection',
    title: 'Cut the region at the section plane',
    group: 'region',
    ...onFit(
      () => sectionPlane.value,
      (fit) => sectionPlane.value && cutRegion(fit, sectionPlane.value),
    ),
  },
  {
    id: 'fit.invert',
    title: 'Invert the region',
    group: 'region',
    ...onFit(({ region }) => region, invertRegion),
  },
  {
    id: 'fit.whole',
    title: 'Use the whole scan',
    group: 'region',
    ...onFit(
      ({ region }) => region,
      (fit) => changeFit('Use the whole scan', fit, { region: undefined }),
    ),
  },
  {
    id: 'fit.report',
    title: 'Save fit report…',
    menu: 'File',
    group: 'export',
    icon: FileText,
    toolbar: true,
    ...onFit(({ result }) => result && !shownComparison.value, saveReport),
  },
  {
    id: 'fit.points',
    title: 'Export the fitted points…',
    menu: 'File',
    group: 'export',
    ...onFit(({ region }) => region?.length !== 0, exportPoints),
  },
];
