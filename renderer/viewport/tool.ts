import type { Vec3 } from '../../shared/core/vector';
import type { Ray } from '../../shared/mesh/raycast';

/** How one viewport maps the world to the screen. Pixels are CSS pixels from the top left of all viewports. */
export interface Projection {
  eye: Vec3;
  /** The point that the view turns about. */
  target: Vec3;
  /** Unit vectors: into the screen, to its right and to its top. */
  forward: Vec3;
  right: Vec3;
  up: Vec3;
  orthographic: boolean;
  /** Pixel x and y, and the distance along `forward`, which is negative behind the eye. */
  project: (point: Vec3) => Vec3;
  /** The ray through a pixel. Its direction is a unit vector, and all that is visible lies ahead of its origin. */
  rayAt: (x: number, y: number) => Ray;
  /** The length in the model that one pixel covers at a point. */
  pixelSize: (point: Vec3) => number;
}

export interface Pointer {
  x: number;
  y: number;
  ray: Ray;
  /** The viewport under the pointer, or the one in which the drag began. */
  view: Projection;
  /** Whether that viewport looks along an axis and never turns. */
  flat: boolean;
  /** The spacing of the grid as it is drawn there. */
  gridStep: number;
  shift: boolean;
  /** Control, or Command on a Mac. */
  control: boolean;
  alt: boolean;
}

/** Edits of one name made during a drag are one undo step. Esc takes them back and calls `cancel`. */
export interface Drag {
  move: (pointer: Pointer) => void;
  /** `moved` is false if the pointer stayed within a few pixels, in which case `move` was never called. */
  end?: (pointer: Pointer, moved: boolean) => void;
  cancel?: () => void;
}

/** What the left button does. Dragging with the other buttons, and the wheel, always move the view. */
export interface Tool {
  cursor?: string;
  /** Undefined once the pointer has left. */
  hover?: (pointer: Pointer | undefined) => void;
  /** Returns a drag to take the button. Otherwise dragging moves the view, and a release in place is a `click`. */
  press?: (pointer: Pointer) => Drag | undefined;
  click?: (pointer: Pointer) => void;
  /** Before the right-click menu opens: selects what is under the pointer, unless that is selected already. */
  choose?: (pointer: Pointer) => void;
  doubleClick?: (pointer: Pointer) => void;
}
