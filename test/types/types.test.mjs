import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { node } from '../support/process.mjs';

test('types are inferred, and misuse does not compile', async () => {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  const flags = '--ignoreConfig --noEmit --strict --skipLibCheck --module nodenext --target es2023 --types node';
  const files = ['usage.ts', 'engine.ts'].map((name) => fileURLToPath(new URL(name, import.meta.url)));
  expect(await node([tsc, ...flags.split(' '), ...files])).toMatchObject({ code: 0, stdout: '' });
});
