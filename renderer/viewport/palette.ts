import { parseHex } from '../../shared/core/color-maps';
import type { Vec3 } from '../../shared/core/vector';
import type { Color, ColorRole } from './scene';

/** Light, then dark. `background` matches `--viewport` in the style sheet. */
const COLORS: Record<ColorRole, [string, string]> = {
  background: ['#eef0f3', '#1b1d22'],
  surface: ['#a9bfdc', '#93acce'],
  scan: ['#d3cdc2', '#bdb7ad'],
  curve: ['#1f56c4', '#7fb0ff'],
  data: ['#11866f', '#45cfae'],
  control: ['#7048b6', '#c0a2f5'],
  selected: ['#ee8500', '#ffb02e'],
  ink: ['#23272f', '#e6e8ec'],
  faint: ['#7b8391', '#838b99'],
  warning: ['#cf2a6b', '#ff6b9f'],
  x: ['#d1453b', '#f0756b'],
  y: ['#2b8f55', '#5fc98a'],
  z: ['#2f6fdb', '#6fa5ff'],
};

export function themeColor(role: keyof typeof COLORS, dark: boolean): string {
  return COLORS[role][Number(dark)];
}

export function resolveColor(color: Color, dark: boolean): Vec3 {
  return typeof color === 'string' ? parseHex(themeColor(color, dark)) : color;
}
