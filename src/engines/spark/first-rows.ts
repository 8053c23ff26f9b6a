import { sql, type Sql } from '../code.js';
import type { Grouping } from '../sql/dialect.js';

/**
 * Spark has no aggregate that keeps a few rows in bounded memory. So a row that meets the condition is counted with its
 * group, and comes again as a group of its own. The data is scanned once, and only those rows are shuffled.
 */
export function firstRows({ from, keys, totals, own, condition, count }: Grouping): Sql {
  const names = totals.map((_, i) => sql`n${i}`);
  const kept = own.map((column) => sql`CASE WHEN again THEN ${column} END`);
  const grouped = [
    ...keys,
    ...totals.map((total, i) => sql`${total} AS n${i}`),
    ...kept.map((one, i) => sql`${one} AS f${i}`),
  ];
  return sql`SELECT ${[...keys, ...names, sql`nth`, ...own.map((column, i) => sql`f${i} AS ${column}`)]} FROM (
  SELECT *, ROW_NUMBER() OVER (PARTITION BY ${keys} ORDER BY f0 NULLS FIRST) AS nth FROM (
    SELECT ${grouped} FROM ${from} AS patterned
    LATERAL VIEW OUTER explode(CASE WHEN ${condition} THEN array(FALSE, TRUE) END) twice AS again
    GROUP BY ${[...keys, ...kept]})) WHERE nth <= ${count + 1}`;
}
