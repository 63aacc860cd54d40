// The boundary representation: indexed plain data, in which whoever makes a shape states which faces meet.
// `validateBody` holds every invariant that is written here.
import type { Curve } from '../spline/curve';
import type { Surface } from '../spline/surface';
import type { Primitive } from './primitive';

/** In place of an edge, for a side of a face that is all one point in space. */
export const POLE = -1;

/** Faces that meet at more than half a degree make a sharp edge, as CAD programs commonly have it. */
export const SHARP_ANGLE = Math.PI / 360;

/** One face's use of an edge. */
export interface Coedge {
  /** An index into the body's edges, or POLE. */
  edge: number;
  /** The loop runs from the edge's end to its start. */
  backward: boolean;
  /** The edge as (u, v, 0) on the face's surface. It is clamped, and has the edge's own direction and parameter. */
  pcurve: Curve;
}

/** Coedges end to end, with the face on their left in (u, v). */
export type Loop = Coedge[];

/** A region of a surface. In a body it is connected, and its surface is clamped, open and without creases. */
export interface BodyFace {
  /** For a primitive, its exact NURBS form, with u around the axis unless it is a plane. Faces may share one. */
  surface: Surface;
  primitive?: Primitive;
  /** The face's front is the surface's back. */
  reversed: boolean;
  /** The outline, counter-clockwise in (u, v), and then the holes. */
  loops: Loop[];
  /** Which of its maker's surfaces it is all or part of. It keeps their parameters, unless a revolution made it flat. */
  source: number;
}

/** A curve between two vertices, which one face has (on a rim) or two, in opposite senses seen from their fronts. */
export interface Edge {
  start: number;
  end: number;
  /** Clamped. A line, circle or ellipse is in its exact NURBS form. */
  curve: Curve;
  /** Two faces meet at an angle here. */
  sharp: boolean;
}

/** Faces that hang together by their edges. */
export interface Shell {
  faces: number[];
  /** It has no rim. It then faces away from the material: outward, or into its cavity. */
  closed: boolean;
  /** For the wall of a cavity, the shell around it. */
  within?: number;
}

/** Any number of solids and sheets. */
export interface Body {
  /** Flat xyz. */
  vertices: Float64Array;
  edges: Edge[];
  faces: BodyFace[];
  shells: Shell[];
  /** In model units. No two things that are meant to meet lie further apart, as far as samples show. */
  tolerance: number;
}

/**
 * What a maker states, and `assemble` makes a body of. Coedges with the same number share an edge. A face may still
 * have creases, several outlines, or a seam: an edge that it uses twice.
 */
export interface Draft {
  faces: BodyFace[];
  /** The curves in space of the edges that the maker knows exactly. The others follow from a pcurve. */
  curves?: Map<number, Curve>;
}
