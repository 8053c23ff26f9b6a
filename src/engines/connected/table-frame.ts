// A table or a query of a connected database, as a frame.
import { FugatoError } from '../../core/errors.js';
import type { Frame } from '../../core/frame.js';
import { entry } from '../../core/memo.js';
import { trimQuery } from '../../core/query-text.js';
import { MAX_PRECISION, type Field } from '../../core/values/data-type.js';
import { nameParts, type DatabaseTable } from '../../sources/database-table.js';
import { checkHeader } from '../../sources/header.js';
import type { OpenRequest } from '../../sources/request.js';
import { sql, type Sql } from '../code.js';
import type { NativeType } from '../sql/native-casts.js';
import { checkParams } from '../sql/params.js';
import type { SqlSource } from '../sql/source.js';
import { ABSENT, type Stored } from '../sql/stored.js';
import type { Fetched } from '../sql/unordered.js';
import type { Connection, Database, TableColumn, TableSource } from './database.js';
import { batchOf, keepRows } from './fetched-rows.js';

/** Where a frame can be scanned in place. */
export interface Home {
  readonly database: Database;
  readonly connection: Connection;
  readonly from: Sql;
  readonly params: readonly unknown[];
  readonly columns: ReadonlyMap<string, TableColumn>;
}

export const homeOf = (frame: Frame): Home | undefined => (frame as { home?: Home }).home;

/** Its columns are `c0`, `c1`…, so no name of the user's reaches the SQL. */
function selection({ from, columns }: Home, names: readonly string[]): Sql {
  const values = names.map((name, i) => sql`${columns.get(name)!.value} AS c${i}`);
  return sql`SELECT ${[...values, sql`1 AS filler`]} FROM ${from}`;
}

export function sourceOf(home: Home, frame: Frame, fields: readonly Field[]): SqlSource {
  const names = fields.map(({ name }) => name);
  const present = names.filter((name) => frame.columns.includes(name));
  const columns = new Map<string, Stored>(names.map((name) => [name, ABSENT]));
  present.forEach((name, i) =>
    columns.set(name, { kind: 'native', sql: sql`c${i}`, type: home.columns.get(name)!.type }),
  );
  return { columns, cheapNumbers: false, anyNumber: sql`ROW_NUMBER() OVER ()`, select: () => selection(home, present) };
}

/** The name by which outputs and pipelines know a type, if they do. */
function typeName(type: NativeType): string | undefined {
  switch (type.kind) {
    case 'int': {
      const fits = (bits: number): boolean =>
        type.greatest < 2n ** BigInt(bits - 1) && type.least >= -(2n ** BigInt(bits - 1));
      return fits(16) ? 'SMALLINT' : fits(32) ? 'INTEGER' : fits(64) ? 'BIGINT' : undefined;
    }
    case 'decimal':
      return type.precision <= MAX_PRECISION && type.scale >= 0 && type.scale <= type.precision
        ? `DECIMAL(${type.precision},${type.scale})`
        : undefined;
    case 'timestamp':
      return type.zoned ? 'TIMESTAMPTZ' : 'TIMESTAMP';
    case 'list':
      return typeName(type.items)?.concat('[]');
    case 'struct':
    case 'other':
      return undefined;
    default:
      return { float: 'DOUBLE', string: 'VARCHAR', boolean: 'BOOLEAN', date: 'DATE' }[type.kind];
  }
}

function typeNames(columns: readonly TableColumn[]): Map<string, string> {
  return new Map(columns.flatMap(({ name, type }) => (typeName(type) ? [[name, typeName(type)!]] : [])));
}

function tableSource({ kind, text, options: { params = [] } }: DatabaseTable, { dialect }: Database): TableSource {
  if (kind === 'table') return { kind, name: nameParts(text) };
  if (!Array.isArray(params))
    throw new FugatoError('INVALID_OPTION', `${dialect.name} takes a query's params as a list.`);
  checkParams(params);
  return { kind, text: trimQuery(text), params };
}

export async function openTable(
  table: DatabaseTable,
  database: Database,
  connection: Connection,
  request: OpenRequest,
): Promise<Frame> {
  const source = tableSource(table, database);
  const { from, columns } = await connection.describe(source);
  const names = columns.map(({ name }) => name);
  checkHeader(table.label, names, request);
  const params = source.kind === 'query' ? source.params : [];
  const home: Home = { database, connection, from, params, columns: new Map(columns.map((one) => [one.name, one])) };
  const copies = new Map<readonly string[], Promise<Fetched>>();
  const presentOf = (wanted: readonly string[]): string[] => wanted.filter((name) => home.columns.has(name));

  function copyOf(wanted: readonly string[]): Promise<Fetched> {
    const present = presentOf(wanted);
    const known = [...copies.keys()].find((held) => present.every((name) => held.includes(name)));
    return entry(copies, known ?? present, () => keepRows(connection.query(selection(home, present), params), present));
  }

  const shape = {
    label: table.label,
    columns: names,
    notes: [],
    unordered: true,
    storedTypes: typeNames(columns.filter(({ type }) => type.kind !== 'list')),
    columnTypes: typeNames(columns),
  };
  const frame: Frame = {
    ...shape,
    async *batches(wanted) {
      yield* (await copyOf(wanted)).batches(wanted);
    },
    async *firstRows(wanted, count) {
      const [present, first] = [presentOf(wanted), [] as unknown[][][]];
      // The result is read to its end, since a reader that stops would cancel the query.
      for await (const rows of connection.query(sql`${selection(home, present)} LIMIT ${count}`, params))
        first.push(rows);
      yield batchOf(first.flat(), present, wanted);
    },
    async holdStill(wanted = names) {
      const copy = await copyOf(wanted);
      return { ...shape, rowCount: copy.rowCount, batches: (some) => copy.batches(some) };
    },
    async close() {
      for (const copy of await Promise.allSettled(copies.values()))
        if (copy.status === 'fulfilled') await copy.value.remove();
    },
  };
  return Object.assign(frame, { home });
}
