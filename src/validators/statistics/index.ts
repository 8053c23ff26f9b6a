import type { Statistic } from './statistic.js';
import { SUMMARY_STATISTICS } from './summary.js';

/** The built-in statistics, under the headings of the reference. */
export const STATISTIC_FAMILIES: Readonly<Record<string, readonly Statistic[]>> = {
  Summaries: SUMMARY_STATISTICS,
};

export const STATISTICS: ReadonlyMap<string, Statistic> = new Map(
  Object.values(STATISTIC_FAMILIES).flatMap((family) =>
    family.map((definition) => [definition.name, definition] as const),
  ),
);
