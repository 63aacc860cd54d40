import fc from 'fast-check';
import { expect, test } from 'vitest';
import { frameBeside, projectionOf, rangeOf, turn, zoom } from '../../renderer/viewport/camera';
import { add, addScaled, distance } from '../../shared/core/vector';

const AREA = { x: 100, y: 0, width: 640, height: 480 };
const between = (min, max) => fc.integer({ min: 1000 * min, max: 1000 * max }).map((n) => n / 1000);
const near = fc.tuple(between(-1, 1), between(-1, 1), between(-1, 1));

/** Ten units from a target that may be far from the origin, as a survey's coordinates are. */
const cameras = fc
  .tuple(fc.constantFrom(0, 1e6), between(-3, 3), between(-3, 3), fc.boolean())
  .map(([far, yaw, pitch, orthographic]) => {
    const target = [far, 2 * far, 5];
    const camera = { eye: add(target, [0, -10, 0]), target, up: [0, 0, 1], angle: 30, orthographic };
    return turn(camera, target, [0, 0, 1], yaw, pitch);
  });
const pixelOf = (camera, point) => projectionOf(camera, AREA).project(point).with(2, 0);

test('the ray through the pixel of a point passes through that point', () => {
  fc.assert(
    fc.property(cameras, near, (camera, offset) => {
      const point = add(camera.target, offset);
      const [x, y] = pixelOf(camera, point);
      const { origin, direction } = projectionOf(camera, AREA).rayAt(x, y);
      expect(distance(addScaled(origin, direction, distance(origin, point)), point)).toBeLessThan(1e-7);
      expect(rangeOf(camera)).toBeCloseTo(10, 7);
    }),
  );
});

test('zooming keeps the point under the cursor in its place', () => {
  fc.assert(
    fc.property(cameras, near, between(0.2, 5), (camera, offset, factor) => {
      const point = add(camera.target, offset);
      const zoomed = zoom(camera, point, factor);
      expect(distance(pixelOf(zoomed, point), pixelOf(camera, point))).toBeLessThan(1e-5);
      expect(rangeOf(zoomed) / rangeOf(camera)).toBeCloseTo(factor, 7);
    }),
  );
});

test.each([
  [640, 0],
  [640, 96],
  [375, 96],
  [200, 96],
])('framing brings every point into a view %d wide, clear of a strip of %d', (width, strip) => {
  const area = { ...AREA, width };
  fc.assert(
    fc.property(cameras, fc.array(near, { minLength: 1 }), (camera, points) => {
      const { project } = projectionOf(frameBeside(camera, points, area, strip), area);
      for (const [x, y, depth] of points.map(project)) {
        expect(
          Math.min(x - area.x, area.x + width - strip + 1e-3 - x, y, area.height - y, depth),
        ).toBeGreaterThan(0);
      }
    }),
  );
});
