// Cameras as plain data, and the moves of the view as pure functions, all in double precision.
import { centreOf, diagonalOf, type Bounds } from '../../shared/core/bounds';
import {
  add,
  addScaled,
  clamp,
  cross,
  distance,
  dot,
  lerp,
  normalize,
  perpendicular,
  rotateAbout,
  scale,
  subtract,
  type Vec3,
} from '../../shared/core/vector';
import type { Projection } from './tool';

export interface Camera {
  eye: Vec3;
  target: Vec3;
  /** Towards the top of the screen. It need not be at right angles to the line of sight. */
  up: Vec3;
  /** The vertical field of view in degrees. An orthographic camera shows what this would at the target. */
  angle: number;
  orthographic: boolean;
}

/** CSS pixels, from the top left. */
export interface Rectangle {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** The part of the view that framing fills. */
const FILL = 0.86;

export function basisOf({ eye, target, up }: Camera): { forward: Vec3; right: Vec3; up: Vec3 } {
  const forward = normalize(subtract(target, eye));
  const side = cross(forward, up);
  const right = dot(side, side) > 1e-20 ? normalize(side) : perpendicular(forward);
  return { forward, right, up: cross(right, forward) };
}

export const rangeOf = ({ eye, target }: Camera): number => distance(eye, target);
const slopeOf = ({ angle }: Camera): number => Math.tan((angle * Math.PI) / 360);

/** The nearest and farthest depths worth drawing. */
export function depthRange(camera: Camera, bounds: Bounds | undefined): [number, number] {
  const range = rangeOf(camera);
  const reach = Math.max(8 * range, bounds ? distance(camera.eye, centreOf(bounds)) + diagonalOf(bounds) : 0);
  return camera.orthographic ? [-reach, reach] : [range / 50, reach];
}

export function projectionOf(camera: Camera, area: Rectangle, bounds?: Bounds): Projection {
  const { eye, target, orthographic } = camera;
  const { forward, right, up } = basisOf(camera);
  const [centreX, centreY] = [area.x + area.width / 2, area.y + area.height / 2];
  const range = rangeOf(camera);
  const spread = (2 * slopeOf(camera)) / area.height;
  const pixelAt = (depth: number): number => spread * (orthographic ? range : Math.abs(depth));
  // Depths and rays start where drawing does, which for an orthographic camera is behind the eye.
  const start = Math.min(0, depthRange(camera, bounds)[0]);
  return {
    eye,
    target,
    forward,
    right,
    up,
    orthographic,
    project(point) {
      const offset = subtract(point, eye);
      const depth = dot(offset, forward);
      const pixel = pixelAt(depth);
      return [centreX + dot(offset, right) / pixel, centreY - dot(offset, up) / pixel, depth - start];
    },
    rayAt(x, y) {
      const aside = addScaled(scale(right, x - centreX), up, centreY - y);
      return orthographic
        ? { origin: addScaled(addScaled(eye, aside, pixelAt(range)), forward, start), direction: forward }
        : { origin: eye, direction: normalize(addScaled(forward, aside, spread)) };
    },
    pixelSize: (point) => pixelAt(dot(subtract(point, eye), forward)),
  };
}

/** OpenGL's projection matrix, column by column. */
export function projectionMatrix(camera: Camera, aspect: number, [near, far]: [number, number]): number[] {
  const depth = far - near;
  const y = 1 / (slopeOf(camera) * (camera.orthographic ? rangeOf(camera) : 1));
  const x = y / aspect;
  return camera.orthographic
    ? [x, 0, 0, 0, 0, y, 0, 0, 0, 0, -2 / depth, 0, 0, 0, -(far + near) / depth, 1]
    : [x, 0, 0, 0, 0, y, 0, 0, 0, 0, -(far + near) / depth, -1, 0, 0, (-2 * far * near) / depth, 0];
}

/** Turns about `pivot` like a turntable: by `yaw` around the vertical, and by `pitch` over the top. */
export function turn(camera: Camera, pivot: Vec3, vertical: Vec3, yaw: number, pitch: number): Camera {
  const { right, up } = basisOf(camera);
  // Upside down, the model should still follow the hand.
  const sense = dot(up, vertical) < -1e-9 ? -1 : 1;
  const turned = (vector: Vec3): Vec3 =>
    rotateAbout(vertical, sense * yaw, rotateAbout(right, pitch, vector));
  const moved = (point: Vec3): Vec3 => add(pivot, turned(subtract(point, pivot)));
  return { ...camera, eye: moved(camera.eye), target: moved(camera.target), up: turned(up) };
}

export function shift(camera: Camera, offset: Vec3): Camera {
  return { ...camera, eye: add(camera.eye, offset), target: add(camera.target, offset) };
}

/** Scales the view about `fixed`, which keeps its place on screen. It stops where doubles would run out. */
export function zoom(camera: Camera, fixed: Vec3, factor: number): Camera {
  const range = factor * rangeOf(camera);
  const least = Math.max(1e-15, 1e-11 * Math.hypot(...camera.target));
  if (factor < 1 ? range < least : range > 1e15) return camera;
  return { ...camera, eye: lerp(fixed, camera.eye, factor), target: lerp(fixed, camera.target, factor) };
}

export function aim(camera: Camera, direction: Vec3, up: Vec3): Camera {
  return { ...camera, eye: addScaled(camera.target, normalize(direction), -rangeOf(camera)), up };
}

/** Moves the camera, without turning it, until the points fill so much across and up, in heights of the view. */
function frame(camera: Camera, points: readonly Vec3[], wide: number, high: number): Camera {
  const { forward, right, up } = basisOf(camera);
  const target = [right, up, forward].reduce((centre, axis) => {
    const along = points.map((point) => dot(subtract(point, centre), axis));
    const [low, high] = [along.reduce((a, b) => Math.min(a, b)), along.reduce((a, b) => Math.max(a, b))];
    return addScaled(centre, axis, (low + high) / 2);
  }, points[0]);
  const slope = FILL * slopeOf(camera);
  let range = 0;
  for (const point of points) {
    const offset = subtract(point, target);
    const across = Math.max(Math.abs(dot(offset, right)) / wide, Math.abs(dot(offset, up)) / high);
    const needed = across / slope - (camera.orthographic ? 0 : dot(offset, forward));
    range = Math.max(range, needed, 1.5 * distance(point, target));
  }
  return { ...camera, target, eye: addScaled(target, forward, -(range || rangeOf(camera))) };
}

/** In CSS pixels: the width that framing would rather keep than centre the view, the least margin, and a pane's title. */
const [WIDTH_KEPT, LEAST_MARGIN, TITLE_HEIGHT] = [230, 8, 30];

/**
 * Frames the points in an area, clear of its title and of a strip at its right edge. Where there is room they keep as far
 * from the opposite edges, so that the view still turns about their middle.
 */
export function frameBeside(camera: Camera, points: readonly Vec3[], area: Rectangle, strip: number): Camera {
  const right = Math.min(strip, area.width / 2);
  const left = clamp(area.width - right - WIDTH_KEPT, Math.min(right, LEAST_MARGIN), right);
  const width = Math.min(area.width, (area.width - left - right) / FILL);
  const height = clamp((area.height - 2 * TITLE_HEIGHT) / FILL, FILL * area.height, area.height);
  const framed = frame(camera, points, width / area.height, height / area.height);
  const view = projectionOf(framed, area);
  return shift(framed, scale(view.right, ((right - left) / 2) * view.pixelSize(framed.target)));
}
