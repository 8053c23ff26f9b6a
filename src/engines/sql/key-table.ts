// The listed keys and their constants, as a relation that the scan joins to.
import type { Plan } from '../../core/plan.js';
import type { Value } from '../../core/values/value.js';
import { firstPositions, type ColumnFeed } from '../../sources/column-feed.js';
import { sql, type Sql } from '../code.js';
import type { Dialect } from './dialect.js';
import type { ParamColumn } from './expr-sql.js';
import { sqlTypeOf, typeSql, type SqlType } from './literals.js';
import type { Site } from './site.js';

/** A constant can be past the range of the column that it is compared with, so its own values decide. */
export function paramType({ type, values }: ParamColumn): SqlType {
  const held = sqlTypeOf(type);
  if (held !== 'wide' && held !== 'bigint') return held;
  return values.flat().some((value) => typeof value === 'bigint') ? 'wide' : 'bigint';
}

export function keyRelation(table: Sql, plan: Plan, params: readonly ParamColumn[], dialect: Dialect): Sql {
  // A set travels as JSON text, since only flat buffers are appended.
  const column = (param: ParamColumn): Sql =>
    param.isSet
      ? sql`${dialect.nested.listFromJson(param.name, typeSql(paramType(param), dialect))} AS ${param.name}`
      : param.name;
  return sql`(${dialect.smallTable([...plan.by.map((_, i) => sql`k${i}`), ...params.map(column)], table)})`;
}

export function keyColumns(plan: Plan, params: readonly ParamColumn[]): [Sql, ColumnFeed][] {
  const keyType = (name: string): SqlType => sqlTypeOf(plan.fields.find((field) => field.name === name)!.type);
  return [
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
}

export function fillKeyTable(site: Site, table: Sql, plan: Plan, params: readonly ParamColumn[]): Promise<void> {
  const columns = keyColumns(plan, params);
  return site.fillTable(
    table,
    columns.map(([name, { type }]) => [name, type]),
    (append) =>
      append(
        columns.map(([, feed]) => feed),
        firstPositions(plan.keys.length),
      ),
  );
}
