// The places at which a curve can be taken hold of, and what moving them does.
import { add, addScaled, distance, length, normalize, scale, subtract, type Vec3 } from '../core/vector';
import { circleAxes } from '../construct/circle';
import { nearestPlace } from '../construct/track';
import { bendThrough, sideOf } from './outline';
import { trackOf, type Handles, type Outline, type Shape, type Through } from './shape';

/**
 * A point of the curve, or one of its handles. A circle's point is its centre, and its handle lies on it. An outline's
 * handle is the middle of the side after the point.
 */
export interface Grip {
  index: number;
  part: 'point' | 'before' | 'after';
}

export interface PlacedGrip extends Grip {
  position: Vec3;
}

export const sameGrip = (a: Grip, b: Grip): boolean => a.index === b.index && a.part === b.part;

export const pointsOf = (shape: Shape): readonly Vec3[] =>
  shape.type === 'circle' ? [shape.centre] : shape.points;

/** Fixed tangents and arcs have handles. Free tangents and lines have them at the points listed in `offered`. */
export function gripsOf(shape: Shape, offered: readonly number[] = []): PlacedGrip[] {
  const points = pointsOf(shape);
  return points.flatMap((position, index) => {
    const arms = armsAt(shape, index, offered);
    const handles = (['before', 'after'] as const).flatMap((part) => {
      const arm = arms[part];
      const leadsOut =
        shape.type !== 'circle' && !shape.closed && index === (part === 'before' ? 0 : points.length - 1);
      return arm && !leadsOut ? [{ index, part, position: add(position, arm) }] : [];
    });
    return [{ index, part: 'point', position }, ...handles];
  });
}

function armsAt(shape: Shape, index: number, offered: readonly number[]): Partial<Handles> {
  if (shape.type === 'cubics') return shape.handles[index];
  if (shape.type === 'circle') return { after: scale(circleAxes(shape)[0], shape.radius) };
  if (shape.type === 'outline' && (shape.bulges[index] !== 0 || offered.includes(index)))
    return { after: subtract(sideOf(shape, index).at(0.5), shape.points[index]) };
  if (shape.type !== 'through' || !(shape.tangents[index] || offered.includes(index))) return {};
  const after = scale(tangentAt(shape, index), armLength(shape, index));
  return { before: scale(after, -1), after };
}

/** The tangent that is fixed at a point, or else the direction that the curve takes there by itself. */
export function tangentAt(shape: Through, index: number): Vec3 {
  const fixed = shape.tangents[index];
  if (fixed) return fixed;
  const track = trackOf(shape, 1);
  return track.at(nearestPlace(track, (point) => distance(point, shape.points[index]))).tangent;
}

/** A unit tangent is drawn as long as the Bézier handle that it stands for: a third of the chords beside it. */
function armLength({ points, closed }: Through, index: number): number {
  const beside = [index - 1, index + 1].flatMap((i) =>
    closed ? [points.at(i % points.length)!] : points[i] ? [points[i]] : [],
  );
  return beside.reduce((sum, point) => sum + distance(point, points[index]), 0) / (3 * beside.length) || 1;
}

/** Moves grips by `move`. A point takes its handles along, and a smooth joint keeps its handles in line. */
export function moveGrips(shape: Shape, grips: readonly Grip[], move: (position: Vec3) => Vec3): Shape {
  const moved = new Set(grips.filter(({ part }) => part === 'point').map(({ index }) => index));
  const points = pointsOf(shape).map((point, index) => (moved.has(index) ? move(point) : point));
  const pulled = grips.filter(({ index }) => !moved.has(index));
  const armOf = ({ index, part }: Grip): Vec3 => {
    const arm = armsAt(shape, index, [index])[part === 'before' ? part : 'after'] ?? [0, 0, 0];
    return subtract(move(add(points[index], arm)), points[index]);
  };
  switch (shape.type) {
    case 'circle':
      return {
        ...shape,
        centre: points[0],
        radius: pulled.length > 0 ? length(armOf(pulled[0])) : shape.radius,
      };
    case 'outline':
      return pulled.reduce<Outline>(
        (bent, grip) => bendThrough(bent, grip.index, add(points[grip.index], armOf(grip))),
        { ...shape, points },
      );
    case 'cubics': {
      const handles = [...shape.handles];
      for (const grip of pulled)
        handles[grip.index] = withHandle(handles[grip.index], grip.part, armOf(grip));
      return { ...shape, points, handles };
    }
    case 'through': {
      const tangents = [...shape.tangents];
      for (const grip of pulled) {
        const tangent = scale(armOf(grip), (grip.part === 'before' ? -1 : 1) / armLength(shape, grip.index));
        tangents[grip.index] = length(tangent) > 0 ? tangent : null;
      }
      return { ...shape, points, tangents };
    }
    default:
      return { ...shape, points };
  }
}

function withHandle(handles: Handles, part: Grip['part'], arm: Vec3): Handles {
  const other = part === 'before' ? 'after' : 'before';
  const follows = handles.smooth && length(arm) > 0;
  return {
    ...handles,
    [part]: arm,
    [other]: follows ? scale(normalize(arm), -length(handles[other])) : handles[other],
  };
}

/** Making a joint smooth turns both its handles to the direction between them. */
export function withSmoothness(handles: Handles, smooth: boolean): Handles {
  const { before, after } = handles;
  const along = normalize(addScaled(normalize(after), normalize(before), -1));
  if (!smooth || length(along) === 0) return { ...handles, smooth };
  return { before: scale(along, -length(before)), after: scale(along, length(after)), smooth };
}
