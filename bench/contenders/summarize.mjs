import { DuckDBInstance, quotedString } from '@duckdb/node-api';
import { serve } from './support/serve.mjs';
import { summaryFacts } from './support/summary-facts.mjs';
import { versionOf } from './support/version-of.mjs';

function columnOf({ column_name: name, count, null_percentage: percentMissing, min, max, avg }) {
  const read = avg === null ? String : Number;
  const mean = avg === null ? undefined : Number(avg);
  return { name, rows: Number(count), percentMissing: Number(percentMissing), min: read(min), max: read(max), mean };
}

await serve(async ({ path }) => {
  const instance = await DuckDBInstance.create();
  const connection = await instance.connect();
  return {
    run: () => connection.runAndReadAll(`SUMMARIZE SELECT * FROM read_parquet(${quotedString(path)})`),
    failures: (reader) => summaryFacts(reader.getRowObjectsJson().map(columnOf)),
    close() {
      connection.closeSync();
      instance.closeSync();
    },
    versions: versionOf('@duckdb/node-api'),
  };
});
