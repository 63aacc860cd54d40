// oxlint-disable-next-line typescript/triple-slash-reference
/// <reference path="./saxen.d.ts" />
import { decode, Parser } from 'saxen';
import { KnotworkError } from '../../core/errors';
import { checkLimit } from '../../core/limits';
import { lineError } from './errors';

export type Attributes = Partial<Record<string, string>>;

export interface XmlVisitor {
  /** `parents` names the open elements, innermost last. All names are without their prefix. */
  open: (name: string, attributes: Attributes, parents: readonly string[]) => void;
  close?: (name: string) => void;
  text?: (text: string, parents: readonly string[]) => void;
}

/** Visits the elements of an XML text in order. Only XML's own entities are expanded, and nothing outside the text is looked at. */
export function walkXml(text: string, visitor: XmlVisitor): void {
  const parents: string[] = [];
  const parser = new Parser();
  parser.on('openTag', (fullName, attributes) => {
    const name = fullName.slice(fullName.indexOf(':') + 1);
    const values = attributes() || {};
    for (const key in values) values[key] = decode(values[key]);
    visitor.open(name, values, parents);
    checkLimit('nesting', parents.push(name));
  });
  parser.on('closeTag', () => {
    const name = parents.pop();
    if (name) visitor.close?.(name);
  });
  parser.on('text', (content) => visitor.text?.(content, parents));
  parser.on('error', (_, context) => {
    throw lineError(context().line + 1, 'The XML is damaged or cut short.');
  });
  parser.parse(text);
  if (parents.length > 0) throw new KnotworkError('format', 'The XML is cut short.');
}
