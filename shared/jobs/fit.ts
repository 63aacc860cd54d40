import { meshOfCloud } from '../cloud/reconstruct';
import type { Pair, Vec3 } from '../core/vector';
import type { KnotDocument, ObjectId } from '../document/document';
import { findObject } from '../document/edit';
import { solidOf } from '../document/solid';
import { measureDeviation } from '../fit/verify/deviation';
import { fitPieces, fitPrepared, preparationOf, prepareScan, type PreparedScan } from '../fit/fit';
import { completeOptions, type FitOptions } from '../fit/options';
import { inventoryOf } from '../fit/machined/inventory';
import type { Stroke } from '../fit/push';
import { pushFit, reshapeFit } from '../fit/reshape';
import type { Deviation, Fit, FittedFace } from '../fit/result';
import type { Solid } from '../fit/solid';
import { insideLasso, type Sight } from '../mesh/lasso';
import { triangleCount, type Mesh } from '../mesh/mesh';
import { growToSharpEdges, indexMesh, type MeshIndex } from '../mesh/selection';
import { clusterVertices } from '../mesh/vertex-clustering';
import type { Job, JobContext } from './job';

function isSame(a: Float64Array | Uint32Array, b: Float64Array | Uint32Array): boolean {
  return a.length === b.length && a.every((value, i) => value === b[i]);
}

const isSameMesh = (a: Mesh, b: Mesh): boolean =>
  isSame(a.positions, b.positions) &&
  isSame(a.triangles, b.triangles) &&
  (a.normals && b.normals ? isSame(a.normals, b.normals) : a.normals === b.normals);

/** Triangles in a scan that is worth a sketch, and in the likeness that is fitted; control points along a side. */
const SKETCH = { above: 200_000, triangles: 800, side: 10 };

/** Something to look at while a large scan is repaired and flattened: a small net on a crude likeness of it. */
function sketch(scan: Mesh, { shape, direction }: FitOptions, context: JobContext<FittedFace[]>): void {
  if (shape === 'machined' || shape === 'network') return;
  const { positions, triangles } = clusterVertices(scan, SKETCH.triangles);
  try {
    const control: Pair = [SKETCH.side, SKETCH.side];
    const quick = { shape, direction, control, knots: 'uniform', rounds: 0, holes: 'bridge' } as const;
    const options = completeOptions(quick);
    fitPieces(
      prepareScan({ positions, triangles }, { ...preparationOf(options), sketch: true }, {}),
      options,
      {
        stage: context.stage,
      },
    );
  } catch {
    // The likeness may have a topology that the scan has not. What is wrong with the scan, its own fit will say.
  }
}

/** The job that fits. It holds the scan that it prepared last, so that a change of settings does not flatten again. */
function fitJob(): Job<{ scan: Mesh; options: FitOptions }, Fit, FittedFace[]> {
  let held: { prepared: PreparedScan; key: string } | undefined;
  return ({ scan, options: given }, context) => {
    const options = completeOptions(given);
    const preparation = preparationOf(options);
    const key = JSON.stringify(preparation);
    const known = held !== undefined && isSameMesh(held.prepared.scan, scan);
    if (!known || held?.key !== key) {
      // Let go first: a large scan's preparation takes much of a worker's memory.
      held = undefined;
      if (!known && triangleCount(scan) > SKETCH.above) sketch(scan, options, context);
      held = { prepared: prepareScan(scan, preparation, context), key };
    }
    return fitPrepared(held.prepared, options, context);
  };
}

function deviation({ scan, faces }: { scan: Mesh; faces: FittedFace[] }): Deviation {
  return measureDeviation(scan, faces);
}

function reshape(input: { scan: Mesh; fit: Fit; faces: FittedFace[]; options: FitOptions }): Fit {
  return reshapeFit(input.scan, input.fit, input.faces, input.options);
}

function push(input: { scan: Mesh; fit: Fit; stroke: Stroke; options: FitOptions }): Fit {
  return pushFit(input.scan, input.fit, input.stroke, input.options);
}

const solid: Job<{ document: KnotDocument; id: ObjectId }, Solid> = ({ document, id }, { progress }) =>
  solidOf(document, findObject(document, id, 'solid')!, progress);

function lasso(input: { mesh: Mesh; sight: Sight; loop: Vec3[]; through: boolean }): Uint32Array {
  return insideLasso(input.mesh, input.sight, input.loop, input.through);
}

function grow(input: { mesh: Mesh; index: MeshIndex; seeds: Uint32Array; degrees: number }): Uint32Array {
  return Uint32Array.from(growToSharpEdges(input.mesh, input.index, input.seeds, input.degrees));
}

export const fitJobs = {
  fit: fitJob(),
  meshOfCloud,
  deviation,
  reshape,
  push,
  solid,
  inventory: inventoryOf,
  index: indexMesh,
  lasso,
  grow,
};
