// The real Great Expectations, on a suite that it saved itself and on one that we exported.
import { join } from 'node:path';
import * as fg from 'fugato';
import { validateSuite } from 'fugato/gx';
import { beforeAll, expect, test } from 'vitest';
import { python } from './python.mjs';

const data = join(import.meta.dirname, 'dirty-orders.csv');
const read = { missing: ['NA', 'N/A', 'None'] };
const formats = ['BOOLEAN_ONLY', 'BASIC', 'SUMMARY', 'COMPLETE'];
formats.push({ result_format: 'SUMMARY', partial_unexpected_count: 2, unexpected_index_column_names: ['id'] });

const Orders = await fg.loadSchema({
  columns: {
    id: { type: 'int16', unique: true, checks: [{ increasing: true }] },
    state: { type: 'string', nullable: true, checks: [{ like: '_A', mostly: 0.3 }, { length: { lt: 3 } }] },
    price: {
      type: 'float',
      checks: [{ gt: 0 }, { withinIqr: 1.5 }, { zScore: 2 }, { stat: 'quantile', q: 0.3, ge: 5 }],
    },
    cost: { type: 'float', nullable: true, checks: [{ le: 5, where: "state <> 'FL' or not price between 1 and 8" }] },
    qty: {
      type: 'int',
      checks: [
        { notIn: [5], severity: 'warning' },
        { stat: 'mean', le: 2 },
      ],
    },
    sku: {
      type: 'string',
      nullable: true,
      checks: [{ matches: { pattern: '^[a-z]{3}-\\d+$', flags: 'i' } }, { endsWith: '1' }],
    },
    day: { type: 'string', nullable: true, checks: [{ dateFormat: '%Y-%m-%d' }] },
    note: { type: 'string', nullable: true, checks: [{ json: true }, { requiredIf: 'qty > 3' }, { email: true }] },
  },
  checks: [
    { expr: 'price >= cost' },
    { unique: ['state', 'qty'] },
    { distinctInRow: ['price', 'cost'] },
    { columnCount: 8 },
  ],
  partitions: {
    by: ['state'],
    cases: [
      { key: ['FL'], columns: { price: { checks: [{ between: [5, 10] }] } } },
      { key: ['CA'], checks: [{ stat: 'rowCount', ge: 5 }] },
    ],
  },
});

let peer;
let exported;
beforeAll(async () => {
  exported = JSON.parse(await fg.exportSchema(Orders, 'gx'));
  peer = python('run_gx.py', { data, formats, exported });
});

const rounded = (value) =>
  JSON.parse(JSON.stringify(value, (_, part) => (typeof part === 'number' ? Number(part.toPrecision(10)) : part)));
const hasRaised = (info) => info.raised_exception ?? Object.values(info).some(hasRaised);
const ascending = (rows) => [...new Set(rows)].sort((a, b) => a - b);

function comparable({ results, success, statistics }, isNamed) {
  const each = results.map(({ success, result, expectation_config: { type, meta, severity }, exception_info }) => {
    const own = { ...result };
    // Python's NaN equals nothing, so there rows that hold one are counted apart and do not sort.
    if (own.partial_unexpected_counts?.some(({ value }) => Array.isArray(value) && value.includes(null)))
      delete own.partial_unexpected_counts;
    if (type.endsWith('creasing') && isNamed) delete own.partial_unexpected_index_list;
    if (/to_be_null|creasing/.test(type)) delete own.unexpected_index_column_names;
    return [meta.number, { type, severity, success, result: own, raised: hasRaised(exception_info) }];
  });
  return rounded({ success, statistics, ...Object.fromEntries(each) });
}

test.each(['local', 'parallel', 'duckdb'])('its suite gives its results in each format, on %s', async (engine) => {
  for (const [i, resultFormat] of formats.entries())
    expect(comparable(await validateSuite(peer.suite, data, { engine, resultFormat }), i === 4)).toEqual(
      comparable(peer.results[i], i === 4),
    );
});

test('its suite, read as a schema, fails the same rows', async () => {
  let compared = 0;
  for (const saved of peer.suite.expectations) {
    const { result } = peer.results[3].results.find(
      ({ expectation_config }) => expectation_config.meta.number === saved.meta.number,
    );
    // These two do not tell that their columns hold numbers, so a schema reads the cells as text.
    const { regex, column, value_set } = saved.kwargs;
    if (!result.unexpected_index_list || (regex && column === 'price') || value_set?.includes('3')) continue;
    const report = await (
      await fg.loadSchema({ ...peer.suite, expectations: [saved] })
    ).validate(data, { read, engine: 'local' });
    expect(
      ascending(report.results.flatMap(({ samples }) => samples.map(({ row }) => row))),
      JSON.stringify(saved),
    ).toEqual(result.unexpected_index_list);
    compared++;
  }
  expect(compared).toBeGreaterThan(30);
});

test('it loads and runs what we export, and each check fails the same rows there', async () => {
  const { results } = peer.exported;
  expect(results).toHaveLength(exported.expectations.length);
  expect(results.filter(({ exception_info }) => hasRaised(exception_info))).toEqual([]);
  const report = await Orders.validate(data, { read });
  const theirs = results.map(({ result }) => result.unexpected_index_list ?? []).filter(({ length }) => length > 0);
  const ours = report.results
    .filter(({ failed, name }) => failed && name !== 'partitionKey')
    .map(({ samples }) => samples.map(({ row }) => row));
  // There a missing key and one that is not listed are two expectations.
  expect(theirs.map(String).sort()).toEqual([...ours, [3, 7], [4, 5]].map(String).sort());
  const failedWholes = results.filter(({ success, result }) => !success && !result.unexpected_count);
  expect(
    failedWholes.map(({ result }) => rounded(result.observed_value.values?.[0] ?? result.observed_value)).sort(),
  ).toEqual(
    report.failures
      .filter(({ failed }) => !failed)
      .map(({ observed }) => rounded(observed))
      .sort(),
  );
});
