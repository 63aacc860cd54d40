// Curves that are tedious to draw by hand. Each lies about the origin, and is an ordinary curve once it is made.
import type { Vec3 } from '../core/vector';
import { onUnitCircle } from '../spline/arc';
import { shapeOn } from './reshape';
import type { PointShape } from './shape';

/** Points at even shares of the way, to five digits of `size` so that they read well. */
function sample(count: number, closed: boolean, size: number, at: (share: number) => Vec3): Vec3[] {
  const grain = 10 ** (4 - Math.floor(Math.log10(size)));
  return Array.from({ length: count }, (_, i) => {
    const [x, y, z] = at(i / (closed ? count : count - 1)).map(
      (value) => Math.round(value * size * grain) / grain + 0,
    );
    return [x, y, z];
  });
}

export function star(radius: number, tips = 5, waist = 0.5): PointShape {
  const points = sample(2 * tips, true, radius, (share) => {
    const reach = Math.round(2 * tips * share) % 2 ? waist : 1;
    const [cos, sin] = onUnitCircle(share + 0.25);
    return [reach * cos, reach * sin, 0];
  });
  return shapeOn('polyline', points, true);
}

export function trefoil(radius: number): PointShape {
  const points = sample(12, true, radius / 3, (share) => {
    const [once, twice, thrice] = [1, 2, 3].map((times) => onUnitCircle(times * share));
    return [once[1] + 2 * twice[1], once[0] - 2 * twice[0], -thrice[1]];
  });
  return shapeOn('through', points, true);
}

/** Right-handed, about the y axis. */
export function helix(radius: number, turns = 4, pitch = 0.8 * radius): PointShape {
  const points = sample(8 * turns + 1, false, radius, (share) => {
    const [cos, sin] = onUnitCircle(turns * share);
    return [cos, (turns * share * pitch) / radius, -sin];
  });
  return shapeOn('through', points);
}
