// Runs every file of cases/ on every engine and in every form of input. A file's default export is a list of:
//   name, rules    what it shows, and the numbers of the rules of meaning that it covers
//   schema, rows   a built schema, and row objects; `options` go to validate
//   failures       every failed result by its label: its sampled rows, or for a statistic what was observed
//   results        optional: parts of any results, by label
//   report         optional: parts of the report
//   fallsBack      true if a check may leave its engine, or a file may not be scanned in place
import { describe, expect, test } from 'vitest';
import { validateEverywhere } from './support/everywhere.mjs';
import { tableOf } from './support/forms.mjs';
import { labelOf } from './support/reports.mjs';

const files = Object.entries(import.meta.glob('./cases/*.mjs', { eager: true, import: 'default' }));

describe.each(files)('%s', (_, cases) => {
  test.each(cases.map((one) => [one.name, one]))('%s', async (_, one) => {
    const report = await validateEverywhere(one.schema, tableOf(one.rows, one.schema.document), one);
    const failures = report.results
      .filter(({ status }) => status === 'fail')
      .map((result) => [
        labelOf(result),
        'observed' in result ? result.observed : result.samples.map(({ row }) => row),
      ]);
    expect(Object.fromEntries(failures)).toEqual(one.failures);
    expect(Object.fromEntries(report.results.map((result) => [labelOf(result), result]))).toMatchObject(
      one.results ?? {},
    );
    expect(report).toMatchObject(one.report ?? {});
  });
});

test('the cases cover the rules', () => {
  const covered = new Set(files.flatMap(([, cases]) => cases.flatMap(({ rules }) => rules)));
  const wanted = Array.from({ length: 26 }, (_, i) => i + 1).filter((rule) => rule !== 16 && rule !== 19);
  expect(wanted.filter((rule) => !covered.has(rule))).toEqual([]);
});
