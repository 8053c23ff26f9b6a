// Each fast path gives just what the plain way gives.
import { Table, tableFromArrays, Utf8, vectorFromArray } from 'apache-arrow';
import { afterEach, expect, test, vi } from 'vitest';
import { Sieve } from '../../dist/engines/local/simd/sieve.js';
import * as fg from '../../dist/index.js';
import { chunked } from '../support/arrow.mjs';
import { ENGINES, IN_THREAD, SQL } from '../support/engines.mjs';
import { file } from '../support/files.mjs';
import { findings } from '../support/reports.mjs';

const range = (length, make) => Array.from({ length }, (_, i) => make(i));
const text = (values) => vectorFromArray(values, new Utf8());
const failedRows = (report, name) =>
  report.results.find((result) => result.name === name).samples.map(({ row }) => row);

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

const ROWS = 20_000;
const KEYS = {
  'short text': [fg.string(), text(range(ROWS, (i) => (i % 997 === 0 ? null : `k${i % 300}`))), (k) => `k${k}`],
  'long text': [
    fg.string(),
    text(range(ROWS, (i) => `a key of more than fifteen bytes ${i % 30}`)),
    (k) => `a key of more than fifteen bytes ${k}`,
  ],
  dictionary: [
    fg.string(),
    vectorFromArray(range(ROWS, (i) => (i % 997 === 0 ? null : `k${i % 300}`))),
    (k) => `k${k}`,
  ],
  '64-bit ints': [
    fg.int(),
    vectorFromArray(BigInt64Array.from(range(ROWS, (i) => BigInt(i % 7 === 0 ? -i % 5 : i % 300)))),
    (k) => k,
  ],
};

test.each(Object.entries(KEYS))(
  'SIMD masks agree with generated JavaScript, by a key of %s',
  async (_, [type, key, keyOf]) => {
    const table = new Table({
      key,
      price: vectorFromArray(Float64Array.from(range(ROWS, (i) => (i % 101 === 0 ? NaN : i % 23)))),
      count: vectorFromArray(Int16Array.from(range(ROWS, (i) => (i % 41) - 3))),
      sku: text(range(ROWS, (i) => (i % 89 === 0 ? ['ab-12', 'AB-1é', '', null][i % 4] : `AB-${10 + (i % 90)}`))),
    });
    const schema = fg
      .schema({
        key: type.nullable(),
        price: fg.float().le(21),
        count: fg.int().between(0, 35).notIn([7], { where: 'price > 5' }),
        sku: fg
          .string()
          .matches(/^[A-Z]{2}-\d\d$/)
          .ne('AB-11', { severity: 'warning' }),
      })
      .check('either', 'count < price or sku is null')
      .partitionBy(
        'key',
        range(25, (k) => [keyOf(k), { price: fg.float().between(k % 3, 18 + (k % 4)) }]),
      );
    const data = chunked(table, [3, 5003, 5100]);
    const sift = vi.spyOn(Sieve.prototype, 'sift');
    const masked = await schema.validate(data, { engine: IN_THREAD });
    expect(sift).toHaveBeenCalled();
    sift.mockClear();
    vi.stubEnv('FUGATO_SIMD', '0');
    expect(findings(await schema.validate(data, { engine: IN_THREAD }))).toEqual(findings(masked));
    expect(sift).not.toHaveBeenCalled();
    expect(masked.failedRowCount).toBeGreaterThan(1000);
  },
);

test.each(ENGINES)('text of any length hashes alike in long and in short batches, on %s', async (engine) => {
  const twins = range(24, (length) => 'é0123456789abcdefghijklmn'.slice(0, length));
  const values = [...twins, ...range(3000, (i) => `#${i}`), ...twins];
  const data = chunked(new Table({ id: text(values) }), [values.length - twins.length]);
  const report = await fg.schema({ id: fg.string().unique() }).validate(data, { engine, samples: 100 });
  expect(failedRows(report, 'unique')).toEqual([...range(24, (i) => i), ...range(24, (i) => 3024 + i)]);
});

test.each(ENGINES)('small and large ints repeat across threads, on %s', async (engine) => {
  const ids = Float64Array.from(range(400_000, (i) => (i % 2 === 0 ? i : -(2 ** 40) - i)));
  [ids[399_998], ids[399_999], ids[70_001], ids[300_001]] = [ids[0], ids[1], 2 ** 28 - 1, 2 ** 28 - 1];
  const report = await fg.schema({ id: fg.int().unique() }).validate(tableFromArrays({ id: ids }), { engine });
  expect(failedRows(report, 'unique')).toEqual([0, 1, 70_001, 300_001, 399_998, 399_999]);
});

test('SQL gives the same with more rules or more samples than its one scan can hold', async () => {
  const names = range(40, (i) => `c${i}`);
  const rows = range(1500, (row) => names.map((_, column) => (row * (column + 3)) % 50));
  const path = file('wide.csv', [names, ...rows].map((cells) => `${cells.join()}\n`).join(''));
  for (const [columns, samples] of [
    [names, 20],
    [names.slice(0, 3), 20],
    [names.slice(0, 3), Infinity],
  ]) {
    const schema = fg.schema(Object.fromEntries(columns.map((name) => [name, fg.int().lt(10)])));
    const [plain, sql] = [
      await schema.validate(path, { engine: IN_THREAD, samples }),
      await schema.validate(path, { engine: SQL, samples }),
    ];
    expect(findings(sql)).toEqual(findings(plain));
    expect(sql.failedRowCount).toBeGreaterThan(1000);
  }
});

test.each(ENGINES)('a float sum that cancels keeps its small terms, on %s', async (engine) => {
  const schema = fg.schema({ k: fg.int(), x: fg.float().stat('sum') }).partitionBy('k');
  const rows = [1e16, 1, 2 ** -70, 0.25, -1e16].map((x, i) => ({ k: i % 2, x }));
  expect((await schema.validate(rows, { engine })).results.find(({ name }) => name === 'sum').observed).toBe(1.25);
});
