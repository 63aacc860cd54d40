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
import { clamp } from '../../shared/core/vector';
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
const ROW = 20;
/** Between a legend's words and their colours, and around both. */
const [GAP, PADDING] = [7, 6];
const FONT = { size: 12, family: '"Inter Variable", sans-serif' };
/** The room that a pane's own title may take, in its top left corner. */
const PANE_TITLE = { width: 190, height: 22 };
/** How far a label's backing reaches beyond its ends. */
const RIM = 3;

const ruler = new OffscreenCanvas(1, 1).getContext('2d')!;

function widthOf(text: string): number {
  ruler.font = `${FONT.size}px ${FONT.family}`;
  return ruler.measureText(text).width;
}

const overlap = (a: Area, b: Area): boolean =>
  a.x < b.x + b.width + 2 * RIM && b.x < a.x + a.width + 2 * RIM && Math.abs(a.y - b.y) < LINE_HEIGHT - 2;

/**
 * Where the label of a point on screen goes: above it and to its right, or else at the first corner at which it stays
 * within its pane and clear of the labels that are `placed`.
 */
export function labelArea(text: string, x: number, y: number, pane: Area, placed: readonly Area[]): Area {
  const width = widthOf(text);
  const lefts = [x + 7, x - 7 - width].slice(x + 7 + width + RIM <= pane.x + pane.width ? 0 : 1);
  const corners = [y - LINE_HEIGHT, y].flatMap((top) =>
    lefts.map((left) => ({
      x: Math.max(left, pane.x + RIM),
      y: clamp(top, pane.y, pane.y + pane.height - LINE_HEIGHT),
      width,
      height: LINE_HEIGHT,
    })),
  );
  return corners.find((corner) => !placed.some((other) => overlap(corner, other))) ?? corners[0];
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
    return place(block, { x: x - anchor * width, y: y - LINE_HEIGHT / 2, width, height: LINE_HEIGHT });
  };

  /** Keeps what is written on it legible where the model passes behind. */
  const backing = (area: Area): Control =>
    Object.assign(place(new Rectangle(), area), {
      background: `${themeColor('background', dark)}e6`,
      thickness: 0,
      cornerRadius: 4 * density,
    });

  const { legend, labels } = annotations;
  const controls = labels.flatMap(({ area, text: words, color }) => [
    backing({ x: area.x - RIM, y: area.y + 1, width: area.width + 2 * RIM, height: area.height - 2 }),
    text(words, area.x, area.y + LINE_HEIGHT / 2, 0, color),
  ]);
  if (!legend) return controls;

  const { area, title, map, range, entries } = legend;
  const right = area.x + area.width - MARGIN;
  const top = area.y + MARGIN + 28;
  /** Behind a column of words and something so wide beside them, whose middles run from `first` to `last`. */
  const behind = (words: string[], beside: number, first: number, last: number): Control => {
    const wide = Math.max(...words.map(widthOf)) + beside + 2 * PADDING;
    return backing({
      x: right + PADDING - wide,
      y: first - ROW / 2,
      width: wide,
      height: last - first + ROW,
    });
  };
  const heading = area.y + MARGIN + 2;
  controls.push(behind([title], 0, heading, heading), text(title, right, heading, 1));
  if (entries) {
    const rows = entries.flatMap(({ value, label }, i) => {
      const y = top + i * ROW;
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
      return [swatch, text(label, right - SWATCH - GAP, y, 1)];
    });
    const names = entries.map(({ label }) => label);
    return [...controls, behind(names, GAP + SWATCH, top, top + (names.length - 1) * ROW), ...rows];
  }
  const length = Math.min(200, 0.45 * area.height);
  const gradient = new LinearGradient(0, density * (top + length), 0, density * top);
  COLOR_MAPS[map].forEach((stop, i, stops) => gradient.addColorStop(i / (stops.length - 1), toHex(stop)));
  const bar = place(new Rectangle(), { x: right - BAR_WIDTH, y: top, width: BAR_WIDTH, height: length });
  bar.backgroundGradient = gradient;
  bar.thickness = 0;
  bar.cornerRadius = 3 * density;
  // A short bar has no room for five lines.
  const shares = length < 4 * LINE_HEIGHT ? [0, 0.5, 1] : [0, 0.25, 0.5, 0.75, 1];
  const values = shares.map((share) =>
    formatNumber((1 - share) * range[0] + share * range[1]).replace(/^-/, '−'),
  );
  const ticks = values.map((value, i) =>
    text(value, right - BAR_WIDTH - GAP, top + (1 - shares[i]) * length, 1),
  );
  return [...controls, behind(values, GAP + BAR_WIDTH, top, top + length), bar, ...ticks];
}
