import type { Warn } from '../core/errors';
import type { Units } from '../core/units';
import type { Pair } from '../core/vector';
import type { KnotDocument } from '../document/document';
import type { Part } from '../document/part';
import type { Mesh } from '../mesh/mesh';
import type { CurvatureKind } from '../spline/curvature';
import type { DecoderSource } from './decoders/decoder';
import type { Allowance } from './packed/deflate';

export interface SourceFile {
  /** Without its folder. */
  name: string;
  bytes: Uint8Array;
}

export const TABLE_KINDS = ['points', 'heights'] as const;

/** A point in each row, or a height in each cell. */
export type TableKind = (typeof TABLE_KINDS)[number];

export interface ReadOptions {
  /** How to read a table of numbers. By default its content decides, and a doubtful one holds points. */
  table?: TableKind;
  /** The columns of a point list that hold x, y and perhaps z: header names, or numbers counted from 1. */
  columns?: string[];
  /** The bytes of a file that this one refers to, by the path written in it; undefined if it is not at hand. */
  linked?: (path: string) => Uint8Array | undefined;
}

/** What a reader is given. */
export interface ReadContext extends ReadOptions {
  /** The greatest distance between the faces of a CAD file and the mesh that is made of them. */
  chord?: number;
  decoder?: DecoderSource;
  /** Shared by an archive and what it holds. */
  allow?: Allowance;
}

/** A list of points in the order of its file, repeats included: a cloud, a grid or the points of a curve. */
export interface PointList {
  /** Flat xyz. */
  points: Float64Array;
  /** As a cloud's. */
  normals?: Float64Array;
  /** The counts along u, which runs fastest, and v, if the file is a grid with no gaps. */
  grid?: Pair;
}

/** A welded mesh or a cloud. */
export interface Scan {
  kind: 'scan';
  mesh: Mesh;
  /** How many the file had. */
  triangles: number;
  /** If the file states them. */
  units?: Units;
}

/** What a file holds. */
export type Contents = Scan | ({ kind: 'points' } & PointList) | { kind: 'document'; document: KnotDocument };

export interface Export {
  units: Units;
  parts: Part[];
  /** The document that the parts were derived from, for formats that keep objects editable. */
  document?: KnotDocument;
  /** The greatest distance between a mesh and its surface, in model units. */
  chord?: number;
  /** The size of a sampled grid. */
  samples?: Pair;
  /** What the vertex colours show, in formats that have them. */
  colors?: 'deviation' | CurvatureKind;
}

export interface OutputFile {
  name: string;
  /** Pieces to be written in order, so that a large file is never one string or buffer. */
  chunks: Uint8Array[];
}

/** Readers and writers throw `KnotworkError`, with the line where there is one; the table adds the file's name. */
export interface Format {
  /** As `knotwork info` reports it. */
  id: string;
  /** As file dialogs show it. */
  label: string;
  /** Lower case, without the dot; the first is the usual one. */
  extensions: string[];
  /** Whether the content is surely of this format, whatever the file is called. */
  recognize?: (bytes: Uint8Array) => boolean;
  read?: (file: SourceFile, warn: Warn, context: ReadContext) => Contents;
  /** The file called `name`, then any companions that go beside it. */
  write?: (name: string, content: Export, warn: Warn) => OutputFile[];
}
