import type { Value } from '../../../core/values/value.js';
import type { Sql } from '../../code.js';
import type { TableColumn } from '../../sql/site.js';
import { batchesOf, pieceBytes, schemaOf } from '../upload.js';
import type { Views } from '../views.js';

/** A view of these rows, for a scan to be joined with. */
export async function smallTable(
  columns: readonly TableColumn[],
  rows: readonly (readonly Value[])[],
  views: Views,
): Promise<Sql> {
  const [name, schema] = [views.name(), schemaOf(columns)];
  const feeds = columns.map(([, type], column) => ({ type, valueAt: (row: number) => rows[row]![column]! }));
  const positions = Int32Array.from(rows.keys());
  await views.upload(name, schema, async (send) => {
    for (const batch of batchesOf(schema, feeds, positions, pieceBytes(views.session))) await send(batch);
  });
  return name;
}
