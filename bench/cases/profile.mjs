import { pricing } from './sizes.mjs';

export const profileCases = [
  {
    name: 'profile',
    title: "A profile of Parquet against DuckDB's SUMMARIZE",
    ours: { contender: 'profile', data: { ...pricing, workload: 'summary' } },
    against: { contender: 'summarize' },
    atMost: 2,
  },
];
