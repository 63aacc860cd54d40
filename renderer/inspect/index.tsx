// Adds colour maps, stripes, isolines, the probe and the section plane to a workspace that shows the document.
// It knows an object's mesh by the id `surface N`, and a scan by `scan N`, where N is the object's id.
import { computed, effect } from '@preact/signals';
import { doc, loads } from '../app/store';
import type { Workspace } from '../app/workspace';
import { withComparisons } from '../compare';
import { shownComparison } from '../compare/state';
import { withSolids } from '../solids';
import type { Drawable, Scene } from '../viewport/scene';
import type { Tool } from '../viewport/tool';
import { inspectCommands } from './commands';
import './inspect.css';
import { InspectPanel, MeasurePanel } from './InspectPanel';
import { placeUnder, probeMarks, probeReading } from './probe';
import { ProbePanel } from './ProbePanel';
import { cutThrough, dragSection, sectioned, type Cut } from './section';
import { SectionPanel } from './SectionPanel';
import { adjust, forgetPlaces, settings, shadingsOf, type SectionSettings } from './settings';
import { curvatureLegend, drawablesOf, kindLegend, specimenOf, type Specimen } from './specimens';
import { stackDrawables, stackOf } from './stack';
import { StackPanel } from './StackPanel';

effect(() => {
  void loads.value;
  forgetPlaces();
});
// A comparison has no surface to probe.
effect(() => {
  if (shownComparison.value && settings.value.probe) adjust({ probe: undefined });
});

/** The workspace's own meshes will do until something needs the exact surfaces. */
function onDemand(): Specimen[] {
  const { shading, isolines, probe, section } = settings.value;
  if (shading === 'plain' && isolines === 'none' && !probe && !section) return [];
  return doc.value.objects.filter(({ visible }) => visible).flatMap((object) => specimenOf(object));
}

/** A workspace that gives its own specimens leaves the drawing of its surfaces to this. */
export function withInspection(given: Workspace, ownSpecimens?: () => readonly Specimen[]): Workspace {
  const workspace = withComparisons(withSolids(given));
  const specimens = computed(() => (shownComparison.value ? [] : (ownSpecimens ?? onDemand)()));
  const ownScene = computed(workspace.scene);
  const shaded = computed(() =>
    shownComparison.value ? ownScene.value : shade(ownScene.value, specimens.value),
  );
  const cut = computed(
    () => settings.value.section && cutThrough(shaded.value.drawables, settings.value.section),
  );

  const probeTool: Tool = {
    cursor: 'crosshair',
    hover(pointer) {
      const hovered = pointer && placeUnder(pointer.ray, specimens.peek(), cut.peek());
      const { probe } = settings.peek();
      if (hovered || probe?.hovered) adjust({ probe: { ...probe, hovered } });
    },
    click: ({ ray }) => adjust({ probe: { pinned: placeUnder(ray, specimens.peek(), cut.peek()) } }),
  };

  return {
    ...workspace,
    commands: [
      ...workspace.commands,
      ...inspectCommands(shadingsOf(workspace.id), ownSpecimens !== undefined),
    ],
    scene() {
      const { section, probe } = settings.value;
      const { drawables, legend, hint } = shaded.value;
      const reading = probeReading(specimens.value);
      return {
        ...shaded.value,
        legend: section?.profileOnly ? undefined : legend,
        hint: probe ? 'Point at a surface · Click to keep the place · Esc to stop' : hint,
        drawables: [
          ...(section && cut.value ? cutOpen(drawables, cut.value, section) : drawables),
          ...(reading ? probeMarks(reading) : []),
        ],
      };
    },
    tool() {
      const { section, probe } = settings.value;
      const tool = probe ? probeTool : workspace.tool?.();
      const plane = cut.value;
      if (!section || section.every || !plane) return tool;
      return { ...tool, press: (pointer) => dragSection(pointer, plane, section) ?? tool?.press?.(pointer) };
    },
    escape() {
      const { section, probe } = settings.peek();
      if (probe) adjust({ probe: undefined });
      else if (workspace.escape?.()) return true;
      else if (section) adjust({ section: undefined });
      return Boolean(probe ?? section);
    },
    Properties() {
      const { section, probe } = settings.value;
      return (
        <>
          {probe && <ProbePanel specimens={specimens.value} />}
          {section && cut.value && <SectionPanel section={section} cut={cut.value} />}
          {section && cut.value && <StackPanel section={section} cut={cut.value} />}
          <workspace.Properties />
          {!shownComparison.value && (
            <>
              {doc.value.objects.length > 0 && <InspectPanel />}
              <MeasurePanel />
            </>
          )}
        </>
      );
    },
  };
}

/** A stack leaves the model whole, and draws its outlines over it. */
function cutOpen(drawables: readonly Drawable[], cut: Cut, section: SectionSettings): Drawable[] {
  if (section.every === undefined) return sectioned(drawables, cut, section.profileOnly);
  const stack = stackOf(cut, section);
  return [...(section.profileOnly ? [] : drawables), ...(stack ? stackDrawables(stack.value.sections) : [])];
}

function shade(scene: Scene, specimens: readonly Specimen[]): Scene {
  const { shading, zebra } = settings.value;
  const legend = curvatureLegend(specimens) ?? kindLegend(specimens) ?? scene.legend;
  const replaced = new Set(specimens.map(({ object }) => `surface ${object.id}`));
  // A mesh has no curvature to map, but it can wear stripes.
  const striped = (drawable: Drawable): Drawable =>
    shading === 'zebra' && drawable.kind === 'mesh' && drawable.id.startsWith('surface ')
      ? { ...drawable, zebra }
      : drawable;
  const kept = scene.drawables.filter(({ id }) => !replaced.has(id)).map(striped);
  const inPlace = (specimen: Specimen): Drawable[] => {
    const only = scene.drawables.find(({ id }) => id === `surface ${specimen.object.id}`)?.only;
    return drawablesOf(specimen, legend).map((drawable) => ({ ...drawable, only }));
  };
  return { ...scene, legend, drawables: [...kept, ...specimens.flatMap(inPlace)] };
}
