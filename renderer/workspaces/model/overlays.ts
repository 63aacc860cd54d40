// Lines that show how a curve turns and which way a surface faces.
import { diagonalOf } from '../../../shared/core/bounds';
import { robustLimit } from '../../../shared/spline/curvature';
import { addScaled, flattenPoints, length, pointAt, type Vec3 } from '../../../shared/core/vector';
import { vertexCount, vertexNormals, type Mesh, type ShadedMesh } from '../../../shared/mesh/mesh';
import { frameAt, frameField } from '../../../shared/construct/frames';
import type { Ring } from '../../../shared/construct/rings';
import { DEFAULT_SWEEP, type SweptMesh } from '../../../shared/construct/sweep';
import type { Track } from '../../../shared/construct/track';
import { memoized } from '../../inspect/derived';
import { cachedBounds } from '../../viewport/extent';

const FRAMES = 48;
const TEETH = 160;
const NORMALS = 1500;

/** About `count` places along a track, the same number on each piece. */
function placesOf({ pieces }: Track, count: number): number[] {
  const gaps = pieces <= count ? pieces * Math.round(count / pieces) : count;
  return pieces > 0 ? Array.from({ length: gaps + 1 }, (_, k) => (k * pieces) / gaps) : [];
}

type Frame = Pick<Ring, 'origin' | 'tangent' | 'normal' | 'binormal'>;

/** The segments of T, of N and of B. */
function frameLines(frames: Frame[], size: number): Float64Array[] {
  return (['tangent', 'normal', 'binormal'] as const).map((key) =>
    flattenPoints(frames.flatMap((frame) => [frame.origin, addScaled(frame.origin, frame[key], size / 18)])),
  );
}

export const curveFrames = memoized((track: Track) => {
  if (track.pieces === 0) return [];
  const field = frameField(track, DEFAULT_SWEEP);
  const stations = placesOf(track, FRAMES).map((place) => field.at(place));
  return frameLines(
    stations.map((station) => ({ ...station, origin: station.point, ...frameAt(station) })),
    track.size,
  );
});

/** Both end rings are shown, so that a seam that is not closed can be seen. */
export const sweepFrames = memoized(({ rings, mesh }: SweptMesh) => {
  const stride = Math.ceil(rings.length / FRAMES);
  return frameLines(
    rings.filter((_, i) => i % stride === 0 || i === rings.length - 1),
    diagonalOf(cachedBounds(mesh.positions)),
  );
});

/** Teeth as long as the curvature, away from the bend, and the line through their tips. The longest few are cut short. */
export const comb = memoized((track: Track): Float64Array => {
  const samples = placesOf(track, TEETH).map((place) => track.at(place));
  const usual = Math.max(robustLimit(samples.map(({ bend }) => length(bend))), 1 / track.size);
  const tips = samples.map(({ point, bend }) =>
    addScaled(point, bend, (-0.1 * track.size) / Math.max(usual, length(bend) / 2)),
  );
  return flattenPoints(
    samples.flatMap(({ point }, i): Vec3[] => [point, tips[i], tips[Math.max(0, i - 1)], tips[i]]),
  );
});

export const normalLines = memoized((mesh: Mesh | ShadedMesh): Float64Array => {
  const normals = mesh.normals ?? vertexNormals(mesh);
  const size = diagonalOf(cachedBounds(mesh.positions)) / 40;
  const count = vertexCount(mesh);
  // Steps of the golden ratio never fall in step with the rows of a grid.
  const chosen = Array.from({ length: Math.min(count, NORMALS) }, (_, i) =>
    count <= NORMALS ? i : Math.floor(count * ((i * 0.618033988749895) % 1)),
  );
  return flattenPoints(
    chosen.flatMap((i) => [
      pointAt(mesh.positions, i),
      addScaled(pointAt(mesh.positions, i), pointAt(normals, i), size),
    ]),
  );
});
