// The fixed ASCII form of IGES 5.3: five sections of lines, each line 72 columns of data, a letter and a number.
import { checkLimit } from '../../core/limits';
import { TextWriter } from '../text/writer';

/** An entity's fields in the directory. Pointers are the numbers that `add` returned. */
export interface Entry {
  type: number;
  form?: number;
  /** It exists only as part of another entity. */
  dependent?: boolean;
  /** It is a curve in (u, v), or a definition such as a colour, and not geometry in space. */
  use?: 'parametric' | 'definition';
  /** A standard colour from 1 to 8, or minus the pointer to a definition. */
  color?: number;
  label?: string;
  /** The pointer to the matrix that puts it in its place. */
  matrix?: number;
}

/** The digits that stand for each use in the status of a directory entry. */
const USES = { geometry: '00', definition: '02', parametric: '05' };

/** Counted, so that it needs no escapes. `content` must be printable ASCII. */
export const hollerith = (content: string): string => (content ? `${content.length}H${content}` : '');

class Section {
  readonly out = new TextWriter();
  lines = 0;

  constructor(readonly letter: string) {}

  line(data: string): void {
    checkLimit('igesLines', ++this.lines);
    this.out.line(data.padEnd(72) + this.letter + String(this.lines).padStart(7));
  }

  /** Parameters between commas, `width` columns to a line. Only a string longer than a line is ever cut. */
  record(parameters: string[], width: number, suffix = ''): void {
    let line = '';
    const flush = (): void => {
      this.line(line.slice(0, width).padEnd(width) + suffix);
      line = line.slice(width);
    };
    parameters.forEach((parameter, k) => {
      if (line && line.length + parameter.length >= width) flush();
      line += parameter + (k === parameters.length - 1 ? ';' : ',');
      while (line.length > width) flush();
    });
    flush();
  }
}

const fields = (...values: (string | number)[]): string =>
  values.map((value) => String(value).padStart(8)).join('');

export class IgesFile {
  private readonly directory = new Section('D');
  private readonly parameters = new Section('P');

  /** Writes an entity, and returns the pointer to it. */
  add(
    { type, form = 0, dependent, use, color = 0, label = '', matrix = 0 }: Entry,
    parameters: string[],
  ): number {
    const [pointer, first] = [this.directory.lines + 1, this.parameters.lines + 1];
    this.parameters.record([String(type), ...parameters], 64, fields(pointer));
    const lines = this.parameters.lines + 1 - first;
    const status = `00${dependent ? '01' : '00'}${USES[use ?? 'geometry']}00`;
    this.directory.line(fields(type, first, 0, 0, 0, 0, matrix, 0, status));
    // A label and its subscript must be unique together.
    this.directory.line(fields(type, 0, color, lines, form, '', '', label, label ? pointer : 0));
    return pointer;
  }

  finish(description: string, globals: string[]): Uint8Array[] {
    const [start, global, end] = ['S', 'G', 'T'].map((letter) => new Section(letter));
    start.line(description);
    global.record(globals, 72);
    const sections = [start, global, this.directory, this.parameters];
    end.line(sections.map(({ letter, lines }) => letter + String(lines).padStart(7)).join(''));
    return [...sections, end].flatMap(({ out }) => out.finish());
  }
}
