import { KnotworkError, type Warn } from '../../core/errors';
import { checkLimit } from '../../core/limits';
import type { Contents, SourceFile } from '../format';
import { MeshBuilder } from '../mesh-builder';
import { LINE_FEED, RETURN } from '../text/ascii';
import { cutShort, quoted, SURPLUS_WARNING } from '../text/errors';
import { binaryValues, openHeader, readWrapped, textValues, type Values } from '../values';
import { readHeader, type Element, type Property } from './header';

/** The properties of a vertex that are read: its position and, in a cloud, its normal. */
const SLOTS = ['x', 'y', 'z', 'nx', 'ny', 'nz'];

/** Vertices, faces and triangle strips. Other elements and properties are passed over. */
export function readPly({ bytes }: SourceFile, warn: Warn): Contents {
  const { scanner, rest } = openHeader(bytes);
  const { encoding, elements } = readHeader(scanner);
  if (encoding !== 'ascii')
    return readElements(elements, binaryValues(rest(), encoding === 'binary_little_endian'), true, warn);
  const start = scanner.position;
  return readWrapped((wrapping, note) => {
    scanner.position = start;
    return readElements(elements, textValues(scanner, wrapping), false, note);
  }, warn);
}

function readElements(elements: Element[], values: Values, isBinary: boolean, warn: Warn): Contents {
  const isCloud = !elements.some(({ name, count }) => holdsFaces(name) && count > 0);
  const builder = new MeshBuilder();
  for (const element of elements) {
    if (element.count === 0 || element.properties.length === 0) continue;
    const readRecord = recordReader(element, values, builder, isCloud);
    for (let i = 0; i < element.count; i++) {
      if (!values.nextRecord()) throw cutShort(i, element.count, `${quoted(element.name)} records`);
      readRecord();
    }
  }
  // Some programs end binary data with a line break.
  while (isBinary && values.nextRecord() && [0, LINE_FEED, RETURN].includes(values.read('u1')));
  if (values.nextRecord()) warn(SURPLUS_WARNING);
  return builder.finish(warn);
}

const holdsFaces = (name: string): boolean => name === 'face' || name === 'tristrips';

function recordReader(element: Element, values: Values, builder: MeshBuilder, isCloud: boolean): () => void {
  const { name, count, properties } = element;
  if (name === 'vertex') {
    checkLimit('points', count);
    return vertexReader(properties, values, builder, isCloud ? SLOTS : SLOTS.slice(0, 3));
  }
  if (!holdsFaces(name)) {
    return () => properties.forEach((property) => skip(property, values));
  }
  checkLimit('triangles', count);
  const lists = properties.filter(({ lengthType }) => lengthType);
  const indices = lists.find((list) => list.name.startsWith('vertex_ind')) ?? lists[0];
  if (!indices) throw new KnotworkError('format', 'The header gives its faces no list of vertices.');
  const readList =
    name === 'face' ? faceReader(indices, values, builder) : stripReader(indices, values, builder);
  return () => {
    for (const property of properties) {
      if (property === indices) readList();
      else skip(property, values);
    }
  };
}

function vertexReader(
  properties: Property[],
  values: Values,
  builder: MeshBuilder,
  slots: string[],
): () => void {
  const axes = properties.map(({ name, lengthType }) =>
    lengthType ? -1 : slots.indexOf(name.replace('normal_', 'n')),
  );
  if (![0, 1, 2].every((axis) => axes.includes(axis))) {
    throw new KnotworkError('format', 'The header does not give its vertices the properties x, y and z.');
  }
  const hasNormals = [3, 4, 5].every((axis) => axes.includes(axis));
  const point = new Float64Array(6);
  return () => {
    for (let p = 0; p < properties.length; p++) {
      if (axes[p] >= 0) point[axes[p]] = values.read(properties[p].type);
      else skip(properties[p], values);
    }
    builder.addVertex(point[0], point[1], point[2]);
    if (hasNormals) builder.setNormal(builder.vertexCount - 1, point[3], point[4], point[5]);
  };
}

function faceReader(list: Property, values: Values, builder: MeshBuilder): () => void {
  const corners: number[] = [];
  return () => {
    const count = lengthOf(list, values);
    checkLimit('corners', count);
    for (let k = 0; k < count; k++) corners[k] = values.read(list.type);
    builder.addFace(corners, count);
  };
}

/** An index of −1 starts another strip. */
function stripReader(list: Property, values: Values, builder: MeshBuilder): () => void {
  return () => {
    const strip: number[] = [];
    for (let left = lengthOf(list, values); left > 0; left--) {
      const vertex = values.read(list.type);
      if (vertex === -1) builder.addStrip(strip.splice(0));
      else strip.push(vertex);
    }
    builder.addStrip(strip);
  };
}

function skip(property: Property, values: Values): void {
  for (let left = lengthOf(property, values); left > 0; left--) values.skip(property.type);
}

function lengthOf({ lengthType }: Property, values: Values): number {
  const length = lengthType ? values.read(lengthType) : 1;
  if (Number.isInteger(length) && length >= 0) return length;
  throw values.error(`A list cannot have ${length} entries. Check the counts in the header.`);
}
