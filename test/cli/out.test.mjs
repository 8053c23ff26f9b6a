import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { file, folder } from '../support/files.mjs';
import { COMMAND, node } from '../support/process.mjs';

const fugato = (...args) => node([COMMAND, ...args]);

test.each([
  ['infer', 'a.csv', 'price\n5\n', [], 'columns:'],
  ['profile', 'a.csv', 'price\n5\n', ['--format', 'html'], 'Profile of'],
  ['convert', 'a.yaml', 'columns: { price: int }', ['--to', 'typescript'], 'price: fg.int()'],
])('%s writes to --out, and never over its input', async (command, name, content, flags, expected) => {
  const [input, out] = [file(name, content), join(folder(), 'out')];
  expect(await fugato(command, input, ...flags, '--out', out)).toMatchObject({ code: 0, stdout: '' });
  expect(readFileSync(out, 'utf8')).toContain(expected);
  expect(await fugato(command, input, ...flags, '--out', input)).toMatchObject({ code: 2, stdout: '' });
  expect(readFileSync(input, 'utf8')).toBe(content);
});

test('infer replaces a schema only when it is told to', async () => {
  const [data, out] = [file('a.csv', 'price\n5\n'), file('a.yaml', '# mine')];
  expect(await fugato('infer', data, '--out', out)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('--if-exists replace'),
  });
  expect(readFileSync(out, 'utf8')).toBe('# mine');
  expect(await fugato('infer', data, '--out', out, '--if-exists', 'replace')).toMatchObject({ code: 0 });
  expect(readFileSync(out, 'utf8')).toContain('price');
});
