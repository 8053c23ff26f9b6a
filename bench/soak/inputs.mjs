import { createReadStream, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tableFromJSON } from 'apache-arrow';
import * as fg from '../../dist/index.js';
import { workbook } from '../../test/support/workbook.mjs';

/** `price` counts from 0, so a run knows how many rows must fail. */
export const ROWS = 200;
/** Enough for the SIMD kernels, which leave short batches to the generated loop. */
const LONG_ROWS = 5000;

const rowsOf = (length) =>
  Array.from({ length }, (_, id) => ({ id, state: ['FL', 'CA'][id % 2], sku: `A-${id}`, price: id % ROWS }));

/** The same rows in each form: pairs of a function that gives the data, and how many times it holds each price. */
export async function makeInputs(folder, duckdb) {
  const [rows, long] = [rowsOf(ROWS), tableFromJSON(rowsOf(LONG_ROWS))];
  const [csv, jsonl, parquet, xlsx] = ['csv', 'jsonl', 'parquet', 'xlsx'].map((ending) =>
    join(folder, `rows.${ending}`),
  );
  for (const valid of [csv, jsonl, parquet]) await fg.schema({}).split(rows, { valid });
  writeFileSync(xlsx, workbook({ Prices: [Object.keys(rows[0]), ...rows.map(Object.values)] }));
  await duckdb.run('CREATE TABLE prices AS FROM read_parquet($1)', [parquet]);
  const table = tableFromJSON(rows);
  const forms = [
    ...Array(8).fill(() => rows),
    ...Array(4).fill(() => table.slice()),
    ...[csv, csv, parquet, parquet, jsonl, xlsx].map((path) => () => path),
    () => createReadStream(csv),
    () => rows.values(),
    () => fg.table('prices', { duckdb }),
    () => fg.query('SELECT * FROM prices', { duckdb }),
  ];
  return [...forms.map((data) => [data, 1]), [() => long, LONG_ROWS / ROWS]];
}
