// On a page that imports the package, the `js` blocks are one program, in which `x; // → y` asserts that x is y.
import { expect, test } from 'vitest';
import * as fg from '../../dist/index.js';
import { file } from '../support/files.mjs';
import { COMMAND, node } from '../support/process.mjs';
import { blocks, PAGES, read } from './pages.mjs';

const asserted = (source) => source.replace(/^(.+); \/\/ → (.+)$/gm, 'assert.deepEqual($1, $2);');

const programOf = (page) => blocks(page, 'js').join('\n');
const schemasOf = (page) => blocks(page, 'yaml').filter((text) => /^columns:/m.test(text));

test.each(PAGES.filter((page) => programOf(page).includes("from 'fugato'")))(
  'the program of %s runs, and gives what it says',
  async (page) => {
    const program = `import assert from 'node:assert/strict';\n${asserted(programOf(page))}`;
    expect(await node(['--input-type=module', '-e', program])).toMatchObject({ code: 0, stderr: '' });
  },
);

test.each(PAGES.filter((page) => schemasOf(page).length > 0))('the schema files of %s load', async (page) => {
  for (const text of schemasOf(page)) expect((await fg.loadSchema(file('schema.yaml', text))).toJSON().version).toBe(1);
});

test("the README shows the command's real output", async () => {
  const [command, ...lines] = blocks('README.md', 'console')[0].split('\n');
  const { stdout } = await node([COMMAND, ...command.replace('$ npx fugato ', '').split(' ')]);
  const timeless = (text) => text.replace(/[\d.,]+ m?s\./, '');
  expect(timeless(stdout)).toBe(timeless(lines.join('\n')));
});

test('the sample of a built-in check is the one in the source', () => {
  expect(read('src/validators/checks/comparison.ts')).toContain(blocks('docs/own-checks.md', 'ts').at(-1));
});
