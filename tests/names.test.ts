import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from './support/root';

test('each name that the kernel exports has one meaning', () => {
  const homes = new Map();
  // The library gives some of the kernel's own functions a public form, under the same names.
  const files = readdirSync(join(ROOT, 'shared'), { recursive: true }).filter(
    (file) => file.endsWith('.ts') && file !== 'library.ts',
  );
  for (const file of files) {
    const source = readFileSync(join(ROOT, 'shared', file), 'utf8');
    for (const [, name] of source.matchAll(
      /^export (?:async )?(?:function\*?|const|class|interface|type) (\w+)/gm,
    )) {
      homes.set(name, new Set([...(homes.get(name) ?? []), file]));
    }
  }
  expect(homes.size).toBeGreaterThan(500);
  expect([...homes].filter(([, where]) => where.size > 1)).toEqual([]);
});
