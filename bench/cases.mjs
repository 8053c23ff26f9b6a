/** The size that `--rows` replaces. Larger and smaller inputs keep their proportion to it. */
export const FULL_ROWS = 5_000_000;

const pricing = { workload: 'pricing', rows: FULL_ROWS, keys: 50 };
const objects = { ...pricing, rows: 1_000_000 };
const polars = ['polars', 'polars-streaming'];

/** Each case is one ratio. README.md says what the fields mean. */
export const cases = [
  {
    name: 'arrow',
    title: 'Arrow, 50 keys',
    ours: { contender: 'local', data: pricing },
    against: { contender: polars },
    faster: 2,
  },
  {
    name: 'plain-strings',
    title: 'Arrow, state and status as plain strings',
    ours: { contender: 'local', data: { ...pricing, strings: 'plain' } },
    against: { contender: polars },
    faster: 2,
  },
  {
    name: 'many-keys',
    title: 'Arrow, 10,000 keys against 50',
    ours: { contender: 'local', data: { ...pricing, keys: 10_000 } },
    against: { data: pricing },
    atMost: 1.5,
    floor: 2,
  },
  {
    name: 'parallel-shared',
    title: 'Arrow in shared memory',
    ours: { contender: 'parallel-shared', data: pricing },
    against: { contender: 'local' },
    faster: 1.7,
    floor: 1,
  },
  {
    name: 'parallel-copy',
    title: 'Ordinary Arrow, copy included',
    ours: { contender: 'parallel', data: pricing },
    against: { contender: 'local' },
    faster: 1.3,
    floor: 1,
  },
  {
    name: 'parallel-skew',
    title: 'Ordinary Arrow, 90% of rows in one key',
    ours: { contender: 'parallel', data: { ...pricing, hotShare: 0.9 } },
    against: { contender: 'local' },
    faster: 1.3,
  },
  {
    name: 'unique-dense',
    title: 'Uniqueness of dense integers',
    ours: { contender: ['local', 'parallel-shared'], data: { workload: 'unique', rows: FULL_ROWS, ids: 'dense' } },
    against: { contender: polars },
    faster: 1,
  },
  {
    name: 'unique-strings',
    title: 'Uniqueness of random strings',
    ours: { contender: ['local', 'parallel-shared'], data: { workload: 'unique', rows: FULL_ROWS, ids: 'random' } },
    against: { contender: polars },
    faster: 1,
  },
  {
    name: 'objects-ajv',
    title: 'Row objects against Ajv',
    ours: { contender: 'local-objects', data: objects },
    against: { contender: 'ajv' },
    faster: 1.5,
    floor: 1,
  },
  {
    name: 'objects-zod',
    title: 'Row objects against Zod as it comes',
    ours: { contender: 'local-objects', data: objects },
    against: { contender: 'zod' },
    faster: 10,
  },
  {
    name: 'objects-zod-compiled',
    title: 'Row objects against Zod with z.compile',
    ours: { contender: 'local-objects', data: objects },
    against: { contender: 'zod-compiled' },
    faster: 10,
  },
  {
    name: 'few-objects',
    title: '100 row objects, warm',
    ours: { contender: 'local-objects', data: { ...pricing, rows: 100 } },
    against: { contender: ['zod', 'zod-compiled'] },
    faster: 1,
    fixedSize: true,
  },
  {
    name: 'parquet',
    title: 'Parquet against a query that only counts',
    ours: { contender: 'duckdb-parquet', data: pricing },
    against: { contender: 'sql-parquet' },
    atMost: 1.3,
  },
  {
    name: 'csv',
    title: 'CSV against a query that only counts',
    ours: { contender: 'duckdb-csv', data: pricing },
    against: { contender: 'sql-csv' },
    atMost: 2,
  },
  {
    name: 'all-fail',
    title: 'Every row failing against clean data',
    ours: { contender: 'local', data: { ...pricing, badShare: 1 } },
    against: { data: { ...pricing, badShare: 0 } },
    atMost: 1.5,
  },
  {
    name: 'wide',
    title: '500 columns against 50',
    ours: { contender: 'local', data: { workload: 'wide', rows: 100_000, columns: 500 } },
    against: { data: { workload: 'wide', rows: 100_000, columns: 50 } },
    atMost: 15,
  },
  ...['local', 'parallel', 'duckdb'].map((engine) => ({
    name: `scale-${engine}`,
    title: `Ten times the rows from Parquet, ${engine}`,
    ours: { contender: `${engine}-parquet`, data: { ...pricing, rows: 10 * FULL_ROWS, files: 10 } },
    against: { data: pricing },
    atMost: 11,
    underBytes: 1e9,
    slow: true,
  })),
];
