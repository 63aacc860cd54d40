// Drawables as the GPU takes them: single-precision attributes about a local origin, and indices.
import { centreOf } from '../../shared/core/bounds';
import type { Vec3 } from '../../shared/core/vector';
import { nextHalfedge } from '../../shared/mesh/halfedges';
import { memoized } from '../inspect/derived';
import { cachedBounds, positionsOf } from './extent';
import type { Drawable, LinesDrawable, MeshDrawable, PointsDrawable, Scalars } from './scene';

/** In CSS pixels, unless a drawable gives its own. */
export const LINE_WIDTH = 1.5;

/** What one draw call draws. */
export type Primitive = (MeshDrawable | LinesDrawable | PointsDrawable) & {
  /** Of a mesh, only the edges. */
  edges?: boolean;
  /** Drawn before everything else, so that it never cuts through the model. */
  behind?: boolean;
  fade?: { centre: Vec3; radius: number };
};

/** Data for the GPU, to be made again only when one of its sources is another array. */
interface Recipe<Data> {
  sources: unknown[];
  make: () => Data;
}

export interface Buffers {
  attributes: Record<string, Recipe<Float32Array> & { size: number }>;
  indices?: Recipe<Uint32Array>;
}

/** A primitive for each shader that is needed from opening a scan to the verdict on its fit, in that order. */
export function samplePrimitives(): Primitive[] {
  const [id, positions, triangles] = ['sample', new Float64Array(9), Uint32Array.of(0, 1, 2)];
  const scan = { id, kind: 'mesh', mesh: { positions, triangles } } as const;
  const surface = { ...scan, mesh: { positions, triangles, normals: positions } };
  const cloud = { id, kind: 'points', positions } as const;
  const scalars: Scalars = { map: 'diverging', range: [0, 1], values: new Float64Array(3) };
  return [
    scan,
    cloud,
    surface,
    { id, kind: 'lines', positions },
    ...[scan, cloud, surface].map((primitive) => ({ ...primitive, scalars })),
    { ...surface, scalars: { ...scalars, map: 'categories' } },
    { ...cloud, size: 9 },
  ];
}

/** Points in one buffer, which takes a good part of a frame to make and send. */
const RUN = 200_000;

/** The same array for the same run of vertices, since buffers are kept by the identity of their sources. */
const runOf = memoized((values: Float32Array | Float64Array, stride: number, run: number) =>
  values.subarray(stride * RUN * run, stride * RUN * (run + 1)),
);

/** A large cloud goes to the GPU in runs. */
function runsOf(cloud: PointsDrawable): Primitive[] {
  const { id, positions, scalars } = cloud;
  if (positions.length <= 3 * RUN) return [cloud];
  return Array.from({ length: Math.ceil(positions.length / 3 / RUN) }, (_, run) => ({
    ...cloud,
    id: `${id} run ${run}`,
    positions: runOf(positions, 3, run) as Float64Array,
    scalars: scalars && { ...scalars, values: runOf(scalars.values, 1, run) },
  }));
}

const casingOf = (line: LinesDrawable): Primitive => ({
  ...line,
  id: `${line.id} casing`,
  color: 'background',
  width: (line.width ?? LINE_WIDTH) + 2,
  // Not being opaque, it leaves no depth for the line itself to lose against.
  opacity: 0.8 * (line.opacity ?? 1),
});

export function primitivesOf(drawable: Drawable): Primitive[] {
  if (drawable.kind === 'label' || positionsOf(drawable).length === 0) return [];
  if (drawable.kind === 'lines' && drawable.positions.length < 6) return [];
  if (drawable.kind === 'points') return runsOf(drawable);
  if (drawable.kind === 'lines') return drawable.cased ? [casingOf(drawable), drawable] : [drawable];
  if (drawable.mesh.triangles.length === 0) return [];
  if (!drawable.wireframe) return [drawable];
  const { id, mesh, lift, clip, onTop } = drawable;
  return [
    drawable,
    {
      kind: 'mesh',
      id: `${id} edges`,
      edges: true,
      mesh,
      lift,
      clip,
      onTop,
      color: [0.1, 0.12, 0.16],
      opacity: 0.35,
    },
  ];
}

/** Coordinates are stored relative to this, so that a model far from zero does not shimmer. */
export function originOf(primitive: Primitive): Vec3 {
  const [x, y, z] = centreOf(cachedBounds(positionsOf(primitive))).map((c) => (Number.isFinite(c) ? c : 0));
  return [x, y, z];
}

export function buffersOf(primitive: Primitive): Buffers {
  const positions = positionsOf(primitive);
  const values = primitive.scalars?.values;
  const local = (): Float32Array => relative(positions, originOf(primitive));
  if (primitive.kind === 'lines') return ribbonBuffers(primitive, local);

  const attributes: Buffers['attributes'] = { position: { size: 3, sources: [positions], make: local } };
  if (values) attributes.scalar = { size: 2, sources: [values], make: () => flagged(values) };
  if (primitive.kind === 'points') return { attributes };

  const { normals, triangles } = primitive.mesh;
  if (primitive.edges)
    return { attributes, indices: { sources: [triangles], make: () => edgesOf(triangles) } };
  if (normals) attributes.normal = { size: 3, sources: [normals], make: () => new Float32Array(normals) };
  return { attributes, indices: { sources: [triangles], make: () => triangles } };
}

/** WebGL's own lines are one pixel wide, so each segment is a quad, which the vertex shader spreads out. */
function ribbonBuffers({ positions, segments, scalars }: LinesDrawable, local: () => Float32Array): Buffers {
  const vertices = positions.length / 3;
  const count = segments === 'pairs' ? vertices >> 1 : segments ? segments.length / 2 : vertices - 1;
  const [listed, stride] = [typeof segments === 'object' ? segments : undefined, segments ? 2 : 1];
  const spread = (data: Float32Array, size: number, first: number): Float32Array =>
    atCorners(data, size, first, count, stride, listed);
  const sources = [positions, segments];
  const attributes: Buffers['attributes'] = {
    position: { size: 3, sources, make: () => spread(local(), 3, 0) },
    otherEnd: { size: 3, sources, make: () => spread(local(), 3, 1) },
    side: { size: 1, sources: [count], make: () => sidesOf(count) },
  };
  if (scalars) {
    const make = (): Float32Array => spread(flagged(scalars.values), 2, 0);
    attributes.scalar = { size: 2, sources: [...sources, scalars.values], make };
  }
  return { attributes, indices: { sources: [count], make: () => quadsOf(count) } };
}

/**
 * Gives corners 0 and 1 of each quad the data of its `first` end, and corners 2 and 3 that of the other. The ends of
 * segment k are the vertices from `stride` × k, or those that are `listed` there.
 */
function atCorners(
  data: Float32Array,
  size: number,
  first: number,
  count: number,
  stride: number,
  listed?: Uint32Array,
): Float32Array {
  const corners = new Float32Array(4 * count * size);
  for (let end = 0; end < 2 * count; end++) {
    const place = stride * (end >> 1) + ((end & 1) ^ first);
    const from = size * (listed ? listed[place] : place);
    const to = 2 * size * end;
    for (let c = 0; c < size; c++) corners[to + c] = corners[to + size + c] = data[from + c];
  }
  return corners;
}

function sidesOf(quads: number): Float32Array {
  const sides = new Float32Array(4 * quads).fill(1);
  for (let corner = 0; corner < sides.length; corner += 2) sides[corner] = -1;
  return sides;
}

const QUAD = [0, 1, 2, 0, 2, 3];

function quadsOf(count: number): Uint32Array {
  const corners = new Uint32Array(6 * count);
  for (let quad = 0; quad < count; quad++) {
    for (let k = 0; k < 6; k++) corners[6 * quad + k] = 4 * quad + QUAD[k];
  }
  return corners;
}

function relative(positions: Float64Array, [x, y, z]: Vec3): Float32Array {
  const local = new Float32Array(positions.length);
  for (let i = 0; i < positions.length; i += 3) {
    local[i] = positions[i] - x;
    local[i + 1] = positions[i + 1] - y;
    local[i + 2] = positions[i + 2] - z;
  }
  return local;
}

/** (value, 1), or (0, 0) where there is none: GPUs need not know NaN. */
function flagged(values: Float32Array | Float64Array): Float32Array {
  const pairs = new Float32Array(2 * values.length);
  for (let i = 0; i < values.length; i++) {
    if (!Number.isFinite(values[i])) continue;
    pairs[2 * i] = values[i];
    pairs[2 * i + 1] = 1;
  }
  return pairs;
}

function edgesOf(triangles: Uint32Array): Uint32Array {
  const ends = new Uint32Array(2 * triangles.length);
  for (let corner = 0; corner < triangles.length; corner++) {
    ends[2 * corner] = triangles[corner];
    ends[2 * corner + 1] = triangles[nextHalfedge(corner)];
  }
  return ends;
}
