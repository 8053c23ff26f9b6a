import type { Sql } from '../../code.js';
import { rowsOf } from '../site.js';
import { sqlRows, type Views } from '../views.js';

/** All of a small result. */
export async function fetchRows<Row extends unknown[]>(query: Sql, { session, watch }: Views): Promise<Row[]> {
  const rows: Row[] = [];
  for await (const batch of session.fetch(sqlRows(query), watch))
    for (const row of rowsOf(batch)) rows.push(row as Row);
  return rows;
}
