import { FULL_ROWS } from './sizes.mjs';

const gaps = { workload: 'gaps', rows: FULL_ROWS, keys: 50 };

function againstFugue(name, title, contender, against) {
  return { name, title, ours: { contender, data: gaps }, against, faster: 1 };
}

/** Each key's rows are sorted by day, and their gaps are filled. */
export const transformCases = [
  againstFugue('transform', 'A function of rows against a vectorised one', 'fill-rows', { contender: 'fugue-pandas' }),
  againstFugue('transform-copies', 'The same, copying each row', 'fill-copies', { contender: 'fugue-pandas' }),
  againstFugue('transform-arrow', 'A function of Arrow tables', 'fill-arrow', { contender: 'fugue-pandas' }),
  againstFugue('transform-dicts', 'A function of rows against one of dicts', 'fill-rows', {
    contender: 'fugue-dicts',
    parts: { full: 10, quick: 10 },
  }),
  {
    name: 'transform-heavy',
    title: 'A CPU-heavy function',
    ours: { contender: 'median-parallel', data: { ...gaps, rows: FULL_ROWS / 10, window: 500 } },
    against: { contender: 'median-local' },
    faster: 1.6,
  },
  {
    name: 'transform-memory',
    title: 'Parquet to Parquet, four times the rows in partitions of the same size',
    ours: { contender: 'fill-parquet', data: { ...gaps, rows: 4 * FULL_ROWS, keys: 4 * gaps.keys } },
    against: { data: gaps },
    atMost: 4.4,
    peakAtMost: 1.2,
    timing: { warmUps: 0, warmUpMs: 0, repeats: 1, sampleMs: 0 },
    slow: true,
  },
];
