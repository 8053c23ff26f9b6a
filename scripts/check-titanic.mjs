// check-titanic.mjs FOLDER: the Titanic suite of Great Expectations must give the result that is saved beside it.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { validateSuite } from 'fugato/gx';

const inFolder = (name) => join(process.argv[2], name);
const saved = JSON.parse(readFileSync(inFolder('titanic_expected_data_asset_validate_results.json'), 'utf8'));

/** Sums of floats depend on their order in the last digits. */
const rounded = (value) =>
  JSON.parse(JSON.stringify(value, (_, part) => (typeof part === 'number' ? Number(part.toPrecision(12)) : part)));

/** The saved result has no `exception_info`, and the rest of its `meta` describes the run that made it. */
function comparable({ results, meta, ...rest }) {
  const { expectation_suite_name, expectation_suite_meta, run_id, validation_time } = meta;
  return rounded({
    ...rest,
    results: results.map((result) => ({ ...result, exception_info: undefined })),
    meta: { expectation_suite_name, expectation_suite_meta, validation_time, run_time: Date.parse(run_id.run_time) },
  });
}

for (const file of ['Titanic.csv', 'Titanic.parquet', 'Titanic.feather']) {
  for (const engine of ['local', 'parallel', 'duckdb']) {
    const options = { engine, resultFormat: 'COMPLETE', now: saved.meta.run_id.run_time };
    const found = await validateSuite(inFolder('titanic_expectations.json'), inFolder(file), options);
    assert.deepEqual(comparable(found), comparable(saved));
    console.log(`${file} on ${engine}: as saved`);
  }
}
