// The part of the XML parser that is used. It brings no types of its own.
declare module 'saxen' {
  export function decode(text: string): string;
  export class Parser {
    on(
      event: 'openTag',
      listener: (name: string, attributes: () => Record<string, string> | false) => void,
    ): void;
    on(event: 'closeTag' | 'text', listener: (text: string) => void): void;
    on(event: 'error', listener: (error: Error, context: () => { line: number }) => void): void;
    parse(text: string): void;
  }
}
