// Points, conics, primitives and B-splines, as ISO 10303-42 defines them.
import { angleOn, conicOf, type Conic } from '../../brep/curves';
import type { Primitive } from '../../brep/primitive';
import { distance, normalize, pointAt, subtract, type Vec3 } from '../../core/vector';
import type { Curve } from '../../spline/curve';
import { netSize, type Surface } from '../../spline/surface';
import { real } from '../text/reals';
import { logical, TRUE, UNNAMED, type Entity, type ExchangeFile, type Value } from './exchange';

const UNSPECIFIED = '.UNSPECIFIED.';
/** Whether a spline meets itself is not worked out. */
const UNKNOWN = '.U.';

export function addPoint(file: ExchangeFile, coordinates: Iterable<number>): string {
  return file.add('CARTESIAN_POINT', UNNAMED, Array.from(coordinates, real));
}

export function addPlacement(file: ExchangeFile, origin: Vec3, z: Vec3, x: Vec3): string {
  const directions = [z, x].map((direction) => file.add('DIRECTION', UNNAMED, direction.map(real)));
  return file.add('AXIS2_PLACEMENT_3D', UNNAMED, addPoint(file, origin), ...directions);
}

export function addPrimitive(file: ExchangeFile, primitive: Primitive, x: Vec3): string {
  const place = [UNNAMED, addPlacement(file, primitive.origin, primitive.axis, x)];
  switch (primitive.kind) {
    case 'plane':
      return file.add('PLANE', ...place);
    case 'cylinder':
      return file.add('CYLINDRICAL_SURFACE', ...place, real(primitive.radius));
    case 'cone':
      return file.add('CONICAL_SURFACE', ...place, real(primitive.radius), real(primitive.angle));
    case 'sphere':
      return file.add('SPHERICAL_SURFACE', ...place, real(primitive.radius));
    case 'torus': {
      const radii = [primitive.radius, primitive.minorRadius].map(real);
      return primitive.radius < primitive.minorRadius
        ? file.add('DEGENERATE_TOROIDAL_SURFACE', ...place, ...radii, TRUE)
        : file.add('TOROIDAL_SURFACE', ...place, ...radii);
    }
  }
}

/** The whole line, circle or ellipse. */
export function addConic(file: ExchangeFile, conic: Conic, name = UNNAMED): string {
  if (conic.kind === 'line') {
    const direction = file.add('DIRECTION', UNNAMED, normalize(subtract(conic.to, conic.from)).map(real));
    return file.add(
      'LINE',
      name,
      addPoint(file, conic.from),
      file.add('VECTOR', UNNAMED, direction, real(1)),
    );
  }
  const place = addPlacement(file, conic.centre, conic.axis, conic.x);
  return conic.kind === 'circle'
    ? file.add('CIRCLE', name, place, real(conic.radius))
    : file.add('ELLIPSE', name, place, real(conic.radius), real(conic.minorRadius));
}

/** A curve that is no edge, and so has no vertices to end it. */
export function addFreeCurve(file: ExchangeFile, curve: Curve, name: string): string {
  const conic = conicOf(curve);
  if (!conic) return addCurve(file, curve, 3, name);
  if (curve.closed) return addConic(file, conic, name);
  const ends = [0, curve.points.length / 3 - 1].map((k) => {
    const point = pointAt(curve.points, k);
    const parameter = conic.kind === 'line' ? distance(point, conic.from) : angleOn(conic, point);
    return [addPoint(file, point), `PARAMETER_VALUE(${real(parameter)})`];
  });
  return file.add('TRIMMED_CURVE', name, addConic(file, conic), ...ends, TRUE, '.CARTESIAN.');
}

/** With 2 dimensions, a curve in (u, v). */
export function addCurve(file: ExchangeFile, curve: Curve, dimensions: 2 | 3, name = UNNAMED): string {
  const { degree, knots, points, weights, closed } = curve;
  const shape = [String(degree), addPoints(file, points, dimensions), UNSPECIFIED, logical(closed), UNKNOWN];
  const knotData = [...distinctKnots(knots), UNSPECIFIED];
  return addSpline(file, 'CURVE', name, shape, knotData, weights && Array.from(weights, real));
}

export function addSurface(file: ExchangeFile, surface: Surface): string {
  const { degree, knots, points, weights, closed } = surface;
  const [countU, countV] = netSize(surface);
  const rows = (values: string[]): Value =>
    Array.from({ length: countU }, (_, i) => values.slice(i * countV, (i + 1) * countV));
  const net = rows(addPoints(file, points, 3));
  const shape = [...degree.map(String), net, UNSPECIFIED, ...closed.map(logical), UNKNOWN];
  const [[timesU, knotsU], [timesV, knotsV]] = knots.map(distinctKnots);
  const knotData = [timesU, timesV, knotsU, knotsV, UNSPECIFIED];
  return addSpline(file, 'SURFACE', UNNAMED, shape, knotData, weights && rows(Array.from(weights, real)));
}

/** No one entity has both knots and weights, so a rational spline is a complex instance of all its supertypes. */
function addSpline(
  file: ExchangeFile,
  kind: 'CURVE' | 'SURFACE',
  name: string,
  shape: Value[],
  knotData: Value[],
  weights?: Value,
): string {
  if (!weights) return file.add(`B_SPLINE_${kind}_WITH_KNOTS`, name, ...shape, ...knotData);
  const supertypes: Entity[] = [[`BOUNDED_${kind}`], [kind], ['GEOMETRIC_REPRESENTATION_ITEM']];
  return file.addComplex(
    ...supertypes,
    ['REPRESENTATION_ITEM', name],
    [`B_SPLINE_${kind}`, ...shape],
    [`B_SPLINE_${kind}_WITH_KNOTS`, ...knotData],
    [`RATIONAL_B_SPLINE_${kind}`, weights],
  );
}

function addPoints(file: ExchangeFile, points: Float64Array, dimensions: number): string[] {
  return Array.from({ length: points.length / 3 }, (_, i) =>
    addPoint(file, points.subarray(3 * i, 3 * i + dimensions)),
  );
}

/** The multiplicities, and the knots that have them. */
function distinctKnots(knots: Float64Array): [string[], string[]] {
  const firsts = [...knots.keys()].filter((i) => knots[i] !== knots[i - 1]);
  return [
    firsts.map((first, k) => String((firsts[k + 1] ?? knots.length) - first)),
    firsts.map((first) => real(knots[first])),
  ];
}
