import { centreOf } from '../../shared/core/bounds';
import { toHex } from '../../shared/core/color-maps';
import { darkTheme, preferences } from '../app/preferences';
import { labelArea, legendArea, type Annotations } from './annotations';
import { depthRange, projectionOf } from './camera';
import { cachedBounds, sceneBounds } from './extent';
import { gridOf } from './grid';
import { lighter } from './lighter';
import type { PanePicture, Picture } from './painter';
import { resolveColor } from './palette';
import { primitivesOf } from './primitive';
import type { Drawable } from './scene';
import type { Projection } from './tool';
import { belongsIn, scene, shownDrawables, upAxis, type Pane } from './views';

export interface Shot {
  width: number;
  height: number;
  density: number;
  panes: Pane[];
  /** Lets stand-ins take the place of heavy drawables. */
  quick?: boolean;
}

/** In pixels. Lines that are nearer than this no longer read as lines, and would only darken their surface. */
const LEGIBLE_GAP = 4;

/** Their segments shorten too and overlap at the ends, so the ink grows with the square of the crowding. */
function thinned(drawable: Drawable, pixelSize: Projection['pixelSize']): Drawable {
  if (drawable.kind !== 'lines' || !drawable.spacing) return drawable;
  const gap = drawable.spacing / pixelSize(centreOf(cachedBounds(drawable.positions)));
  const share = gap > 0 ? Math.min(1, gap / LEGIBLE_GAP) ** 2 : 1;
  return { ...drawable, opacity: share * (drawable.opacity ?? 1) };
}

/** Everything that the painter needs to draw the present scene through some viewports. */
export function composePicture({ panes, quick, ...size }: Shot): Picture {
  const dark = darkTheme.value;
  const { drawables, legend, lights, background } = scene.value;
  const standIns = shownDrawables.value.map(lighter);
  const shown = quick ? standIns : shownDrawables.value;
  const bounds = sceneBounds(shown);
  const floor = sceneBounds(drawables.filter(({ guide, layer }) => !guide && layer !== 'control'))?.min;
  const annotations: Annotations = { labels: [] };

  const pictures = panes.map((pane): PanePicture => {
    const { name, area, camera } = pane;
    const own = shown.filter((drawable) => belongsIn(drawable, name));
    const { project, pixelSize } = projectionOf(camera, area, bounds);
    for (const drawable of own) {
      if (drawable.kind !== 'label') continue;
      const [x, y, depth] = project(drawable.position);
      const inside = x >= area.x && x < area.x + area.width && y >= area.y && y < area.y + area.height;
      const color = toHex(resolveColor(drawable.color ?? 'ink', dark));
      const { text } = drawable;
      if (!inside || depth <= 0) continue;
      const placed = annotations.labels.map((label) => label.area);
      annotations.labels.push({ area: labelArea(text, x, y, area, placed), text, color });
    }
    const free = name === 'free';
    if (free && legend) annotations.legend = { ...legend, area: legendArea(legend, area) };
    const gridded = preferences.value.grid && !(free && background);
    const grid = gridded ? gridOf(pane, upAxis.value, floor?.[upAxis.value === 'y' ? 1 : 2] ?? 0) : [];
    return {
      area,
      camera,
      depths: depthRange(camera, bounds),
      lights: free ? lights : undefined,
      background: (free && background) || resolveColor('background', dark),
      primitives: [...grid, ...own.map((drawable) => thinned(drawable, pixelSize))].flatMap(primitivesOf),
    };
  });
  const resting = [...drawables, ...standIns].flatMap(primitivesOf).map(({ id }) => id);
  return { ...size, dark, panes: pictures, resting, annotations };
}
