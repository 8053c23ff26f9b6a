import type { Value } from '../../../core/values/value.js';
import type { Sql } from '../../code.js';
import type { TableColumn } from '../../sql/site.js';
import type { Views } from '../views.js';

/** A view of these rows, for a scan to be joined with. */
export async function smallTable(
  columns: readonly TableColumn[],
  rows: readonly (readonly Value[])[],
  views: Views,
): Promise<Sql> {
  const name = views.name();
  const feeds = columns.map(([, type], column) => ({ type, valueAt: (row: number) => rows[row]![column]! }));
  await views.fillTable(name, columns, (append) => append(feeds, Int32Array.from(rows.keys())));
  return name;
}
