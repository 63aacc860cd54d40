// What a workspace asks the viewport to draw: plain data, in world coordinates and double precision.
// Arrays are uploaded once and recognised by identity, so never change one that has been shown.
import type { ColorMap } from '../../shared/core/color-maps';
import type { Pair, Vec3 } from '../../shared/core/vector';
import type { Light } from '../../shared/document/document';
import type { Mesh } from '../../shared/mesh/mesh';
import type { CuttingPlane } from '../../shared/mesh/section';

/** What the keys Z, X and C show and hide. */
export type Layer = 'geometry' | 'data' | 'control';

/** A colour of the current theme, by its job. */
export type ColorRole =
  | 'surface'
  | 'scan'
  | 'curve'
  | 'data'
  | 'control'
  | 'selected'
  | 'ink'
  | 'background'
  | 'faint'
  | 'warning'
  | 'x'
  | 'y'
  | 'z';

/** A role, or sRGB with each channel from 0 to 1. */
export type Color = ColorRole | Vec3;

export interface ColorScale {
  map: ColorMap;
  range: Pair;
}

/** A value for each vertex, coloured per pixel. NaN keeps the drawable's own colour. */
export interface Scalars extends ColorScale {
  values: Float32Array | Float64Array;
}

interface Common {
  /** Unique in the scene, and the same from one change to the next. */
  id: string;
  /** With none, it is always shown. */
  layer?: Layer;
  /** Keeps it to the flat viewports, or to the free one. */
  only?: 'flat' | 'free';
  color?: Color;
  opacity?: number;
  /** Drawn over everything, as handles are. */
  onTop?: boolean;
  /** Model units by which it counts as nearer the eye (farther, if negative), to decide between close sheets. */
  lift?: number;
  /** Hides what lies on the side that the normal points to. */
  clip?: CuttingPlane;
  /** A guide, which framing the view ignores. */
  guide?: boolean;
}

export interface MeshDrawable extends Common {
  kind: 'mesh';
  /** With no normals it is shaded flat. */
  mesh: Mesh;
  scalars?: Scalars;
  /** Reflected stripes: how many in half a turn, and their direction on screen in degrees. */
  zebra?: { count: number; angle: number };
  /** Draws the edges over the faces. */
  wireframe?: boolean;
  /** The highlight under a scene's own lights. */
  specular?: { color: Vec3; shininess: number };
}

export interface LinesDrawable extends Common {
  kind: 'lines';
  /** Flat xyz: one polyline, unless `segments` is given. */
  positions: Float64Array;
  /** Two vertex indices for each segment, or `pairs` where the positions are listed two by two. */
  segments?: Uint32Array | 'pairs';
  scalars?: Scalars;
  /** In CSS pixels; 1.5 by default. */
  width?: number;
  /** With an edge in the background's colour, so that it shows on a surface that is as light or dark as itself. */
  cased?: boolean;
  /** For lines that cover a surface, the mean gap between them in model units. They fade as it closes on screen. */
  spacing?: number;
}

export interface PointsDrawable extends Common {
  kind: 'points';
  positions: Float64Array;
  scalars?: Scalars;
  /** In CSS pixels; 3 by default. From 6 up, points get an outline. */
  size?: number;
  shape?: 'round' | 'square';
}

export interface LabelDrawable extends Common {
  kind: 'label';
  position: Vec3;
  text: string;
}

export type Drawable = MeshDrawable | LinesDrawable | PointsDrawable | LabelDrawable;

export interface Legend extends ColorScale {
  /** With its unit, as in "Deviation (mm)". */
  title: string;
  /** For a map of categories: those that occur, each shown as a swatch in place of the bar. */
  entries?: { value: number; label: string }[];
}

export interface Scene {
  drawables: readonly Drawable[];
  legend?: Legend;
  /** Up to eight, in place of the studio lighting. */
  lights?: readonly Light[];
  /** In place of the theme's background and the grid, in the free viewport. */
  background?: Vec3;
  /** The mean normal of what is to be seen from its front at first. */
  facing?: Vec3;
  /** Keys and their effects, shown in the status bar. */
  hint?: string;
}
