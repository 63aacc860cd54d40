// Tells the openings of a surface from the gaps that its sampling leaves. One rule serves in the plane and in space:
// an opening is much wider than the spacing of the points on its rim.
import { boundsOf, centreOf } from '../core/bounds';
import { sum } from '../core/statistics';
import {
  add,
  addScaled,
  dot,
  length,
  normalize,
  perpendicular,
  pointAt,
  rotateAbout,
  type Vec3,
} from '../core/vector';
import {
  boundaryLoops,
  edgeBetween,
  headOf,
  triangleOf,
  type HalfedgeMesh,
  type Twinned,
} from '../mesh/halfedges';
import {
  areaVector,
  distanceBetween,
  gather,
  meshArea,
  triangleCount,
  triangleNormal,
  type Mesh,
} from '../mesh/mesh';
import { raycastOnce } from '../mesh/raycast';
import { capHoles, fillHoles } from '../mesh/refine';
import { STRAYING } from './sites';

/**
 * The least width of an opening, over the spacing. One missing scan line leaves 2, and so does the widest gap among
 * 100,000 random points.
 */
export const OPENING = 2.2;

export const edgeLength = (mesh: Mesh, h: number): number =>
  distanceBetween(mesh, mesh.triangles[h], headOf(mesh, h));

/** The spacing along some half-edges: its upper quartile by length, so that dense data do not outvote sparse data. */
export function spacingAlong(mesh: Mesh, spacings: Float64Array, rim: number[]): number {
  const spacingAt = (h: number): number => Math.max(spacings[mesh.triangles[h]], spacings[headOf(mesh, h)]);
  let left = lengthAlong(mesh, rim) / 4;
  const quartile = rim
    .toSorted((a, b) => spacingAt(b) - spacingAt(a))
    .find((h) => (left -= edgeLength(mesh, h)) <= 0);
  return quartile === undefined ? 0 : spacingAt(quartile);
}

export const lengthAlong = (mesh: Mesh, halfedges: number[]): number =>
  sum(halfedges.map((h) => edgeLength(mesh, h)));

export function longestSide(mesh: Mesh, t: number): number {
  return Math.max(edgeLength(mesh, 3 * t), edgeLength(mesh, 3 * t + 1), edgeLength(mesh, 3 * t + 2));
}

export const widestSpacing = ({ triangles }: Mesh, spacings: ArrayLike<number>, t: number): number =>
  Math.max(spacings[triangles[3 * t]], spacings[triangles[3 * t + 1]], spacings[triangles[3 * t + 2]]);

/** Wide triangles that hang together. */
interface Gap {
  triangles: number[];
  /** Its longest edge. */
  width: number;
  /** Its half-edges against other triangles, and against none. */
  rim: number[];
  border: number[];
}

export function findGaps(mesh: Twinned, isWide: (triangle: number) => boolean): Gap[] {
  const { twins } = mesh;
  const [WAITING, REACHED] = [1, 2];
  const states = new Uint8Array(triangleCount(mesh));
  for (let t = 0; t < states.length; t++) if (isWide(t)) states[t] = WAITING;
  const gaps: Gap[] = [];
  for (let seed = states.indexOf(WAITING); seed >= 0; seed = states.indexOf(WAITING, seed)) {
    const gap: Gap = { triangles: [seed], width: 0, rim: [], border: [] };
    states[seed] = REACHED;
    for (const t of gap.triangles) {
      gap.width = Math.max(gap.width, longestSide(mesh, t));
      for (let h = 3 * t; h < 3 * t + 3; h++) {
        const other = triangleOf(twins[h]);
        if (twins[h] < 0) gap.border.push(h);
        else if (states[other] === 0) gap.rim.push(h);
        else if (states[other] === WAITING) {
          states[other] = REACHED;
          gap.triangles.push(other);
        }
      }
    }
    gaps.push(gap);
  }
  return gaps;
}

/** A triangle's circumradius over the spacing is about 0.4 among random points, and 0.5 between scan lines. */
const WIDE = { plainly: 0.65, barely: 0.53 };

/** With fewer, no row of points bounds a gap. Such are wide on a thin wall, whose far face halves the spacing. */
const FEWEST_EDGES = 8;

/** What the cloud tells of each vertex of its mesh. */
interface Sampling {
  spacings: Float64Array;
  normals: Float64Array;
  /** If the cloud is a stack. */
  slices?: Uint32Array;
}

/** The triangles of a manifold, without the lids over its openings and the flaps along its rims. */
export function withoutLids(mesh: Twinned, { spacings: given, normals, slices }: Sampling): Uint32Array {
  const spacings = acrossBorders(mesh, given);
  const normal = new Float64Array(3);
  const radii = new Float64Array(triangleCount(mesh)).map((_, t) => {
    const product = edgeLength(mesh, 3 * t) * edgeLength(mesh, 3 * t + 1) * edgeLength(mesh, 3 * t + 2);
    return product / (2 * areaVector(mesh, t, normal) * widestSpacing(mesh, spacings, t));
  });
  const isOpening = ({ width, rim, border }: Gap): boolean => {
    if (border.length === 0 && rim.length < FEWEST_EDGES) return false;
    // A gap that meets the border in two places is a bridge, as over a missing scan line.
    const isFlap =
      new Set(border.flatMap((h) => [mesh.triangles[h], headOf(mesh, h)])).size === border.length + 1;
    return isFlap || width > OPENING * spacingAlong(mesh, spacings, rim);
  };
  const isEnd = (gap: Gap, isSure: boolean): boolean => {
    const lid = lidAcross(mesh, { spacings, normals }, gap);
    return lid !== undefined && (isSure || isOverTube(mesh, lid));
  };

  const dropped = new Uint8Array(triangleCount(mesh));
  for (const { triangles } of [
    ...findGaps(mesh, (t) => radii[t] > WIDE.plainly).filter(
      (gap) => isOpening(gap) || isEnd(gap, gap.rim.length >= FEWEST_EDGES),
    ),
    ...findGaps(mesh, (t) => radii[t] > WIDE.barely).filter((gap) => isEnd(gap, false)),
    ...(slices ? endsOfStack(mesh, slices) : []),
  ])
    for (const t of triangles) dropped[t] = 1;
  if (!dropped.includes(1)) return mesh.triangles;
  dropPinches(mesh, dropped);
  return mesh.triangles.filter((_, h) => !dropped[triangleOf(h)]);
}

/** The spacings, with those on the border of a dense spot as wide as in the field that they are joined to. */
function acrossBorders(mesh: Mesh, spacings: Float64Array): Float64Array {
  const widened = spacings.slice();
  mesh.triangles.forEach((tail, h) => {
    const beyond = spacings[headOf(mesh, h)];
    if (beyond > STRAYING.sparse * spacings[tail]) widened[tail] = Math.max(widened[tail], beyond);
  });
  return widened;
}

/**
 * A lid has at least `edges`, and these areas over the squared spacing and perimeter (a circle has 0.08). It bends
 * from its rim by this cosine. Just behind a doubtful one, the walls lie within so many diameters.
 * Among random points, 12 around, this opens 78 of 80 ends of pipes, and 4 of 80 ends of rods.
 */
const TUBE_END = { edges: 4, area: 0.6, roundness: 0.04, bend: 0.7, walls: 1.2 };

interface Lid {
  centre: Vec3;
  facing: Vec3;
  diameter: number;
}

/** A gap as a lid, if it is round and stands across the points all around it, as at the end of a sparse tube. */
function lidAcross(mesh: Twinned, { spacings, normals }: Sampling, { triangles, rim }: Gap): Lid | undefined {
  if (rim.length < TUBE_END.edges || triangles.length > rim.length) return undefined;
  const lid = new Float64Array(3);
  const vector = triangles
    .map((t) => {
      areaVector(mesh, t, lid);
      return pointAt(lid, 0);
    })
    .reduce(add);
  const [facing, area, perimeter] = [normalize(vector), length(vector) / 2, lengthAlong(mesh, rim)];
  const spacing = spacingAlong(mesh, spacings, rim);
  if (area <= Math.max(TUBE_END.area * spacing ** 2, TUBE_END.roundness * perimeter ** 2)) return undefined;
  // A coarse tube tilts the normals on its rim, and a ragged one the triangles beside the gap.
  const bent = rim.filter(
    (h) =>
      Math.abs(dot(facing, pointAt(normals, mesh.triangles[h]))) < TUBE_END.bend ||
      dot(facing, triangleNormal(mesh, triangleOf(mesh.twins[h]))) < TUBE_END.bend,
  );
  if (rim.length < FEWEST_EDGES ? bent.length < rim.length : lengthAlong(mesh, bent) <= 0.75 * perimeter)
    return undefined;
  const corners = gather(
    mesh.positions,
    rim.map((h) => mesh.triangles[h]),
    3,
  );
  return { centre: centreOf(boundsOf(corners)), facing, diameter: 2 * Math.sqrt(area / Math.PI) };
}

/** Whether there are walls all around behind a lid. A chance gap in a rod's side, or in a thin wall's edge, has room. */
function isOverTube(mesh: Mesh, { centre, facing, diameter }: Lid): boolean {
  const across = perpendicular(facing);
  const sideways = [0, 1, 2, 3, 4, 5, 6, 7].map((k) => rotateAbout(facing, (k * Math.PI) / 4, across));
  // The mesh may face either way.
  return [-0.5, 0.5].some((depth) => {
    const origin = addScaled(centre, facing, depth * diameter);
    return sideways.every((direction) => {
      const wall = raycastOnce(mesh, { origin, direction });
      return wall && wall.distance < TUBE_END.walls * diameter;
    });
  });
}

/** Over the width of a ring: the edge of a hexagon is a half. */
const RING_EDGE = 0.6;

/** The lids and flaps that lie within one slice, and have no points but on their rims. */
function endsOfStack(mesh: Twinned, slices: Uint32Array): Gap[] {
  const isFlat = (t: number): boolean =>
    pointAt(mesh.triangles, t).every((corner, _, [first]) => slices[corner] === slices[first]);
  return findGaps(mesh, isFlat).filter(({ triangles, width, rim, border }) => {
    if (triangles.length >= rim.length + border.length) return false;
    // A terrace, as in the bend of a contour, ends in a chord that is as long as it is wide.
    return border.length > 0 || rim.every((h) => edgeLength(mesh, h) < RING_EDGE * width);
  });
}

/** Also drops the triangles at each vertex where two rims would touch. */
function dropPinches({ triangles, twins, positions }: Twinned, dropped: Uint8Array): void {
  for (let pinched = true; pinched;) {
    const rims = new Uint8Array(positions.length / 3);
    twins.forEach((twin, h) => {
      if (!dropped[triangleOf(h)] && (twin < 0 || dropped[triangleOf(twin)])) rims[triangles[h]]++;
    });
    pinched = rims.some((count) => count > 1);
    triangles.forEach((vertex, h) => (dropped[triangleOf(h)] |= Number(rims[vertex] > 1)));
  }
}

/** Filling takes a time that grows as the cube of this. */
const MOST_HOLE_EDGES = 300;
/** Area over perimeter and spacing, of a slit that is half a spacing wide. */
const SLIT = 0.25;

/** A connected surface with its tears and chance holes closed. */
export function withoutTears(mesh: HalfedgeMesh, spacings: Float64Array): HalfedgeMesh {
  const area = meshArea(mesh);
  const loops = boundaryLoops(mesh).filter((loop) => loop.length <= MOST_HOLE_EDGES);
  if (loops.length === 0) return mesh;
  const filled = fillHoles(mesh, loops);
  const tangled = new Set<Uint32Array>();
  const normal = new Float64Array(3);
  let t = triangleCount(mesh);
  const tears = loops.filter((loop) => {
    let [width, added] = [0, 0];
    for (const end = t + loop.length - 2; t < end; t++) {
      width = Math.max(width, longestSide(filled, t));
      added += areaVector(filled, t, normal) / 2;
      for (let h = 3 * t; h < 3 * t + 3; h++) {
        const isNew = filled.twins[h] >= mesh.twins.length;
        if (isNew && edgeBetween(mesh, filled.triangles[h], headOf(filled, h)) >= 0) tangled.add(loop);
      }
    }
    const rim = Array.from(loop, (vertex) => mesh.leaving[vertex]);
    const spacing = spacingAlong(mesh, spacings, rim);
    const perimeter = lengthAlong(mesh, rim);
    // The outline of a narrow strip is a narrow loop too, but to close it would double the surface.
    return added < area / 4 && (width <= OPENING * spacing || added < SLIT * spacing * perimeter);
  });
  // Where the rim's own vertices cannot close it without repeating an edge, a new one does.
  const caps = tears
    .filter((loop) => tangled.has(loop))
    .map((vertices) => ({ vertices, centre: centreOf(boundsOf(gather(mesh.positions, vertices, 3))) }));
  return capHoles(
    fillHoles(
      mesh,
      tears.filter((loop) => !tangled.has(loop)),
    ),
    caps,
  );
}
