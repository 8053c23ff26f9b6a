// A process that generates one input and writes it to a folder, a file at a time.
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { RecordBatchFileWriter } from 'apache-arrow';
import { generate } from '../workloads/generate.mjs';
import { writeWithDuckdb } from './write-with-duckdb.mjs';

const WRITERS = {
  arrow: (table, path) => writeFile(path, RecordBatchFileWriter.writeAll(table).toUint8Array(true)),
  parquet: (table, path) => writeWithDuckdb(table, path, 'parquet'),
  csv: (table, path) => writeWithDuckdb(table, path, 'csv'),
};

const { data, format, folder } = await json(process.stdin);
const fileCount = data.files ?? 1;
const firstRow = (file) => Math.round((data.rows * file) / fileCount);

const written = { files: [], failures: {} };
for (let file = 0; file < fileCount; file++) {
  const { table, rules, failures } = generate({ ...data, rows: firstRow(file + 1) - firstRow(file) }, firstRow(file));
  const name = `part-${String(file).padStart(4, '0')}.${format}`;
  await WRITERS[format](table, join(folder, name));
  written.files.push(name);
  written.rules = rules;
  for (const [check, count] of Object.entries(failures))
    written.failures[check] = (written.failures[check] ?? 0) + count;
}
console.log(JSON.stringify(written));
