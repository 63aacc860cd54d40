import {
  Blend,
  Crosshair,
  Grid3x3,
  Rainbow,
  Rows3,
  Shapes,
  Slice,
  Table,
  Waves,
  type LucideIcon,
} from 'lucide-preact';
import { safeStem } from '../app/exporting';
import { notify } from '../app/notices';
import { exportTo } from '../app/saving';
import { doc } from '../app/store';
import type { Command } from '../app/workspace';
import { shownComparison } from '../compare/state';
import { host } from '../host/host';
import { showLayer } from '../viewport/views';
import { measuredObject, tableSamples } from './InspectPanel';
import { toggleSection } from './SectionPanel';
import { adjust, settings, shadeBy, SHADING_TITLES, type Shading } from './settings';
import { recipeOf } from './specimens';
import { showStack } from './StackPanel';

const BUTTONS: Partial<Record<Shading, [label: string, LucideIcon]>> = {
  deviation: ['Deviation', Blend],
  kinds: ['Face kind', Shapes],
  mean: ['Curvature', Rainbow],
  zebra: ['Zebra', Waves],
};

const hasObjects = (): boolean => doc.value.objects.length > 0;
/** A comparison shows its own map, and no exact surface. */
const showsSurfaces = (): boolean => hasObjects() && !shownComparison.value;

/** `roomy` puts the shadings on the toolbar too. */
export function inspectCommands(shadings: readonly Shading[], roomy: boolean): Command[] {
  const shadingCommands = shadings.map((shading): Command => ({
    id: `inspect.${shading}`,
    title:
      shading === 'zebra'
        ? SHADING_TITLES.zebra
        : `${SHADING_TITLES[shading]} ${shading === 'plain' ? 'shading' : 'map'}`,
    group: 'shading',
    icon: BUTTONS[shading]?.[1],
    toolbar: roomy ? BUTTONS[shading]?.[0] : undefined,
    enabled: showsSurfaces,
    checked: () => settings.value.shading === shading,
    run: () => shadeBy(settings.peek().shading === shading ? 'plain' : shading),
  }));
  const common = { group: 'inspect', enabled: hasObjects };
  return [
    ...shadingCommands,
    {
      ...common,
      id: 'inspect.isolines',
      title: 'Isoparametric lines',
      icon: Grid3x3,
      toolbar: roomy ? 'Isolines' : undefined,
      enabled: showsSurfaces,
      checked: () => settings.value.isolines !== 'none',
      run: () =>
        adjust({ isolines: settings.peek().isolines !== 'none' ? 'none' : roomy ? 'knots' : 'even' }),
    },
    {
      ...common,
      id: 'inspect.probe',
      title: 'Probe',
      icon: Crosshair,
      toolbar: 'Probe',
      keys: ['I'],
      enabled: showsSurfaces,
      checked: () => settings.value.probe !== undefined,
      run() {
        adjust({ probe: settings.peek().probe ? undefined : {} });
        showLayer('geometry', true);
      },
    },
    {
      ...common,
      id: 'inspect.section',
      title: 'Section plane',
      icon: Slice,
      toolbar: 'Section',
      keys: ['Shift+I'],
      checked: () => settings.value.section !== undefined,
      run: toggleSection,
    },
    {
      ...common,
      id: 'inspect.stack',
      title: 'Stack of sections, with girths',
      icon: Rows3,
      run: showStack,
    },
    {
      id: 'inspect.table',
      title: 'Export probe table…',
      menu: 'File',
      group: 'export',
      icon: Table,
      enabled: () => !['scan', 'mesh', undefined].includes(measuredObject()?.kind),
      run: exportTable,
    },
  ];
}

/** Of an object with several faces: the one that the probe is pinned to, or else the first. */
async function exportTable(): Promise<void> {
  const object = measuredObject();
  const recipe = object && recipeOf(object);
  if (!object || !recipe) return;
  const pinned = settings.peek().probe?.pinned;
  const face = pinned?.id === object.id ? pinned.face : 0;
  const target = await host.chooseTarget(`${safeStem(object.name)}-probe.csv`, {
    name: 'CSV table',
    extensions: ['csv'],
  });
  if (!target) return;
  const input = { source: recipe.source(), face, samples: tableSamples.peek() };
  const written = await exportTo<{ faces: number }>(target, 'probeTable', input);
  if (!written) return;
  const which = ` It holds face ${face + 1} of ${written.faces}; pin the probe to another face to export that.`;
  notify('info', `Exported ${target.name}.${written.faces > 1 ? which : ''}`);
}
