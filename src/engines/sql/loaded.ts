// Data that a database cannot scan in place is read and cast by us, and appended to a temporary table.
import type { RunContext } from '../../core/engine.js';
import type { Frame } from '../../core/frame.js';
import type { States } from '../../core/states.js';
import { isNested, type Field } from '../../core/values/data-type.js';
import { isMistyped, type Cell, type Value } from '../../core/values/value.js';
import { cellAt, type TypedVector } from '../../core/vector.js';
import { firstPositions, textFeed, type ColumnFeed } from '../../sources/column-feed.js';
import { sql, type Sql } from '../code.js';
import { forEachBatch } from '../local/run.js';
import { countRows } from '../local/scan.js';
import { sqlTypeOf, type SqlType } from './literals.js';
import type { SqlSource } from './source.js';
import type { Site } from './site.js';

export function loadedSource(table: Sql, fields: readonly Field[]): SqlSource {
  const scalars = fields.filter(({ type }) => !isNested(type));
  return {
    cheapNumbers: true,
    select: () => sql`SELECT * FROM ${table}`,
    columns: new Map(scalars.map(({ name }, i) => [name, { kind: 'cast', sql: sql`r${i}`, given: sql`w${i}` }])),
  };
}

/** Two columns: the values, and the JSON of those that have the wrong type. */
function feedsOf(vector: TypedVector, field: Field, length: number): ColumnFeed[] {
  const type = sqlTypeOf(field.type);
  const cells = vector.form === 'rows' ? Array.from({ length }, (_, i) => cellAt(vector, field, i)) : undefined;
  const at = (i: number): Cell => (cells ? cells[i]! : cellAt(vector, field, i));
  const clean = vector.form === 'utf8' || (vector.form === 'numbers' && vector.mistyped === undefined);
  const valueAt = (i: number): Value => {
    const cell = at(i);
    return typeof cell === 'object' ? null : cell;
  };
  const givenAt = (i: number): Value => {
    const cell = clean ? null : at(i);
    return isMistyped(cell) ? JSON.stringify(cell.given) : null;
  };
  return [vector.form === 'utf8' ? textFeed(vector) : { type, valueAt }, { type: 'text', valueAt: givenAt }];
}

/** Fills the table of `loadedSource`. Malformed rows stay out of it, and are given back. */
export async function loadFrame(
  site: Site,
  table: Sql,
  frame: Frame,
  all: readonly Field[],
  needed: readonly Field[],
  context: RunContext,
): Promise<States['malformed']> {
  const scalars = all.filter(({ type }) => !isNested(type));
  const fields = scalars.filter((field) => needed.includes(field));
  const columns = fields.flatMap((field): [Sql, SqlType][] => [
    [sql`r${scalars.indexOf(field)}`, sqlTypeOf(field.type)],
    [sql`w${scalars.indexOf(field)}`, 'text'],
  ]);
  const counts = { rowCount: 0, malformed: { count: 0, samples: [] } };
  await site.fillTable(table, [[sql`rn`, 'bigint'], ...columns], (append) =>
    forEachBatch({ fields }, frame, context, (batch) => {
      const { vectors, length, malformed, firstRow } = batch;
      const feeds = vectors.flatMap((vector, i) => feedsOf(vector, fields[i]!, length));
      const rows = malformed ? firstPositions(length).filter((i) => !malformed.has(i)) : firstPositions(length);
      countRows(counts, batch, context.samples);
      return append([{ type: 'bigint', valueAt: (i) => firstRow + i }, ...feeds], rows);
    }),
  );
  return counts.malformed;
}
