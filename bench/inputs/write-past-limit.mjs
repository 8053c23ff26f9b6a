import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { workbook } from './workbook.mjs';

const list = (length, item) => Array.from({ length }, (_, index) => item(index));
const schemaOf = (more) => stringify({ version: 1, columns: { text: 'string' }, ...more });
const SMALL = 'text\nword\n';

/** Two megabytes of ordinary rows come first, so that a look at the head of the file does not find the fault. */
const afterCleanRows = (header, clean, last) => `${header}${clean.repeat(2 ** 21 / clean.length)}${last}\n`;

/** For each limit: a data file, and perhaps a schema file, that go past the value and past no other limit. */
const INPUTS = {
  cellBytes: (bytes) => ({ content: afterCleanRows('text\n', 'ordinary words\n', 'x'.repeat(bytes + 1)) }),
  lineBytes: (bytes) => ({
    content: afterCleanRows('text,b,c,d,e,f,g,h\n', 'a,b,c,d,e,f,g,h\n', list(8, () => 'x'.repeat(bytes / 8)).join()),
  }),
  columns: (count) => ({ content: `text,${list(count, (at) => `c${at}`)}\n${`a${',1'.repeat(count)}\n`.repeat(10)}` }),
  depth: (levels) => ({
    extension: 'jsonl',
    content: afterCleanRows(
      '',
      '{"text":"a"}\n',
      `{"text":"a","deep":${'['.repeat(levels + 1)}${']'.repeat(levels + 1)}}`,
    ),
  }),
  partitions: (count) => ({
    content: `text\n${list(count + 1, (at) => `key${at}\n`).join('')}`,
    schema: schemaOf({ partitions: { by: ['text'], each: { checks: [{ stat: 'rowCount', ge: 1 }] } } }),
  }),
  schemaBytes: (bytes) => ({ content: SMALL, schema: `${schemaOf()}# ${'x'.repeat(bytes)}\n` }),
  schemaAliases: (count) => ({
    content: SMALL,
    schema: `version: 1\ncolumns:\n  text: { type: string, checks: [{ in: [&w word${', *w'.repeat(count + 1)}] }] }\n`,
  }),
  workbookBytes: async (bytes) => ({ extension: 'xlsx', content: await workbook(bytes) }),
  patternMs: () => ({
    content: `text\n${'a'.repeat(64)}!\n`,
    // The back-reference rules out an automaton.
    schema: schemaOf({ columns: { text: { type: 'string', checks: [{ matches: String.raw`^(a+)+\1$` }] } } }),
  }),
};

export async function writePastLimit({ limit, value }, folder) {
  if (!(limit in INPUTS)) throw new Error(`No input goes past the limit ${limit}; add one to ${import.meta.filename}`);
  const { extension = 'csv', content, schema = schemaOf() } = await INPUTS[limit](value);
  await writeFile(join(folder, `data.${extension}`), content);
  await writeFile(join(folder, 'schema.yaml'), schema);
  return { files: [`data.${extension}`], rules: { limit, value }, failures: { [limit]: 1 } };
}
