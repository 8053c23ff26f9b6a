import { FULL_ROWS, MEMORY_CAP, pricing } from './sizes.mjs';

const ENGINES = ['local', 'parallel', 'duckdb'];

function tenTimes(what, contender, data) {
  return {
    name: `ten-${what}`,
    title: `Ten times the ${what}, ${contender}`,
    ours: { contender, data: { ...data, [what]: 10 * data[what] } },
    against: { data },
    atMost: 11,
  };
}

/** Cost must grow no faster than the job. Rows are kept few, so that they do not hide the cost of what grows. */
export const growthCases = [
  {
    name: 'wide',
    title: '500 columns against 50',
    ours: { contender: 'local', data: { workload: 'wide', rows: 100_000, columns: 500 } },
    against: { data: { workload: 'wide', rows: 100_000, columns: 50 } },
    atMost: 15,
  },
  { ...tenTimes('keys', 'local', { ...pricing, rows: 500_000, keys: 10_000 }), scaled: ['rows', 'keys'] },
  {
    ...tenTimes('columns', 'local', { workload: 'wide', rows: 10_000, columns: 200 }),
    scaled: ['columns'],
    leastScale: 0.05,
  },
  tenTimes('checks', 'local', { workload: 'wide', rows: 500_000, columns: 5, checks: 10 }),
  ...ENGINES.map((engine) => ({
    name: `ten-files-${engine}`,
    title: `Ten times the Parquet files, of 1,000 rows each, ${engine}`,
    ours: { contender: `${engine}-parquet`, data: { ...pricing, rows: 500_000, files: 500 } },
    against: { data: { ...pricing, rows: 50_000, files: 50 } },
    atMost: 11,
    scaled: ['rows', 'files'],
    leastScale: 0.02,
    slow: true,
  })),
  ...ENGINES.map((engine) => ({
    name: `scale-${engine}`,
    title: `Ten times the rows from Parquet, ${engine}`,
    ours: { contender: `${engine}-parquet`, data: { ...pricing, rows: 10 * FULL_ROWS, files: 10 } },
    against: { data: pricing },
    atMost: 11,
    underBytes: MEMORY_CAP,
    slow: true,
  })),
];
