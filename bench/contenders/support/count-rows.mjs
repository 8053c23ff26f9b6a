import { createReadStream } from 'node:fs';

const [NEWLINE, QUOTE] = Buffer.from('\n"');

/** The rows of a Parquet or CSV file. Fugato has no part in it. */
export function countRows(path) {
  return path.endsWith('.parquet') ? countParquet(path) : countCsv(path);
}

async function countCsv(path) {
  let lines = 0;
  let quoted = false;
  for await (const bytes of createReadStream(path, { highWaterMark: 1 << 20 })) {
    for (let at = 0; at < bytes.length; at++) {
      if (bytes[at] === QUOTE) quoted = !quoted;
      else if (bytes[at] === NEWLINE && !quoted) lines++;
    }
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
