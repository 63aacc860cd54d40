// The plane, cylinder, cone, sphere or torus that a mesh has at one place, found by growing a region from there.
import { distanceField, type Primitive } from '../brep/primitive';
import { boundsOf, diagonalOf } from '../core/bounds';
import { sum } from '../core/statistics';
import { dot, flattenPoints, pointAt } from '../core/vector';
import { triangleOf } from '../mesh/halfedges';
import { areaVector, triangleNormal, type Mesh } from '../mesh/mesh';
import { cosineOf, normalAt, thinned } from './machined/regions';
import {
  fitPrimitive,
  freedomOf,
  PRIMITIVE_KINDS,
  refinePrimitive,
  rmsFrom,
  type PrimitiveKind,
  type Sample,
} from './machined/regression';
import { centroidOf } from './machined/survey';

/** The triangles of the patches to start from: a face of a CAD export has few, and it takes hundreds to see through noise. */
const SEEDS = [10, 40, 300];
const MOST_TRIANGLES = 20_000;
/** Shares of the diagonal: the rounding of an STL file, and the roughness beyond which a region does not grow. */
const [EXACT, ROUGHEST] = [1e-6, 2e-3];
/** Cosines of the sharpest bend that a starting patch crosses, and of a triangle's tilt from its primitive. */
const [BEND, TILT] = [cosineOf(40), cosineOf(25)];
/** Neighbours whose areas differ by less than this logarithm are alike. */
const ALIKE = 0.4;
/** Each kind must do this much better than the simpler one before it. */
const OCCAM = 1.5;

/** The primitive that covers the most area for its error. Undefined where the mesh suggests none of these kinds. */
export function featureAt(
  mesh: Mesh,
  twins: Int32Array,
  triangle: number,
  kinds: readonly PrimitiveKind[] = PRIMITIVE_KINDS,
): Primitive | undefined {
  const size = diagonalOf(boundsOf(mesh.positions));
  const scratch = new Float64Array(3);
  const areaOf = (t: number): number => areaVector(mesh, t, scratch) / 2;
  const spread = (most: number, admits: (to: number, from: number) => boolean): number[] => {
    const region = new Set([triangle]);
    for (const from of region) {
      for (let h = 3 * from; h < 3 * from + 3 && region.size < most; h++) {
        const to = triangleOf(twins[h]);
        if (twins[h] >= 0 && !region.has(to) && admits(to, from)) region.add(to);
      }
    }
    return [...region];
  };
  const cornersIn = (t: number): number[] => [
    mesh.triangles[3 * t],
    mesh.triangles[3 * t + 1],
    mesh.triangles[3 * t + 2],
  ];
  const sampleOf = (region: number[]): Sample => {
    const few = thinned(region, 400);
    return {
      points: flattenPoints(
        [...new Set(few.flatMap(cornersIn))].map((vertex) => pointAt(mesh.positions, vertex)),
      ),
      centres: few.map((t) => centroidOf(mesh, t)),
      normals: few.map((t) => triangleNormal(mesh, t)),
      areas: few.map(areaOf),
    };
  };

  const grown = (
    kind: PrimitiveKind,
    seed: number[],
  ): { primitive: Primitive; score: number } | undefined => {
    let [region, sample] = [seed, sampleOf(seed)];
    let primitive = fitPrimitive(kind, sample);
    for (let round = 0; primitive && round < 5; round++) {
      const field = distanceField(primitive);
      const band = Math.min(ROUGHEST * size, 3.5 * rmsFrom(primitive, sample.points) + EXACT * size);
      const liesOn = (t: number): boolean =>
        cornersIn(t).every((vertex) => Math.abs(field(...pointAt(mesh.positions, vertex))) <= band) &&
        Math.abs(dot(normalAt(field, centroidOf(mesh, t)), triangleNormal(mesh, t))) > TILT;
      const before = region.length;
      region = spread(MOST_TRIANGLES, liesOn);
      sample = sampleOf(region);
      primitive = refinePrimitive(primitive, sample.points);
      if (Math.abs(region.length - before) <= before / 50) break;
    }
    // A few points lie on some surface of any kind, and say nothing.
    const count = sample.points.length / 3;
    const spare = count - freedomOf(kind);
    if (!primitive || spare < (kind === 'plane' ? 1 : 5)) return undefined;
    if (primitive.kind !== 'plane' && primitive.radius > 100 * size) return undefined;
    const [area, rank] = [sum(region.map(areaOf)), PRIMITIVE_KINDS.indexOf(kind)];
    const error = (rmsFrom(primitive, sample.points) * Math.sqrt(count / spare)) / size;
    if (error > EXACT) return { primitive, score: area / error / OCCAM ** rank };
    // Two rings of vertices lie on a sphere as exactly as on their cone. The triangles between them tell which it is.
    const sag = rmsFrom(primitive, flattenPoints(sample.centres)) / size;
    return { primitive, score: (area / EXACT) * (1 - sag - 10 * EXACT * rank) };
  };

  const isGentle = (to: number, from: number): boolean =>
    dot(triangleNormal(mesh, to), triangleNormal(mesh, from)) > BEND;
  // Where two faces of a CAD export are tangent, only the sizes of their triangles tell them apart.
  const isAlike = (to: number, from: number): boolean =>
    isGentle(to, from) && Math.abs(Math.log(areaOf(to) / areaOf(from))) < ALIKE;
  const seeds = [isGentle, isAlike].flatMap((admits) => {
    const widest = spread(Math.max(...SEEDS), admits);
    return SEEDS.map((count) => widest.slice(0, count));
  });
  const distinct = [...new Map(seeds.map((seed) => [seed.join(), seed])).values()];
  const found = kinds.flatMap((kind) =>
    (kind === 'plane' ? [[triangle], ...distinct] : distinct).flatMap((seed) => grown(kind, seed) ?? []),
  );
  return found.sort((a, b) => b.score - a.score).at(0)?.primitive;
}
