import type { Mesh, Submesh } from '../mesh/mesh';
import { clusterVertices } from '../mesh/vertex-clustering';

export const displayJobs = {
  clusterVertices: ({ mesh, count }: { mesh: Mesh; count: number }): Submesh => clusterVertices(mesh, count),
};
