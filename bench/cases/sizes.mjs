/** The size that `--rows` replaces. Larger and smaller inputs keep their proportion to it. */
export const FULL_ROWS = 5_000_000;
export const MEMORY_CAP = 1e9;

export const pricing = { workload: 'pricing', rows: FULL_ROWS, keys: 50 };
