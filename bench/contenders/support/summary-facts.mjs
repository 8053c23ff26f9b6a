import { asNumber } from '../../workloads/summary.mjs';

/** Columns' summaries as the `summary` workload states them. SUMMARIZE gives the missing percentage to two places. */
export function summaryFacts(columns) {
  return Object.fromEntries(
    columns.flatMap(({ name, rows, percentMissing, min, max, mean }) => [
      [`${name} rows`, rows],
      [`${name} percent missing`, Math.round(100 * percentMissing) / 100],
      [`${name} min`, asNumber(min)],
      [`${name} max`, asNumber(max)],
      ...(mean === undefined ? [] : [[`${name} mean`, Math.round(100 * mean)]]),
    ]),
  );
}
