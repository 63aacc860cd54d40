import { computed } from '@preact/signals';
import { Box, Columns2, Grid2x2, Grip, Maximize, Square, Waypoints, type LucideIcon } from 'lucide-preact';
import { flying, startFlying, stopFlying } from '../viewport/flying';
import { cancelDrag } from '../viewport/pointer';
import type { Layer } from '../viewport/scene';
import {
  frameAll,
  freePane,
  layers,
  setCamera,
  setViewportCount,
  showLayer,
  showStandardView,
  viewportCount,
  type StandardView,
} from '../viewport/views';
import { prefer, preferences } from './preferences';
import { inMenu, workspaceId, workspaces, type Command } from './workspace';

const LAYERS: [Layer, string, string, LucideIcon][] = [
  ['geometry', 'Geometry', 'Z', Box],
  ['data', 'Data points or scan', 'X', Grip],
  ['control', 'Control points', 'C', Waypoints],
];
const LAYOUTS = [
  [1, 'One viewport', Square],
  [2, 'Two viewports', Columns2],
  [4, 'Four viewports', Grid2x2],
] as const;
/** Each has the key of its place in this list. */
const STANDARD_VIEWS: StandardView[] = ['Corner', 'Front', 'Back', 'Right', 'Left', 'Top', 'Bottom'];
const THEMES = { system: 'System theme', light: 'Light theme', dark: 'Dark theme' } as const;

export const viewCommands = (): Command[] =>
  inMenu('View', {
    workspaces: workspaces.value.map(({ id, title, icon }, i) => ({
      id: `view.${id}`,
      title: `${title} workspace`,
      icon,
      keys: [`Mod+${i + 1}`],
      checked: () => workspaceId.value === id,
      run() {
        cancelDrag();
        stopFlying();
        workspaceId.value = id;
      },
    })),
    layers: LAYERS.map(([layer, title, key, icon]) => ({
      id: `view.${layer}`,
      title,
      icon,
      toolbar: true,
      keys: [key],
      checked: () => layers.value[layer],
      run: () => showLayer(layer, !layers.peek()[layer]),
    })),
    camera: [
      {
        id: 'view.frame',
        context: true,
        title: 'Fit to view',
        icon: Maximize,
        toolbar: true,
        keys: ['F'],
        run: frameAll,
      },
      {
        id: 'view.orthographic',
        title: 'Orthographic',
        keys: ['7'],
        checked: () => orthographic.value,
        run: () => setCamera('free', { ...freePane.peek().camera, orthographic: !orthographic.peek() }),
      },
      {
        id: 'view.fly',
        title: 'Fly',
        keys: ['V'],
        checked: () => flying.value,
        run: () => (flying.peek() ? stopFlying() : startFlying()),
      },
    ],
    standard: STANDARD_VIEWS.map((standard, i) => ({
      id: `view.${standard.toLowerCase()}`,
      title: `${standard} view`,
      keys: [String(i)],
      run: () => showStandardView(standard),
    })),
    layout: LAYOUTS.map(([count, title, icon]) => ({
      id: `view.viewports${count}`,
      title,
      icon,
      toolbar: true,
      checked: () => viewportCount.value === count,
      run: () => setViewportCount(count),
    })),
    look: [
      {
        id: 'view.grid',
        title: 'Grid',
        keys: ['G'],
        checked: () => preferences.value.grid,
        run: () => prefer({ grid: !preferences.peek().grid }),
      },
      ...(['system', 'light', 'dark'] as const).map((theme) => ({
        id: `view.${theme}`,
        title: THEMES[theme],
        checked: () => preferences.value.theme === theme,
        run: () => prefer({ theme }),
      })),
    ],
  });

/** On its own, so that the menus are not made again whenever the camera moves. */
const orthographic = computed(() => freePane.value.camera.orthographic);
