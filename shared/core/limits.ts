import { KnotworkError } from './errors';
import { formatCount } from './words';

/** Every bound on input, set well above real use. Check a count before allocating for it. */
export const LIMITS = {
  fileBytes: { most: 2_000_000_000, of: 'bytes in a file' },
  textBytes: { most: 500_000_000, of: 'bytes in a text file of this kind' },
  documentBytes: { most: 2_000_000_000, of: 'bytes in an unpacked document' },
  unpackedBytes: { most: 1_000_000_000, of: 'bytes unpacked from an archive or compressed data' },
  archiveNesting: { most: 4, of: 'archives inside one another' },
  arrayNumbers: { most: 160_000_000, of: 'numbers in one array of a file' },
  placements: { most: 1_000_000, of: 'placed copies of objects' },
  tableColumns: { most: 100_000, of: 'columns in a table of heights' },
  triangles: { most: 40_000_000, of: 'triangles' },
  points: { most: 40_000_000, of: 'points' },
  corners: { most: 10_000, of: 'corners of one face' },
  fields: { most: 1000, of: 'fields in a header' },
  curvePoints: { most: 2_000_000, of: 'points on a curve' },
  gridPoints: { most: 4_000_000, of: 'points in a grid' },
  splineSystem: { most: 20_000_000, of: 'for the points of a curve times its degree plus one' },
  labCircle: { most: 100_000, of: "points on the Lab's circle" },
  labSphere: { most: 1000, of: "points along one direction of the Lab's sphere" },
  basisFunctions: { most: 500, of: 'basis functions in a plot' },
  degree: { most: 40, of: 'for the degree' },
  fitDegree: { most: 9, of: 'for the degree of a fit' },
  netSide: { most: 1000, of: 'control points along one side of a fit' },
  net: { most: 65_536, of: 'control points in a fit' },
  bandEntries: { most: 120_000_000, of: 'numbers in the equations of a fit' },
  patches: { most: 2000, of: 'patches in a network' },
  networkTriangles: { most: 12_000_000, of: 'triangles under a network of patches' },
  rounds: { most: 100, of: 'rounds' },
  steps: { most: 100_000, of: 'steps' },
  builtTriangles: { most: 10_000_000, of: 'triangles in a generated mesh' },
  samples: { most: 10_000_000, of: 'samples' },
  probes: { most: 1_000_000, of: 'probed points' },
  pictureSide: { most: 8192, of: 'pixels along one side of a picture' },
  igesLines: { most: 9_999_999, of: 'lines in a section of an IGES file' },
  sections: { most: 2000, of: 'sections in a stack' },
  objects: { most: 10_000, of: 'objects' },
  nesting: { most: 64, of: 'levels of nesting' },
} as const;

export function checkLimit(name: keyof typeof LIMITS, count: number): void {
  const { most, of } = LIMITS[name];
  if (count <= most) return;
  throw new KnotworkError('limit', `${formatCount(count)} is over the limit of ${formatCount(most)} ${of}.`);
}

/** Coordinates are smaller than this. Scanners write larger values to mark points that they did not measure. */
export const COORDINATE_BOUND = 1e30;

/** False for NaN and infinity too. */
export function isUsablePoint(x: number, y: number, z: number): boolean {
  return Math.abs(x) < COORDINATE_BOUND && Math.abs(y) < COORDINATE_BOUND && Math.abs(z) < COORDINATE_BOUND;
}
