import { createReadStream } from 'node:fs';

const NEWLINE = 10;

/** The rows of a Parquet file, or of a CSV file with no line break in a cell. Fugato has no part in it. */
export function countRows(path) {
  return path.endsWith('.parquet') ? countParquet(path) : countCsv(path);
}

async function countCsv(path) {
  let lines = 0;
  for await (const bytes of createReadStream(path, { highWaterMark: 1 << 20 })) {
    for (let at = bytes.indexOf(NEWLINE); at >= 0; at = bytes.indexOf(NEWLINE, at + 1)) lines++;
  }
  return lines - 1;
}

async function countParquet(path) {
  const { DuckDBConnection } = await import('@duckdb/node-api');
  const connection = await DuckDBConnection.create();
  const reader = await connection.runAndReadAll('SELECT count(*) FROM read_parquet($1)', [path]);
  connection.closeSync();
  return Number(reader.getRows()[0][0]);
}
