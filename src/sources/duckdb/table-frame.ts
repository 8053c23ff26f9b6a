// A table or a query of the user's own DuckDB database, as a frame.
import { randomUUID } from 'node:crypto';
import { DuckDBConnection, DuckDBInstance, type DuckDBValue } from '@duckdb/node-api';
import { NO_INSTALLS } from '../../clients/duckdb/settings.js';
import { FugatoError } from '../../core/errors.js';
import type { Frame } from '../../core/frame.js';
import { trimQuery } from '../../core/query-text.js';
import { nameParts, type DatabaseTable, type DuckDbSource } from '../database-table.js';
import { checkHeader } from '../header.js';
import { unreadable, type OpenRequest } from '../request.js';
import { turnsOf } from './database.js';
import { longQuery } from './long-query.js';
import { quoteName } from './quote.js';
import { describe, firstLine, streamBatches } from './stream.js';
import { typeName } from './values.js';

/** The connection, and how to let go of what was opened for it. */
async function connectTo(source: DuckDbSource | undefined): Promise<[DuckDBConnection, () => void]> {
  if (typeof source === 'object' && 'runAndReadAll' in source) return [source as DuckDBConnection, () => undefined];
  if (typeof source !== 'string' && typeof source?.connect !== 'function') {
    throw new FugatoError(
      'INVALID_OPTION',
      "Say which database it is in, as in fg.table('prices', { duckdb: connection }), or choose its engine, such as postgres://localhost/shop or sc://localhost:15002.",
    );
  }
  const own =
    typeof source === 'string'
      ? await DuckDBInstance.create(source, { access_mode: 'READ_ONLY', ...NO_INSTALLS })
      : undefined;
  const connection = await (own ?? (source as DuckDBInstance)).connect();
  const release = (): void => {
    connection.closeSync();
    own?.closeSync();
  };
  return [connection, release];
}

/** The name of something that gives the same rows in the same order each time, and whether that is a copy. */
async function holdStill(
  connection: DuckDBConnection,
  { kind, text, options }: DatabaseTable,
): Promise<[string, boolean]> {
  const parts = kind === 'table' ? nameParts(text) : [];
  const name = parts.map(quoteName).join('.');
  if (kind === 'table') {
    const kinds = await connection.runAndReadAll(
      'SELECT DISTINCT table_type FROM information_schema.tables WHERE lower(table_name) = lower($1)',
      [parts.at(-1)!],
    );
    if (kinds.currentRowCount > 0 && !kinds.getRows().some(([type]) => type === 'VIEW')) return [name, false];
  }
  const copy = `fugato_${randomUUID().replaceAll('-', '')}`;
  const select = kind === 'table' ? `FROM ${name}` : trimQuery(text);
  // A prepared statement is just one statement.
  const statement = await connection.prepare(`CREATE TEMP TABLE ${copy} AS (${select}\n)`);
  try {
    if (options.params) statement.bind(options.params as DuckDBValue[]);
    await statement.run();
  } finally {
    statement.destroySync();
  }
  return [`temp.${copy}`, true];
}

export async function openDatabaseTable(table: DatabaseTable, request: OpenRequest): Promise<Frame> {
  const { label } = table;
  const { signal } = request;
  const refuse = (cause: unknown): never => {
    throw cause instanceof FugatoError ? cause : unreadable(`${label} could not be read: ${firstLine(cause)}`, cause);
  };
  const [connection, release] = await connectTo(table.options.duckdb).catch(refuse);
  let copy: string | undefined;
  const turns = turnsOf(connection);
  const close = async (): Promise<void> => {
    try {
      if (copy) await turns.during(() => connection.run(`DROP TABLE IF EXISTS ${copy}`));
    } catch (error) {
      // An interrupt ends the user's open transaction, and the copy goes when that is rolled back.
      if (!signal?.aborted) throw error;
    } finally {
      release();
    }
  };
  const open = async (): Promise<Frame> => {
    const name = await longQuery(connection, { signal }, async () => {
      const [held, isCopy] = await holdStill(connection, table);
      if (isCopy) copy = held;
      return held;
    });
    const text = `SELECT * FROM ${name}`;
    const described = await describe(connection, text);
    const columns = described.map(([column]) => column);
    checkHeader(label, columns, request);
    const rowCount = Number((await connection.runAndReadAll(`SELECT count(*) FROM ${name}`)).getRows()[0]![0]);
    const query = { label, text, rowCount, names: new Map(columns.map((column) => [column, column])) };
    return {
      label,
      columns,
      rowCount,
      notes: [],
      storedTypes: new Map(described.map(([column, type]) => [column, typeName(type)])),
      // Our buffers can be handed only to our own copy of the client.
      ...(connection instanceof DuckDBConnection
        ? { relation: { kind: 'query', text, header: columns, connection } }
        : { whyNotInPlace: 'its connection is from another copy of @duckdb/node-api' }),
      async *batches(names) {
        const passOn = await turns.take(signal);
        try {
          yield* streamBatches(connection, query, names);
        } finally {
          passOn();
        }
      },
      close,
    };
  };
  return turns.during(open, signal).catch(async (cause: unknown) => {
    await close().catch(() => undefined);
    signal?.throwIfAborted();
    return refuse(cause);
  });
}
