// The listed keys and their constants, as a relation that the scan joins to.
import type { Plan } from '../../core/plan.js';
import type { Value } from '../../core/values/value.js';
import { sql, type Sql } from '../code.js';
import type { ParamColumn } from '../sql/expr-sql.js';
import { sqlTypeOf, typeSql, type SqlType } from '../sql/literals.js';
import { appendRows, firstPositions, type ColumnFeed } from '../../sources/duckdb/append.js';
import { DUCKDB } from './dialect.js';
import type { Session } from './session.js';

/** A constant can be past the range of the column that it is compared with, so its own values decide. */
export function paramType({ type, values }: ParamColumn): SqlType {
  const held = sqlTypeOf(type);
  if (held !== 'wide' && held !== 'bigint') return held;
  return values.flat().some((value) => typeof value === 'bigint') ? 'wide' : 'bigint';
}

export function keyRelation(table: Sql, plan: Plan, params: readonly ParamColumn[]): Sql {
  // A set travels as JSON text, since only flat buffers are appended.
  const column = (param: ParamColumn): Sql =>
    param.isSet
      ? sql`CAST(from_json(${param.name}, '["VARCHAR"]') AS ${typeSql(paramType(param), DUCKDB)}[]) AS ${param.name}`
      : param.name;
  return sql`(SELECT ${[...plan.by.map((_, i) => sql`k${i}`), ...params.map(column)]} FROM ${table})`;
}

export function fillKeyTable(session: Session, table: Sql, plan: Plan, params: readonly ParamColumn[]): Promise<void> {
  const keyType = (name: string): SqlType => sqlTypeOf(plan.fields.find((field) => field.name === name)!.type);
  const columns: [Sql, ColumnFeed][] = [
    ...plan.by.map((name, i): [Sql, ColumnFeed] => [
      sql`k${i}`,
      { type: keyType(name), valueAt: (slot) => plan.keys[slot]![i]! },
    ]),
    ...params.map((param): [Sql, ColumnFeed] => [
      param.name,
      param.isSet
        ? { type: 'text', valueAt: (slot) => JSON.stringify((param.values[slot] as Value[]).map(String)) }
        : { type: paramType(param), valueAt: (slot) => param.values[slot] as Value },
    ]),
  ];
  return session.fillTable(
    table,
    columns.map(([name, { type }]) => [name, type]),
    (appender) =>
      void appendRows(
        appender,
        columns.map(([, feed]) => feed),
        firstPositions(plan.keys.length),
      ),
  );
}
