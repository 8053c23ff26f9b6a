/** Rows from a list of values for each column. An `n` numbers them, so that none is an empty line in a text file. */
export function rowsOf(columns) {
  const entries = Object.entries(columns);
  return entries[0][1].map((_, n) => Object.fromEntries([['n', n], ...entries.map(([name, all]) => [name, all[n]])]));
}

/** Samples with just these values. */
export const sampled = (...values) => ({ samples: values.map((value) => ({ value })) });
