// Meshes with known sizes, for aligning, cropping and measuring.
import { meshWalls } from '../../scripts/examples/bracket';
import { gridScan, joinedMeshes, potato } from './scans';

const { sin, cos, PI } = Math;

/** Twelve triangles, from the origin. */
export const boxMesh = (x, y, z) =>
  meshWalls(
    [
      {
        core: [
          [0, 0],
          [x, 0],
          [x, y],
          [0, y],
        ],
        profile: [
          [0, 0],
          [0, z],
        ],
      },
    ],
    90,
  );

/** A profile of radii and heights, turned about z. */
export const turnedMesh = (profile, step = 5) => meshWalls([{ core: [[0, 0]], profile }], step);

/** A stump, open at z = 240 and domed at z = 0, slightly oval. Its radius at the top is about 55. */
export const limbScan = (around = 48, along = 44) =>
  gridScan(around, along, (u, v) => {
    const z = 240 * (1 - cos((PI * v) / 2));
    const radius = (35 + z / 12) * Math.sqrt(1 - Math.max(0, 1 - z / 35) ** 2);
    return [1.05 * radius * cos(2 * PI * u), 0.95 * radius * sin(2 * PI * u), z];
  });

/** A pebble that stands on a table at z = 0, as two sheets. */
export const tableScan = () =>
  joinedMeshes(
    gridScan(30, 30, (u, v) => [200 * u - 100, 160 * v - 80, 0]),
    gridScan(32, 20, (u, v) => potato(u, v).map((x, c) => 30 * x + (c === 2 ? 49 : 0))),
  );
