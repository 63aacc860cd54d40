import { KnotworkError, type Warn } from '../../core/errors';
import { checkLimit } from '../../core/limits';
import { pointAt } from '../../core/vector';
import { formatCount, plural } from '../../core/words';
import type { Contents, SourceFile } from '../format';
import { MeshBuilder } from '../mesh-builder';
import { parseDecimal } from '../text/numbers';
import { Scanner } from '../text/scanner';

/** The statements of the format that add nothing to a mesh's shape, commonest first. */
const PASSED_OVER = (
  'vn vt p g s o usemtl mtllib vp vc mg cstype deg bmat step curv2 parm trim hole scrv sp end con bevel ' +
  'c_interp d_interp lod maplib usemap shadow_obj trace_obj ctech stech'
).split(' ');

/** All the objects of a file as one mesh, or as a cloud if it has no faces. Its MTL file is never opened. */
export function readObj({ bytes }: SourceFile, warn: Warn): Contents {
  const scanner = new Scanner(bytes);
  const builder = new MeshBuilder();
  const corners: number[] = [];
  const onLines: number[] = [];
  const highest = { index: -1, position: 0 };
  let faces = 0;
  let lines = 0;
  let freeForms = 0;
  let strays = 0;
  let firstStray = 0;

  const index = (): number => {
    const written = scanner.integer();
    const vertex = written < 0 ? builder.vertexCount + written : written - 1;
    if (vertex < 0) throw scanner.error(`There is no vertex ${written}.`);
    if (vertex > highest.index) [highest.index, highest.position] = [vertex, scanner.position];
    return vertex;
  };

  for (; scanner.hasWord(); scanner.skipLine()) {
    if (scanner.accept('v')) builder.addVertex(scanner.number(), scanner.number(), scanner.number());
    else if (scanner.accept('f') || scanner.accept('fo')) {
      let count = 0;
      for (; scanner.hasWordOnLine(); checkLimit('corners', count)) corners[count++] = index();
      builder.addFace(corners, count);
      faces++;
    } else if (scanner.accept('l')) {
      while (scanner.hasWordOnLine()) checkLimit('points', onLines.push(index()));
      lines++;
    } else if (scanner.accept('surf') || scanner.accept('curv')) freeForms++;
    else if (!PASSED_OVER.some((keyword) => scanner.accept(keyword)) && strays++ === 0)
      firstStray = scanner.position;
  }

  if (highest.index >= builder.vertexCount) {
    const sentence = `There is no vertex ${highest.index + 1}: the file has ${formatCount(builder.vertexCount)}.`;
    throw scanner.error(sentence, highest.position);
  }
  if (freeForms > 0 && faces === 0) {
    throw new KnotworkError(
      'format',
      'It holds free-form geometry and no faces. Export it as a polygon mesh.',
    );
  }
  if (freeForms > 0) warn(`Left out ${plural(freeForms, 'free-form object')}: only faces are read.`);
  if (strays > 0) {
    // A vertex that lost its keyword shifts every index after it.
    const others = strays > 1 ? `, with ${formatCount(strays - 1)} more like it` : '';
    warn(scanner.error(`This is not OBJ, and was left out${others}. Check the shape.`, firstStray).message);
  }
  if (lines > 0 && faces > 0) warn(`Left out ${plural(lines, 'polyline')}: only faces are read.`);
  if (faces === 0) readCloudNormals(scanner, builder);
  return builder.finish(warn, faces > 0 ? onLines : []);
}

/** With no faces to pair them, normals belong to the points only if there is one for each. */
function readCloudNormals(scanner: Scanner, builder: MeshBuilder): void {
  const normals: number[] = [];
  for (scanner.position = 0; scanner.hasWord(); scanner.skipLine()) {
    if (scanner.accept('vn')) for (let c = 0; c < 3; c++) normals.push(parseDecimal(scanner.word()));
  }
  if (normals.length !== 3 * builder.vertexCount) return;
  for (let i = 0; i < builder.vertexCount; i++) builder.setNormal(i, ...pointAt(normals, i));
}
