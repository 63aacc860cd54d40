// Meshes to a chord tolerance that stay watertight. Faces that are meshed one by one cut their common edge differently.
import { checkLimit } from '../core/limits';
import { sum } from '../core/statistics';
import {
  add,
  cross,
  distance,
  dot,
  flattenPoints,
  listPoints,
  normalize,
  pointAt,
  subtract,
  type Vec3,
} from '../core/vector';
import { joinMeshes } from '../mesh/join';
import { gather, vertexCount, type ShadedMesh } from '../mesh/mesh';
import { triangulatePolygon } from '../mesh/polygon';
import { boundaryLoops, halfedgeMesh } from '../mesh/halfedges';
import { weld } from '../mesh/weld';
import { subdivideBreaks } from '../spline/knots';
import { roundingOf } from '../spline/rounding';
import { surfaceDomain, type Face } from '../spline/surface';
import { defaultChord, shadeSurface, tessellateFace, tessellateFaces } from '../tessellate/face';
import { checkChord, stepsFor } from '../tessellate/steps';

/** The sheets of a revolution or the wall and caps of a sweep, with no cracks. Other faces are meshed one by one. */
export function meshJoined(faces: readonly Face[], chord = defaultChord(faces)): ShadedMesh {
  const [first, ...others] = faces;
  const { knots, degree } = first.surface;
  const isSheet = ({ surface, trim }: Face): boolean =>
    !trim && surface.degree[0] === degree[0] && surface.knots[0].join() === knots[0].join();
  if (faces.every(isSheet)) return meshSheets(faces, chord);
  return meshCapped(first, others, chord) ?? tessellateFaces(faces, chord);
}

/** All are cut at the same angles. */
function meshSheets(faces: readonly Face[], chord: number): ShadedMesh {
  checkChord(chord);
  const steps = faces.map((face) => stepsFor(face, chord));
  const around = steps[0].counts[0].map((_, arc) => Math.max(...steps.map(({ counts }) => counts[0][arc])));
  checkLimit('builtTriangles', 2 * sum(around) * sum(steps.map(({ counts }) => sum(counts[1]))));
  const angles = subdivideBreaks(steps[0].breaks[0], around);
  // The rims that two sheets share agree but for rounding, and must agree exactly.
  const rims = new Map<number, Vec3[]>();
  const rounding = Math.max(...faces.map(({ surface }) => roundingOf(surface)));
  const meshes = faces.map((face, k) => {
    const mesh = shadeSurface(face, [angles, subdivideBreaks(steps[k].breaks[1], steps[k].counts[1])]);
    const [, ends] = surfaceDomain(face.surface);
    for (let i = 0; i < vertexCount(mesh); i++) {
      if (!ends.includes(mesh.uvs![2 * i + 1])) continue;
      const [point, known] = [pointAt(mesh.positions, i), rims.get(mesh.uvs![2 * i]) ?? []];
      const twin = known.find((other) => distance(other, point) <= rounding);
      if (twin) mesh.positions.set(twin, 3 * i);
      else rims.set(mesh.uvs![2 * i], [...known, point]);
    }
    return mesh;
  });
  return joinMeshes(meshes);
}

/** A wall with a flat cap in each rim of its own mesh, if that is what the `lids` are. */
function meshCapped(wall: Face, lids: Face[], chord: number): ShadedMesh | undefined {
  const mesh = tessellateFace(wall, chord);
  const welded = weld(mesh);
  const caps = boundaryLoops(halfedgeMesh(welded)).map((loop): ShadedMesh => {
    const positions = gather(welded.positions, loop.toReversed(), 3);
    const spokes = listPoints(positions).map((point) => subtract(point, pointAt(positions, 0)));
    const normal = normalize(spokes.map((spoke, i) => cross(spokes.at(i - 1)!, spoke)).reduce(add));
    return {
      positions,
      normals: flattenPoints(spokes.map(() => normal)),
      triangles: Uint32Array.from(triangulatePolygon(positions)),
    };
  });
  const matched =
    caps.every((cap) => lids.some((lid) => liesOver(lid, cap))) &&
    lids.every((lid) => caps.some((cap) => liesOver(lid, cap)));
  return matched ? joinMeshes([mesh, ...caps]) : undefined;
}

/** Whether a face has one outline, and lies in the plane of a cap. */
function liesOver({ surface, trim }: Face, { positions, normals }: ShadedMesh): boolean {
  const [origin, normal] = [pointAt(positions, 0), pointAt(normals, 0)];
  const flatness = 1000 * roundingOf(surface);
  return (
    trim?.length === 1 &&
    listPoints(surface.points).every((point) => Math.abs(dot(subtract(point, origin), normal)) <= flatness)
  );
}
