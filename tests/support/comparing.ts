// Pairs of scans that differ in a known way.
import { molarCrown } from '../../scripts/examples/molar';
import { seededRandom } from '../../shared/core/random';
import { compose, reflection, rotation, translation } from '../../shared/core/transform';
import { distance, listPoints } from '../../shared/core/vector';
import { vertexNormals } from '../../shared/mesh/mesh';
import { mapMesh } from '../../shared/mesh/transform';
import { withScanTools } from './scan-tools';
import { sizeOf } from './scans';
import { stlFile } from './uploads';

/** Any turn, and a move of about `size`. */
export function randomMotion(seed, size) {
  const random = seededRandom(seed);
  const vector = (reach) => [0, 1, 2].map(() => reach * (2 * random() - 1));
  return compose(translation(vector(size)), rotation(vector(1), 60 + 240 * random()));
}

export const turnedAway = (mesh, seed) => mapMesh(randomMotion(seed, sizeOf(mesh)), mesh);

/** With a dent of this depth around its highest point. */
export function worn(mesh, depth) {
  const [points, normals, reach] = [listPoints(mesh.positions), vertexNormals(mesh), 0.1 * sizeOf(mesh)];
  const top = points.reduce((a, b) => (b[2] > a[2] ? b : a));
  const dent = points.map((point) => depth * Math.max(0, 1 - (distance(point, top) / reach) ** 2) ** 2);
  return { ...mesh, positions: mesh.positions.map((x, i) => x - dent[Math.floor(i / 3)] * normals[i]) };
}

/** Opens a left molar and mirrors it, then compares a right one with that, which is worn by 0.3 and lies elsewhere. */
export async function compareCrowns(app, triangles) {
  const mirror = reflection({ point: [0, 0, 0], normal: [1, 0, 0] });
  await app.open(stlFile('left.stl', mapMesh(mirror, molarCrown(triangles))));
  await app.press('Shift+M');
  await withScanTools(app).push('Mirror');
  await app.press('Escape');
  await app.import(stlFile('right.stl', turnedAway(worn(molarCrown(triangles), 0.3), 3)));
  await app.run('Compare with a scan or a model');
  await app.settle();
}
