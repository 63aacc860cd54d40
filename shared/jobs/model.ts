import { boundsOf, type Bounds } from '../core/bounds';
import { buildSurface, warningsOf, type Built } from '../document/build';
import type { KnotDocument, SurfaceObject } from '../document/document';
import { meshVolume } from '../mesh/mesh';
import { countBoundaryLoops } from '../mesh/topology';
import { weld } from '../mesh/weld';

/** What a slicer would make of a surface. */
export interface Examination {
  rims: number;
  /** Negative if it faces inward. It means something only if there are no rims. */
  volume: number;
  bounds: Bounds;
  warnings: string[];
}

interface SurfaceInput {
  document: KnotDocument;
  object: SurfaceObject;
}

const build = ({ document, object }: SurfaceInput): Built => buildSurface(document, object);

function examine({ document, object }: SurfaceInput): Examination {
  const built = buildSurface(document, object);
  const mesh = weld(built.mesh);
  return {
    rims: countBoundaryLoops(mesh),
    volume: meshVolume(mesh),
    bounds: boundsOf(mesh.positions),
    warnings: warningsOf(object, built),
  };
}

export const modelJobs = { build, examine };
