import { DEFAULT_LIMITS } from '../../dist/core/limits.js';
import { MEMORY_CAP, pricing } from './sizes.mjs';

const pastLimits = Object.entries(DEFAULT_LIMITS).map(([limit, value]) => ({ workload: 'limit', limit, value }));

/** The command, as a whole process. */
export const commandCases = [
  {
    name: 'command',
    title: 'The command on 10,000 rows of CSV against a pandera script',
    ours: { contender: 'command', data: { ...pricing, rows: 10_000 } },
    against: { contender: ['pandera-script-pandas', 'pandera-script-polars'] },
    faster: 2,
    scaled: [],
  },
  {
    name: 'split',
    title: 'A 2 GB CSV validated and split',
    ours: {
      contender: ['split-local', 'split-parallel', 'split-duckdb', 'split-duckdb-to-parquet'],
      data: { ...pricing, copies: 9 },
    },
    proves: 'row counts',
    underBytes: MEMORY_CAP,
    quickScale: 0.1,
  },
  ...['duckdb', 'local', 'parallel'].map((engine) => ({
    name: `limits-${engine}`,
    title: `An input past each limit, ${engine}`,
    ours: { contender: `refuse-${engine}`, data: pastLimits },
    proves: 'exit 2, limit named',
    underBytes: MEMORY_CAP,
    scaled: ['value'],
    leastScale: 0.05,
    slow: engine !== 'duckdb',
  })),
];
