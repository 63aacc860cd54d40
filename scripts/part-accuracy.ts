// The manual's table for machined parts: each STL, against the STEP file of the same name if there is one.
import { existsSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { openPath } from '../electron/files/read';
import { boundsOf, diagonalOf } from '../shared/core/bounds';
import { formatCount } from '../shared/core/words';
import { fitScan } from '../shared/fit/fit';
import { faceKind } from '../shared/fit/machined/inventory';
import { tubeOf } from '../shared/fit/machined/regression';
import { FACE_KINDS } from '../shared/fit/options';
import { scanOf } from '../shared/formats/contents';
import { triangleCount } from '../shared/mesh/mesh';

/** In millimetres: the radii of a design's cylinders and spheres, and of the tubes of its tori. */
function designRadii(path: string): number[] {
  const text = readFileSync(path, 'latin1').replace(/\s/g, '');
  const unit = /'INCH'/i.test(text) ? 25.4 : /\.MILLI\.,\.METRE\./.test(text) ? 1 : 1000;
  const rounds = text.matchAll(
    /(?:CYLINDRICAL|SPHERICAL|TOROIDAL)_SURFACE\([^;]*,([-+.\dE]+)(?:,\.[TF]\.)?\);/g,
  );
  return Array.from(rounds, ([, radius]) => unit * Number(radius));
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
    'Sound',
  ];
  yield* [headings, headings.map(() => '---')];
  for (const path of paths) {
    const scan = scanOf(openPath(path));
    const { faces, deviation, bulge, sound } = fitScan(scan);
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
      sound ? 'yes' : 'no',
    ];
  }
}
