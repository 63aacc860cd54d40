import type { Pair, Vec3 } from '../core/vector';
import { measureDeviation } from '../fit/verify/deviation';
import { fitScan } from '../fit/fit';
import type { FitOptions } from '../fit/options';
import type { Deviation, Fit, FittedFace } from '../fit/result';
import { insideLasso, type Sight } from '../mesh/lasso';
import { triangleCount, type Mesh } from '../mesh/mesh';
import { growToSharpEdges, indexMesh, type MeshIndex } from '../mesh/selection';
import { lighten } from './display';
import type { JobContext } from './job';

/** The scan that this worker fitted last. Its flattening is cached by identity, which a copy would lose. */
let lastScan: Mesh | undefined;

function isSame(a: Float64Array | Uint32Array, b: Float64Array | Uint32Array): boolean {
  return a.length === b.length && a.every((value, i) => value === b[i]);
}

/** Triangles in a scan that is worth a sketch, and in the likeness that is fitted; control points along a side. */
const SKETCH = { above: 200_000, triangles: 800, side: 10 };

/** Something to look at while a large scan is repaired and flattened: a small net on a crude likeness of it. */
function sketch(scan: Mesh, { shape, direction }: FitOptions, context: JobContext<FittedFace[]>): void {
  const { positions, triangles } = lighten({ mesh: scan, count: SKETCH.triangles });
  try {
    const control: Pair = [SKETCH.side, SKETCH.side];
    const quick = { shape, direction, control, knots: 'uniform', rounds: 0, holes: 'bridge' } as const;
    fitScan({ positions, triangles }, quick, { stage: context.stage });
  } catch {
    // The likeness may have a topology that the scan has not. What is wrong with the scan, its own fit will say.
  }
}

function fit({ scan, options }: { scan: Mesh; options: FitOptions }, context: JobContext<FittedFace[]>): Fit {
  if (
    !lastScan ||
    !isSame(lastScan.positions, scan.positions) ||
    !isSame(lastScan.triangles, scan.triangles)
  ) {
    lastScan = scan;
    if (triangleCount(scan) > SKETCH.above) sketch(scan, options, context);
  }
  return fitScan(lastScan, options, context);
}

function deviation({ scan, faces }: { scan: Mesh; faces: FittedFace[] }): Deviation {
  return measureDeviation(scan, faces);
}

function lasso(input: { mesh: Mesh; sight: Sight; loop: Vec3[]; through: boolean }): Uint32Array {
  return insideLasso(input.mesh, input.sight, input.loop, input.through);
}

function grow(input: { mesh: Mesh; index: MeshIndex; seeds: Uint32Array; degrees: number }): Uint32Array {
  return Uint32Array.from(growToSharpEdges(input.mesh, input.index, input.seeds, input.degrees));
}

export const fitJobs = { fit, deviation, index: indexMesh, lasso, grow };
