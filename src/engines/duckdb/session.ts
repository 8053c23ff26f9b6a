import type { DuckDBAppender, DuckDBConnection } from '@duckdb/node-api';
import type { RunContext } from '../../core/engine.js';
import { givenColumns } from '../../sources/duckdb/vectors.js';
import { sql, type Sql } from '../code.js';
import { typeSql, type SqlType } from '../sql/literals.js';
import { DUCKDB } from './dialect.js';

const POLL_MS = 50;
let tables = 0;

/** One run's use of a connection. It leaves nothing behind, since the connection may be the user's. */
export class Session {
  private readonly made: Sql[] = [];

  constructor(
    readonly connection: DuckDBConnection,
    private readonly context: Pick<RunContext, 'signal' | 'onProgress'>,
  ) {}

  /** A name for a temporary table, which `close` drops. */
  tableName(): Sql {
    const name = sql`fugato_${++tables}`;
    this.made.push(name);
    return name;
  }

  /** Runs a statement, and gives each row of its result to `take`, unless there are more than `mostRows`. Tells whether it did. */
  async run(statement: Sql, take?: (row: unknown[]) => void, mostRows: number = Infinity): Promise<boolean> {
    const { connection } = this;
    const { signal, onProgress } = this.context;
    signal?.throwIfAborted();
    // An interrupt that comes before the query has started is lost, so it is sent again on each tick.
    const poll = (): void => {
      if (signal?.aborted) connection.interrupt();
      else if (connection.progress.percentage > 0) onProgress?.({ fraction: connection.progress.percentage / 100 });
    };
    const timer = signal || onProgress ? setInterval(poll, POLL_MS) : undefined;
    try {
      // A result that is streamed loses its errors: it just ends early. So each is made whole first.
      const result = await connection.run(statement.text);
      if (result.rowCount > mostRows) return false;
      for (let index = 0; take !== undefined && index < result.chunkCount; index++) {
        const chunk = result.getChunk(index);
        const columns = givenColumns(chunk, result.columnTypes());
        for (let row = 0; row < chunk.rowCount; row++) take(columns.map((values) => values[row]));
      }
      return true;
    } finally {
      clearInterval(timer);
      // What DuckDB says of an interrupted query is of no use to whoever aborted it.
      signal?.throwIfAborted();
    }
  }

  /** Makes a table and lets `fill` append to it. */
  async fillTable(
    name: Sql,
    columns: readonly (readonly [Sql, SqlType])[],
    fill: (appender: DuckDBAppender) => void | Promise<void>,
  ): Promise<void> {
    await this.run(
      sql`CREATE TEMP TABLE ${name} (${columns.map(([column, type]) => sql`${column} ${typeSql(type, DUCKDB)}`)})`,
    );
    const appender = await this.connection.createAppender(name.text, 'main', 'temp');
    try {
      await fill(appender);
    } finally {
      appender.closeSync();
    }
  }

  async close(): Promise<void> {
    for (const name of this.made.splice(0)) await this.connection.run(sql`DROP TABLE IF EXISTS temp.${name}`.text);
  }
}
