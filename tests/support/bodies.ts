import { expect } from 'vitest';
import { validateBody } from '../../shared/brep/validate';

/** The body, once it has passed the validator. */
export function valid(body) {
  expect(validateBody(body)).toEqual([]);
  return body;
}
