import fc from 'fast-check';

/** Rows whose fields are drawn from the lists, the same on every run. Undefined leaves the field out. */
export function dirtyRows(choices, numRuns) {
  const fields = Object.entries(choices).map(([name, values]) => [name, fc.constantFrom(...values)]);
  return JSON.parse(
    JSON.stringify(fc.sample(fc.record(Object.fromEntries(fields)), { seed: 1, numRuns, unbiased: true })),
  );
}

/** The numbers of the rows that broke a check. The report must hold every sample. */
export function failedRows({ results }) {
  const rows = results.flatMap(({ severity, samples }) => (severity === 'error' ? samples.map(({ row }) => row) : []));
  return [...new Set(rows)].sort((a, b) => a - b);
}
