// The benchmark's inputs, each made when first asked for and then kept.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { writeFiles } from '../../electron/files/write';
import { bracket } from '../../scripts/examples/bracket';
import { blended, rod } from '../../scripts/examples/implicit';
import { molarCrown } from '../../scripts/examples/molar';
import { vertebra } from '../../scripts/examples/vertebra';
import { seededRandom } from '../../shared/core/random';
import { countUpTo } from '../../shared/core/statistics';
import { lerp, pointAt, type Vec3 } from '../../shared/core/vector';
import { writeAny } from '../../shared/formats/table';
import { TextWriter } from '../../shared/formats/text/writer';
import { meshLevelSet } from '../../shared/mesh/level-set';
import { areaVector, sweptAreas, triangleCount, triangleNormal } from '../../shared/mesh/mesh';
import { turnedAway } from '../support/comparing';
import { scanned } from '../support/parts';

const CACHE = fileURLToPath(new URL('../../node_modules/.cache/bench', import.meta.url));

/** Inputs are kept under a hash of the code that makes them. Scratch files are removed after a run. */
const recipe = [
  './inputs.ts',
  ...['molar', 'vertebra', 'bracket'].map((name) => `../../scripts/examples/${name}.ts`),
].reduce((hash, path) => hash.update(readFileSync(new URL(path, import.meta.url))), createHash('sha256'));
export const FOLDER = {
  inputs: join(CACHE, recipe.digest('hex').slice(0, 8)),
  scratch: join(CACHE, `run-${process.pid}`),
};

function kept(name, make) {
  const path = join(FOLDER.inputs, name);
  if (!existsSync(path)) {
    console.error(`Making ${name}…`);
    mkdirSync(FOLDER.inputs, { recursive: true });
    writeFiles([{ path, chunks: make() }]);
  }
  return path;
}

export const millionFranke = () => kept('franke-708.stl', () => binaryStl(frankeScan(708)));
export const millionFrankeText = () => kept('franke-708-text.stl', () => textStl(frankeScan(708)));
export const tenMillionFranke = () => kept('franke-2237.stl', () => binaryStl(frankeScan(2237)));
export const millionCrown = () => kept('crown.stl', () => binaryStl(molarCrown(1_000_000)));
export const millionCrownElsewhere = () =>
  kept('crown-elsewhere.stl', () => binaryStl(turnedAway(molarCrown(1_000_000, 37), 1)));

export const bone = () => kept('bone.stl', () => binaryStl(vertebra(12_000)));
export const millionBone = () => kept('bone-million.stl', () => binaryStl(vertebra(10_000, 3)));
export const tenthBone = () => kept('bone-tenth.stl', () => binaryStl(vertebra(4000, 2)));
export const bracketExport = () => kept('bracket.stl', () => binaryStl(bracket(4)));
export const fineBracketExport = () => kept('bracket-fine.stl', () => binaryStl(bracket(1.1)));
export const bracketScan = () => kept('bracket-scan.stl', () => binaryStl(scanned(bracket(3), 172)));
export const fineBracketScan = () => kept('bracket-scan-fine.stl', () => binaryStl(scanned(bracket(3), 543)));

/** The vertices of a finer mesh of the bone, with no normals. */
export const millionCloud = () =>
  kept('bone-cloud.xyz', () => {
    const { positions } = vertebra(19_500, 3);
    const out = new TextWriter();
    for (let i = 0; i < positions.length; i += 3)
      out.line([...positions.subarray(i, i + 3)].map((x) => x.toFixed(4)).join(' '));
    return out.finish();
  });

export const handCloud = () => kept('hand.pwn', () => pointsOnHand(52_400));
export const fineHandCloud = () => kept('hand-fine.pwn', () => pointsOnHand(524_000));

/** Points with normals, at random on a hand that is 240 long. */
function pointsOnHand(count) {
  const fingers = [-33, -11, 11, 33].flatMap((x, i) => {
    const long = [62, 80, 88, 78][i];
    const knuckle: Vec3 = [1.35 * x, 85 + 0.55 * long, 8];
    return [
      rod([0.35 * x, 0, 0], [x, 80, 0], 14),
      rod([x, 80, 0], knuckle, 9),
      rod(knuckle, [1.6 * x, 85 + long, 24], 8),
    ];
  });
  const thumb = [rod([10, 5, 2], [52, 42, 16], 14), rod([52, 42, 16], [76, 72, 30], 10)];
  const rods = blended(5, rod([0, -40, 0], [0, 0, 0], 22), ...fingers, ...thumb);
  // Straight rods would be taken for the cylinders of a machined part.
  const field = ([x, y, z]: Vec3) =>
    rods([x + 2 * Math.sin(y / 15), y, z + 3 * Math.sin(y / 19 + x / 25)]) +
    0.8 * Math.sin(y / 6 + z / 9) * Math.cos(x / 8);
  const mesh = meshLevelSet(field, [-72, -68, -32], [96, 188, 50], 1.5);
  const [swept, random, out] = [sweptAreas(mesh), seededRandom(1), new TextWriter()];
  for (let i = 0; i < count; i++) {
    const t = countUpTo(swept, random() * swept.at(-1));
    const [a, b, c] = pointAt(mesh.triangles, t).map((corner) => pointAt(mesh.positions, corner));
    const point = lerp(a, lerp(b, c, random()), Math.sqrt(random()));
    out.line([...point, ...triangleNormal(mesh, t)].map((x) => x.toFixed(4)).join(' '));
  }
  return out.finish();
}

/** Unevenly spaced points of a torus knot, as raw doubles. */
export const knotPoints = () =>
  kept('knot.f64', () => {
    const random = seededRandom(2);
    const points = Array.from({ length: 100_000 }, (_, i) => {
      const t = (2 * Math.PI * (i + 0.6 * random())) / 100_000;
      const radius = 6 + 3 * Math.cos(7 * t);
      return [radius * Math.cos(2 * t), radius * Math.sin(2 * t), 3 * Math.sin(7 * t)];
    });
    return [new Uint8Array(Float64Array.from(points.flat()).buffer)];
  });

/** Franke's (1979) test function, on the unit square. */
function franke(u, v) {
  const [x, y] = [9 * u, 9 * v];
  const bump = (a, b, width) => Math.exp(-((x - a) ** 2 + (y - b) ** 2) / width);
  const slope = Math.exp(-((x + 1) ** 2) / 49 - (y + 1) / 10);
  return 0.75 * (bump(2, 2, 4) + slope) + 0.5 * bump(7, 3, 4) - 0.2 * bump(4, 7, 1);
}

/** A grid of side × side vertices, 100 wide and about 36 high, with the inner ones shaken. */
function frankeScan(side) {
  const random = seededRandom(1);
  const positions = new Float64Array(3 * side * side);
  const triangles = new Uint32Array(6 * (side - 1) ** 2);
  for (let i = 0, cell = 0; i < side; i++) {
    for (let j = 0; j < side; j++) {
      const shake = i % (side - 1) && j % (side - 1) ? 0.6 / side : 0;
      const [u, v] = [i, j].map((k) => k / (side - 1) + shake * (random() - 0.5));
      const at = i * side + j;
      positions.set([100 * u, 100 * v, 30 * franke(u, v)], 3 * at);
      if (i > 0 && j > 0)
        triangles.set([at - side - 1, at - 1, at, at - side - 1, at, at - side], 6 * cell++);
    }
  }
  return { positions, triangles };
}

const binaryStl = (mesh) =>
  writeAny('scan.stl', { units: 'mm', parts: [{ name: 'scan', mesh }] }).files[0].chunks;

/** Laid out as CAD programs do, with seven digits and an exponent. */
function textStl(mesh) {
  const triple = (values) =>
    [...values].map((x) => x.toExponential(6).replace(/(?<=e.)\d$/, '0$&')).join(' ');
  const out = new TextWriter().line('solid scan');
  const normal = new Float64Array(3);
  for (let t = 0; t < triangleCount(mesh); t++) {
    const size = areaVector(mesh, t, normal);
    out.line(`  facet normal ${triple(normal.map((x) => x / size))}`).line('    outer loop');
    for (const vertex of mesh.triangles.subarray(3 * t, 3 * t + 3)) {
      out.line(`      vertex ${triple(mesh.positions.subarray(3 * vertex, 3 * vertex + 3))}`);
    }
    out.line('    endloop').line('  endfacet');
  }
  return out.line('endsolid scan').finish();
}
