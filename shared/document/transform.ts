// Geometry under a transform: faces, bodies and curves.
import type { Body, BodyFace } from '../brep/body';
import { reverseLoop } from '../brep/loops';
import type { Primitive } from '../brep/primitive';
import type { Made } from '../construct/revolve';
import { determinant, mapPoint, mapPoints, mapVector, scaleFactor, type Transform } from '../core/transform';
import { cross, dot, length, normalize, perpendicular, scale, type Vec3 } from '../core/vector';
import type { Curve } from '../spline/curve';
import { netSize, type Face, type Surface } from '../spline/surface';
import type { Shape } from './shape';

export function mapMade(transform: Transform, { faces, draft }: Made): Made {
  const mapFace = <T extends Face>(face: T): T => {
    const surface = { ...face.surface, points: mapPoints(transform, face.surface.points) };
    return { ...face, surface, ...(determinant(transform) < 0 && { reversed: !face.reversed }) };
  };
  const bounded = draft.faces.map(({ primitive: given, ...face }) => {
    const primitive = given && mapPrimitive(transform, given);
    return { ...mapFace(face), ...(primitive && { primitive }) };
  });
  return { faces: faces.map(mapFace), draft: { faces: bounded } };
}

export const mapCurve = (transform: Transform, curve: Curve): Curve => ({
  ...curve,
  points: mapPoints(transform, curve.points),
});

/** Under a similarity. */
export function mapShape(transform: Transform, shape: Shape): Shape {
  const factor = scaleFactor(transform);
  const turned = (vector: Vec3, by = 1): Vec3 => scale(mapVector(transform, vector), by);
  const axial = (normal: Vec3): Vec3 => turned(normal, Math.sign(determinant(transform)) / factor);
  if (shape.type === 'circle') {
    const centre = mapPoint(transform, shape.centre);
    return { ...shape, centre, normal: axial(shape.normal), radius: factor * shape.radius };
  }
  const points = shape.points.map((point) => mapPoint(transform, point));
  if (shape.type === 'outline') return { ...shape, points, normal: axial(shape.normal) };
  if (shape.type === 'through')
    return { ...shape, points, tangents: shape.tangents.map((each) => each && turned(each, 1 / factor)) };
  if (shape.type !== 'cubics') return { ...shape, points };
  const handles = shape.handles.map((each) => ({
    ...each,
    before: turned(each.before),
    after: turned(each.after),
  }));
  return { ...shape, points, handles };
}

/** Flat parameters, `stride` numbers to a point, with 1 − u for u. */
export const withUReversed = (parameters: Float64Array, stride: number): Float64Array =>
  parameters.map((value, i) => (i % stride === 0 ? 1 - value : value));

function reverseU(surface: Surface): Surface {
  const [rows, columns] = netSize(surface);
  const lastRowFirst = (values: Float64Array, width: number): Float64Array =>
    values.map((_, i) => values[(rows - 1 - Math.floor(i / width)) * width + (i % width)]);
  return {
    ...surface,
    knots: [withUReversed(surface.knots[0], 1).reverse(), surface.knots[1]],
    points: lastRowFirst(surface.points, 3 * columns),
    ...(surface.weights && { weights: lastRowFirst(surface.weights, columns) }),
  };
}

export type FaceMap = <T extends Face & Partial<BodyFace>>(face: T) => T;

/**
 * Maps faces under a similarity. In a mirror 1 − u takes the place of u, so that du × dv faces as it did and a
 * `reversed` cylinder is still a hole. Faces that shared a surface still do.
 */
export function faceMap(transform: Transform): FaceMap {
  const mirrors = determinant(transform) < 0;
  const surfaces = new Map<Surface, Surface>();
  const mapSurface = (surface: Surface): Surface => {
    const mapped = { ...surface, points: mapPoints(transform, surface.points) };
    surfaces.set(surface, mirrors ? reverseU(mapped) : mapped);
    return surfaces.get(surface)!;
  };
  return (face) => {
    const primitive = face.primitive && mapPrimitive(transform, face.primitive);
    const surface = surfaces.get(face.surface) ?? mapSurface(face.surface);
    const mapped = { ...face, surface, ...(face.primitive && { primitive }) };
    if (!mirrors) return mapped;
    const trim = face.trim?.map((polygon) =>
      withUReversed(polygon, 2).map((_, i, uv) => uv[uv.length - 2 - i + 2 * (i % 2)]),
    );
    const loops = face.loops?.map((loop) =>
      reverseLoop(loop).map(({ pcurve, ...coedge }) => ({
        ...coedge,
        pcurve: { ...pcurve, points: withUReversed(pcurve.points, 3) },
      })),
    );
    return {
      ...mapped,
      ...(trim && { trim }),
      ...(loops && { loops }),
      ...(primitive?.kind === 'plane' && { primitive: { ...primitive, axis: scale(primitive.axis, -1) } }),
    };
  };
}

/** Under a similarity. `mapFace` is for one that shares its surfaces with other faces. */
export function mapBody(transform: Transform, body: Body, mapFace = faceMap(transform)): Body {
  const vertices = mapPoints(transform, body.vertices);
  // Far from the origin, the rounding of the move itself may be more than an exact body allowed for.
  const rounding = 16 * Number.EPSILON * vertices.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
  return {
    vertices,
    edges: body.edges.map((edge) => ({ ...edge, curve: mapCurve(transform, edge.curve) })),
    faces: body.faces.map(mapFace),
    shells: body.shells,
    tolerance: scaleFactor(transform) * body.tolerance + rounding,
  };
}

/** A plane stays one. The others do only if their circles stay circles about the axis, and a sphere's or torus's all do. */
function mapPrimitive(transform: Transform, primitive: Primitive): Primitive | undefined {
  const first = perpendicular(primitive.axis);
  const [x, y, z] = [first, cross(primitive.axis, first), primitive.axis].map((each) =>
    mapVector(transform, each),
  );
  const origin = mapPoint(transform, primitive.origin);
  if (primitive.kind === 'plane') return { ...primitive, origin, axis: normalize(cross(x, y)) };

  const [width, height] = [length(x), length(z)];
  const isNil = (product: number): boolean => Math.abs(product) <= 1e-12 * width * Math.max(width, height);
  if (![dot(x, y), dot(x, z), dot(y, z), dot(x, x) - dot(y, y)].every(isNil)) return undefined;
  const mapped = { ...primitive, origin, axis: normalize(z), radius: width * primitive.radius };
  if (mapped.kind === 'cylinder') return mapped;
  if (mapped.kind === 'cone') return { ...mapped, angle: Math.atan2(width * Math.tan(mapped.angle), height) };
  if (!isNil(width * (width - height))) return undefined;
  return mapped.kind === 'torus' ? { ...mapped, minorRadius: width * mapped.minorRadius } : mapped;
}
