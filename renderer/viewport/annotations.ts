// The text in the viewport, drawn with Babylon's GUI so that it is part of a saved picture.
import { Camera } from '@babylonjs/core/Cameras/camera';
import type { Engine } from '@babylonjs/core/Engines/engine';
import { Vector3 } from '@babylonjs/core/Maths/math.vector';
import { Scene } from '@babylonjs/core/scene';
import { AdvancedDynamicTexture } from '@babylonjs/gui/2D/advancedDynamicTexture';
import { Control } from '@babylonjs/gui/2D/controls/control';
import { LinearGradient } from '@babylonjs/gui/2D/controls/gradient/LinearGradient';
import { Rectangle } from '@babylonjs/gui/2D/controls/rectangle';
import { TextBlock } from '@babylonjs/gui/2D/controls/textBlock';
import { COLOR_MAPS, mapColor, toHex } from '../../shared/core/color-maps';
import { formatNumber } from '../../shared/core/words';
import type { Rectangle as Area } from './camera';
import { themeColor } from './palette';
import type { Legend } from './scene';

export interface Annotations {
  /** It stands at the right edge of `area`. */
  legend?: Legend & { area: Area };
  labels: { area: Area; text: string; color: string }[];
}

interface Sheet {
  width: number;
  height: number;
  density: number;
  dark: boolean;
  annotations: Annotations;
}

const MARGIN = 16;
const BAR_WIDTH = 10;
const SWATCH = 12;
const LINE_HEIGHT = 18;
const FONT = { size: 12, family: '"Inter Variable", sans-serif' };
/** The room that a pane's own title may take, in its top left corner. */
const PANE_TITLE = { width: 190, height: 22 };
/** How far a label's halo reaches. */
const HALO = 3;

const ruler = new OffscreenCanvas(1, 1).getContext('2d')!;

function widthOf(text: string): number {
  ruler.font = `${FONT.size}px ${FONT.family}`;
  return ruler.measureText(text).width;
}

/** Where the label of a point on screen goes: above it and to its right, or else wherever it stays within its pane. */
export function labelArea(text: string, x: number, y: number, pane: Area): Area {
  const width = widthOf(text);
  const left = x + 7 + width + HALO <= pane.x + pane.width ? x + 7 : x - 7 - width;
  return {
    x: Math.max(left, pane.x + HALO),
    y: Math.max(y - LINE_HEIGHT, pane.y),
    width,
    height: LINE_HEIGHT,
  };
}

/** The part of a pane that a legend may have. It starts below the pane's title if the two do not fit side by side. */
export function legendArea({ title }: Legend, pane: Area): Area {
  const drop = PANE_TITLE.width + widthOf(title) + MARGIN > pane.width ? PANE_TITLE.height : 0;
  return { ...pane, y: pane.y + drop, height: pane.height - drop };
}

/** Gives a function that draws over the canvas, and says whether its shader was ready. */
export function createAnnotator(engine: Engine): (sheet: Sheet) => boolean {
  const scene = new Scene(engine);
  scene.detachControl();
  scene.autoClear = false;
  scene.activeCamera = new Camera('annotations', Vector3.Zero(), scene);
  const texture = AdvancedDynamicTexture.CreateFullscreenUI('annotations', true, scene);
  let shown = '';
  return ({ width, height, density, dark, annotations }) => {
    const sheet = { width, height, density, dark, annotations };
    // Uploading the texture is the dear part, so it is left alone while the text stays the same.
    const wanted = JSON.stringify(sheet);
    if (wanted !== shown) {
      for (const control of texture.rootContainer.children.slice()) control.dispose();
      for (const control of controlsOf(sheet)) texture.addControl(control);
      texture.markAsDirty();
      shown = wanted;
    }
    // To ask is to have the shader compiled, which is best done before there is anything to write.
    const ready = texture.layer?.isReady() ?? true;
    if (texture.rootContainer.children.length === 0) return true;
    scene.render();
    return ready;
  };
}

function controlsOf({ width, density, dark, annotations }: Sheet): Control[] {
  const place = <Kind extends Control>(control: Kind, area: Area): Kind => {
    control.horizontalAlignment = Control.HORIZONTAL_ALIGNMENT_LEFT;
    control.verticalAlignment = Control.VERTICAL_ALIGNMENT_TOP;
    control.leftInPixels = density * area.x;
    control.topInPixels = density * area.y;
    control.widthInPixels = density * area.width;
    control.heightInPixels = density * area.height;
    return control;
  };
  /** One line, with its left end (anchor 0) or its right end (1) at x. */
  const text = (
    words: string,
    x: number,
    y: number,
    anchor: 0 | 1,
    color = themeColor('ink', dark),
  ): TextBlock => {
    const block = new TextBlock(undefined, words);
    block.textHorizontalAlignment = anchor
      ? Control.HORIZONTAL_ALIGNMENT_RIGHT
      : Control.HORIZONTAL_ALIGNMENT_LEFT;
    block.fontFamily = FONT.family;
    block.fontSizeInPixels = FONT.size * density;
    block.color = color;
    block.outlineColor = `${themeColor('background', dark)}c0`;
    block.outlineWidth = 3 * density;
    return place(block, { x: x - anchor * width, y: y - LINE_HEIGHT / 2, width, height: LINE_HEIGHT });
  };

  const { legend, labels } = annotations;
  // A label may lie over a colour map, so its halo is wide and solid.
  const halo = { outlineColor: themeColor('background', dark), outlineWidth: 2 * HALO * density };
  const controls: Control[] = labels.map((label) =>
    Object.assign(text(label.text, label.area.x, label.area.y + LINE_HEIGHT / 2, 0, label.color), halo),
  );
  if (!legend) return controls;

  const { area, title, map, range, entries } = legend;
  const right = area.x + area.width - MARGIN;
  const top = area.y + MARGIN + 30;
  controls.push(text(title, right, area.y + MARGIN + 6, 1));
  if (entries) {
    const rows = entries.flatMap(({ value, label }, i) => {
      const y = top + i * (LINE_HEIGHT + 2);
      const swatch = place(new Rectangle(), {
        x: right - SWATCH,
        y: y - SWATCH / 2,
        width: SWATCH,
        height: SWATCH,
      });
      swatch.background = toHex(mapColor(map, (value - range[0]) / (range[1] - range[0])));
      swatch.color = '#00000040';
      swatch.thickness = density;
      swatch.cornerRadius = 3 * density;
      return [swatch, text(label, right - SWATCH - 7, y, 1)];
    });
    return [...controls, ...rows];
  }
  const length = Math.min(200, 0.45 * area.height);
  const gradient = new LinearGradient(0, density * (top + length), 0, density * top);
  COLOR_MAPS[map].forEach((stop, i, stops) => gradient.addColorStop(i / (stops.length - 1), toHex(stop)));
  const bar = place(new Rectangle(), { x: right - BAR_WIDTH, y: top, width: BAR_WIDTH, height: length });
  bar.backgroundGradient = gradient;
  bar.thickness = 0;
  bar.cornerRadius = 3 * density;
  const ticks = [0, 0.25, 0.5, 0.75, 1].map((share) => {
    const value = formatNumber((1 - share) * range[0] + share * range[1]).replace(/^-/, '−');
    return text(value, right - BAR_WIDTH - 7, top + (1 - share) * length, 1);
  });
  return [...controls, bar, ...ticks];
}
