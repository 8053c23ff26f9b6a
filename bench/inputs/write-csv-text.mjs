import { rm, writeFile } from 'node:fs/promises';
import { DuckDBConnection, quotedString } from '@duckdb/node-api';

/**
 * Writes a workload that spells out its own CSV text. Its Parquet form is that text as DuckDB reads it with the given
 * types, where the word `missing` is a null.
 */
export async function writeCsvText({ chunks, types, missing }, path, format) {
  if (format === 'csv') return writeFile(path, chunks);
  const text = `${path}.csv`;
  await writeFile(text, chunks);
  const columns = Object.entries(types).map((pair) => pair.map(quotedString).join(': '));
  const rows = `read_csv(${quotedString(text)}, auto_detect = false, header = true, quote = '"', escape = '"',
    nullstr = ${quotedString(missing)}, columns = {${columns.join(', ')}})`;
  const connection = await DuckDBConnection.create();
  await connection.run(`COPY (FROM ${rows}) TO ${quotedString(path)} (FORMAT ${format})`);
  connection.closeSync();
  await rm(text);
}
