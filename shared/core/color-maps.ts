import { clamp, lerp, type Vec3 } from './vector';

/** `#rrggbb` as sRGB channels from 0 to 1. */
export function parseHex(hex: string): Vec3 {
  const channel = (at: number): number => parseInt(hex.slice(at, at + 2), 16) / 255;
  return [channel(1), channel(3), channel(5)];
}

export function toHex(color: Vec3): string {
  const digits = (value: number): string => Math.round(255 * clamp(value, 0, 1)).toString(16);
  return `#${color.map((value) => digits(value).padStart(2, '0')).join('')}`;
}

/**
 * Evenly spaced stops. These two maps keep their order under every common colour blindness: `diverging` runs from blue
 * to orange through a light neutral, and `sequential` (viridis) rises steadily in lightness.
 * The stops of `categories` stand alone. They are from Paul Tol's muted scheme, which is made for the same readers.
 */
export const COLOR_MAPS = {
  diverging: ['#1d4fa3', '#3f86cf', '#97c3e8', '#ecebe6', '#f6c481', '#e8862e', '#ad420b'].map(parseHex),
  sequential: ['#440154', '#443983', '#31688e', '#21918c', '#35b779', '#90d743', '#fde725'].map(parseHex),
  categories: ['#dddddd', '#88ccee', '#ddcc77', '#cc6677', '#44aa99', '#aa4499'].map(parseHex),
};

export type ColorMap = keyof typeof COLOR_MAPS;

/** The colour at `share` of the way along a map, which is held at its ends. */
export function mapColor(map: ColorMap, share: number): Vec3 {
  const stops = COLOR_MAPS[map];
  const place = clamp(share, 0, 1) * (stops.length - 1);
  const below = Math.min(Math.floor(place), stops.length - 2);
  return lerp(stops[below], stops[below + 1], place - below);
}
