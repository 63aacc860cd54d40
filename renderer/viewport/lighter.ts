// Stand-ins for very large meshes and clouds, drawn while the camera moves.
import { gather, triangleCount, type Mesh, type Submesh } from '../../shared/mesh/mesh';
import { runJob } from '../app/jobs';
import { positionsOf } from './extent';
import type { Drawable } from './scene';

/** Triangles or points: above the first number there is a stand-in, of about the second. */
const HEAVY = 300_000;
const LIGHT = 60_000;
/** A scan that has just appeared is about to be fitted, and its first surface matters more. */
const HEAD_START_MILLISECONDS = 2000;

/** By the positions that they stand for. Null while one is being made. */
const standIns = new WeakMap<Float64Array, Submesh | null>();
const gathered = new WeakMap<object, Float64Array>();

async function makeStandIn(id: string, { positions, triangles }: Mesh): Promise<void> {
  const input = { mesh: { positions, triangles }, count: LIGHT };
  // With no stand-in the view is only slower, so a failure needs no message.
  const standIn = await runJob('clusterVertices', input, { lane: `stand-in ${id}`, patient: true }).catch(
    () => {},
  );
  if (standIn) standIns.set(positions, standIn);
}

/** The drawable's stand-in, or the drawable itself if it needs none or none is ready. Sets the making going. */
export function lighter(drawable: Drawable): Drawable {
  if (drawable.kind !== 'mesh' && drawable.kind !== 'points') return drawable;
  const positions = positionsOf(drawable);
  const mesh = drawable.kind === 'mesh' ? drawable.mesh : { positions, triangles: new Uint32Array() };
  if ((triangleCount(mesh) || positions.length / 3) <= HEAVY) return drawable;

  if (!standIns.has(positions)) {
    standIns.set(positions, null);
    setTimeout(() => void makeStandIn(drawable.id, mesh), HEAD_START_MILLISECONDS);
  }
  const standIn = standIns.get(positions);
  if (!standIn) return drawable;

  const picked = (values: Float32Array | Float64Array, stride: number): Float64Array => {
    const rows = gathered.get(values) ?? gather(values, standIn.vertices, stride);
    gathered.set(values, rows);
    return rows;
  };
  const id = `${drawable.id} lighter`;
  const scalars = drawable.scalars && { ...drawable.scalars, values: picked(drawable.scalars.values, 1) };
  if (drawable.kind === 'points') return { ...drawable, id, scalars, positions: standIn.positions };
  const normals = drawable.mesh.normals && picked(drawable.mesh.normals, 3);
  return { ...drawable, id, scalars, mesh: { ...standIn, normals } };
}
