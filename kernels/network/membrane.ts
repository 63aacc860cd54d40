// What relaxing needs to know of a scaffold, under any layout. shared/fit/network/map.ts documents the arrays.
import { EditableMesh, nextHalfedge, previousHalfedge, triangleOf } from '../editable-mesh';
import { Bytes, Doubles, doubles, Ints, ints } from '../heap';
import { square } from '../memory';
import { PINNED, SLIDING } from './atlas';
import { STRAIGHT } from './layout';

/** The length that counts as much as a radian between two normals. It gives tight bends more of the domain. */
const BEND = 0.01;

/**
 * What is added to a mean-value weight along a rim, whose tangents are about 1. It keeps the rim spaced by length, where a
 * conformal map would crowd a tongue of the scan into a point. On three raggedly cut bones it cut the worst gap by 30 to 70%.
 */
const RIM_TENSION = 10.0;

/** Writes the arrays from `freedom` on. */
export function weighMembrane(
  mesh: EditableMesh,
  normals: Doubles,
  sharp: Bytes,
  sectors: Bytes,
  freedom: Bytes,
  areas: Doubles,
  starts: Ints,
  columns: Ints,
  values: Doubles,
): void {
  const twins = mesh.twins;
  const nearCrease = ints(freedom.length);
  for (let h = 0; h < twins.length; h++) {
    if (!sharp[h]) continue;
    const vertex = mesh.triangles[h];
    if (freedom[vertex] !== PINNED) freedom[vertex] = <u8>(sectors[h] === STRAIGHT ? SLIDING : PINNED);
    if (twins[h] < 0) continue;
    for (let g = mesh.leaving[vertex]; g >= 0; g = mesh.nextInFan(g))
      nearCrease[vertex] = nearCrease[mesh.tip(g)] = 1;
  }
  const lengths = doubles(twins.length);
  for (let h = 0; h < twins.length; h++) {
    const a = mesh.triangles[h];
    const b = mesh.head(h);
    let turn = 0.0;
    for (let c = 0; c < 3; c++) turn += square(normals[3 * a + c] - normals[3 * b + c]);
    const bend = nearCrease[a] || nearCrease[b] ? 0.0 : square(BEND) * turn;
    lengths[h] = sqrt(1e-12 + mesh.squaredBetween(a, b) + bend);
  }
  /** The tangent of half the angle at each corner, by the half-angle formula. */
  const tangents = doubles(twins.length);
  for (let h = 0; h < twins.length; h++) {
    const half = (lengths[nextHalfedge(h)] + lengths[h] + lengths[previousHalfedge(h)]) / 2;
    const x = max(half - lengths[nextHalfedge(h)], 1e-3 * half);
    const y = max(half - lengths[h], 1e-3 * half);
    const z = max(half - lengths[previousHalfedge(h)], 1e-3 * half);
    areas[triangleOf(h)] = sqrt(half * x * y * z);
    tangents[h] = sqrt((y * z) / (half * x));
  }

  for (let vertex = 0, count = 0; vertex < freedom.length; starts[++vertex] = count) {
    for (let h = mesh.leaving[vertex]; h >= 0; h = mesh.nextInFan(h)) {
      columns[count] = mesh.head(h);
      values[count++] =
        twins[h] < 0
          ? tangents[h] / lengths[h] + tensionOf(mesh, h)
          : (tangents[h] + tangents[nextHalfedge(twins[h])]) / lengths[h];
      const previous = previousHalfedge(h);
      if (twins[previous] >= 0) continue;
      columns[count] = mesh.tip(h);
      values[count++] = tangents[h] / lengths[previous] + tensionOf(mesh, previous);
    }
  }
}

function tensionOf(mesh: EditableMesh, h: i32): f64 {
  return RIM_TENSION / sqrt(1e-12 + mesh.squaredBetween(mesh.triangles[h], mesh.head(h)));
}
