// The manual's table for machined parts: each STL, against the STEP file of the same name if there is one.
import { existsSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { openPath } from '../electron/files/read';
import type { Body } from '../shared/brep/body';
import { boundsOf, diagonalOf } from '../shared/core/bounds';
import { angleBetween, distance, flattenPoints, pointAt } from '../shared/core/vector';
import { formatCount } from '../shared/core/words';
import { fitScan } from '../shared/fit/fit';
import { samplesOf } from '../shared/fit/machined/edges';
import { faceKind } from '../shared/fit/machined/inventory';
import { tubeOf } from '../shared/fit/machined/regression';
import { glanceAt } from '../shared/fit/machined/survey';
import { FACE_KINDS } from '../shared/fit/options';
import { scanOf } from '../shared/formats/contents';
import { buildBvh } from '../shared/mesh/bvh';
import { halfedgeMesh, triangleOf, type HalfedgeMesh } from '../shared/mesh/halfedges';
import { triangleCount, triangleNormal, type Mesh } from '../shared/mesh/mesh';
import { nearestFinder } from '../shared/mesh/nearest';

/** In millimetres: the radii of a design's cylinders and spheres, and of the tubes of its tori. */
function designRadii(path: string): number[] {
  const text = readFileSync(path, 'latin1').replace(/\s/g, '');
  const unit = /'INCH'/i.test(text) ? 25.4 : /\.MILLI\.,\.METRE\./.test(text) ? 1 : 1000;
  const rounds = text.matchAll(
    /(?:CYLINDRICAL|SPHERICAL|TOROIDAL)_SURFACE\([^;]*,([-+.\dE]+)(?:,\.[TF]\.)?\);/g,
  );
  return Array.from(rounds, ([, radius]) => unit * Number(radius));
}

/** For a mesh exported from CAD, the share of its sharp edges that the body has too. A scan has none. */
function keptShare(scan: Mesh, body: Body): string {
  const mesh = halfedgeMesh(scan);
  return glanceAt(mesh).exported ? `${(100 * sharpEdgesKept(mesh, body)).toFixed(1)}%` : '';
}

/** Of the edges of a mesh that bend by over 40°, the share by length that ends within 0.1% of the diagonal of sharp edges. */
export function sharpEdgesKept(mesh: HalfedgeMesh, { edges }: Body): number {
  const reach = 1e-3 * diagonalOf(boundsOf(mesh.positions));
  const points = edges.flatMap(({ curve, sharp }) => {
    const steps = Math.ceil((8 * diagonalOf(boundsOf(curve.points))) / reach);
    return sharp ? samplesOf(curve, steps).points : [];
  });
  const cloud = { positions: flattenPoints(points), triangles: new Uint32Array() };
  const nearest = points.length > 0 && nearestFinder(buildBvh(cloud), cloud);
  let [kept, whole] = [0, 0];
  mesh.twins.forEach((twin, h) => {
    if (twin < h) return;
    const [a, b] = [h, twin].map((side) => triangleNormal(mesh, triangleOf(side)));
    if (!(angleBetween(a, b) > (40 * Math.PI) / 180)) return;
    const [from, to] = [h, twin].map((side) => pointAt(mesh.positions, mesh.triangles[side]));
    whole += distance(from, to);
    if (nearest && [from, to].every((end) => nearest(end).distance < reach)) kept += distance(from, to);
  });
  return whole > 0 ? kept / whole : 1;
}

/** The headings, and then a row for each part. Lengths are in percent of the diagonal. */
export function* partRows(paths: string[]): Generator<string[]> {
  const headings = [
    'Part',
    'Triangles',
    'Planes',
    'Cylinders',
    'Cones',
    'Spheres',
    'Tori',
    'Splines',
    'Worst radius',
    'p99',
    'Bulge',
    'Sharp edges',
    'Sound',
  ];
  yield* [headings, headings.map(() => '---')];
  for (const path of paths) {
    const scan = scanOf(openPath(path));
    const { faces, body, deviation, bulge, sound } = fitScan(scan);
    const percent = 100 / diagonalOf(boundsOf(scan.positions));
    const found = faces.flatMap(({ primitive }) =>
      !primitive || primitive.kind === 'plane' || primitive.kind === 'cone' ? [] : tubeOf(primitive),
    );
    const design = path.replace(/\.\w+$/, '.step');
    const errors = (existsSync(design) ? designRadii(design) : []).map((radius) =>
      Math.min(1, ...found.map((own) => Math.abs(own / radius - 1))),
    );
    yield [
      basename(path),
      formatCount(triangleCount(scan)),
      ...FACE_KINDS.map((kind) => `${faces.filter((face) => faceKind(face) === kind).length || ''}`),
      errors.length > 0 ? `${(100 * Math.max(...errors)).toFixed(3)}%` : '',
      (percent * deviation.summary.p99).toFixed(3),
      (percent * bulge.max).toFixed(2),
      keptShare(scan, body),
      sound ? 'yes' : 'no',
    ];
  }
}
