// One read-only transaction, on a connection of its own. Between validations the engine so holds nothing open.
import type pg from 'pg';
import {
  FugatoError,
  joinSql,
  rawSql,
  sql,
  Unsupported,
  type Connection,
  type Sql,
  type TableSource,
} from '../../engine.js';
import { cancel } from './cancel.js';
import { BASE_TYPES, readAs } from './columns.js';
import { decoderOf } from './decode.js';
import { dial, loadDriver, type Driver } from './dial.js';
import type { PostgresOptions } from './options.js';
import { worded } from './errors.js';
import { valuesOf } from './params.js';
import { quoteName } from './quote.js';

const OLDEST_VERSION = 14;
const BATCH_ROWS = 4096;
const BATCH_CHARACTERS = 4_000_000;

// The time zone is left alone, since users' views and queries may depend on it. Compiling our long expressions to
// machine code takes longer than it saves.
const BEGIN = `BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY;
SET LOCAL DateStyle = ISO; SET LOCAL extra_float_digits = 3; SET LOCAL bytea_output = hex; SET LOCAL array_nulls = on;
SET LOCAL client_encoding = UTF8; SET LOCAL jit = off;
SELECT current_setting('server_version_num'), current_setting('server_encoding');
SAVEPOINT fugato`;

const AS_TEXT = { getTypeParser: () => (text: string) => text } as pg.CustomTypesConfig;

export class Transaction implements Connection {
  private isUtf8 = false;
  private isBusy = false;
  /** Why the connection ended, which the driver tells only once. */
  private lost?: Error;
  private closing?: Promise<void>;

  private constructor(
    private readonly driver: Driver,
    private readonly client: pg.Client,
    private readonly signal: AbortSignal | undefined,
  ) {
    client.on('error', (error) => (this.lost ??= error));
    signal?.addEventListener('abort', this.abort);
  }

  static async begin(options: PostgresOptions, signal: AbortSignal | undefined): Promise<Transaction> {
    const driver = await loadDriver();
    const client = await dial(driver, options, signal);
    const transaction = new Transaction(driver, client, signal);
    try {
      const results = (await client.query({
        text: BEGIN,
        rowMode: 'array',
        types: AS_TEXT,
      })) as unknown as pg.QueryArrayResult<string[]>[];
      const [version, encoding] = results.at(-2)!.rows[0]!;
      if (Number(version) < OLDEST_VERSION * 10_000)
        throw new FugatoError(
          'ENGINE_FAILED',
          `Fugato needs PostgreSQL ${OLDEST_VERSION} or later, which reads instants exactly.`,
        );
      transaction.isUtf8 = encoding === 'UTF8';
      return transaction;
    } catch (error) {
      await transaction.close();
      signal?.throwIfAborted();
      throw error instanceof FugatoError ? error : worded(error, false);
    }
  }

  async describe(source: TableSource): ReturnType<Connection['describe']> {
    const relation =
      source.kind === 'table' ? joinSql(source.name.map(quoteName), ' . ') : rawSql(`(${source.text}\n)`);
    let fields: readonly pg.FieldDef[] = [];
    const params = source.kind === 'query' ? source.params : [];
    await this.send(sql`SELECT * FROM ${relation} AS given LIMIT 0`, params, false, (found) => (fields = found)).next();
    const types: unknown[][] = [];
    for await (const rows of this.send(BASE_TYPES, [fields.map(({ dataTypeID }) => dataTypeID)], false))
      types.push(...rows);
    const columns = fields.map(({ name, dataTypeModifier }, i) => {
      const [type, isComposite, depth] = types[i] as [string, boolean, number];
      return { name, ...readAs(sql`s${i}`, { name: type, isComposite, depth }, dataTypeModifier, this.isUtf8) };
    });
    const names = fields.length === 0 ? sql`` : sql`(${fields.map((_, i) => sql`s${i}`)})`;
    return { from: sql`${relation} AS given${names}`, columns };
  }

  query(statement: Sql, params: readonly unknown[]): AsyncIterable<unknown[][]> {
    // Compiled checks start with WITH. Any other statement only reads rows, and there is nothing to fall back on.
    return this.send(statement, params, statement.text.startsWith('WITH'));
  }

  close(): Promise<void> {
    this.signal?.removeEventListener('abort', this.abort);
    return (this.closing ??= this.end());
  }

  private readonly abort = (): void => void this.close();

  /** The server goes on with a query whose client has left, so it is cancelled first. */
  private async end(): Promise<void> {
    if (this.isBusy) await cancel(this.client);
    this.client.connection.stream.resume();
    await this.client.end();
  }

  /** The socket is paused while a batch waits. A cursor would bound memory too, but would keep the server to one process. */
  private async *send(
    { text }: Sql,
    params: readonly unknown[],
    isOurs: boolean,
    onFields?: (fields: readonly pg.FieldDef[]) => void,
  ): AsyncGenerator<unknown[][]> {
    this.signal?.throwIfAborted();
    const socket = this.client.connection.stream;
    // The extended protocol takes one statement, so a user's query cannot end the transaction.
    const config = { text, values: valuesOf(params), rowMode: 'array', types: AS_TEXT, queryMode: 'extended' };
    const query = new this.driver.Query<(string | null)[]>(config);
    const waiting: (string | null)[][] = [];
    let fields: readonly pg.FieldDef[] = [];
    let [size, hasEnded] = [0, false];
    let failure: Error | undefined;
    let wake = (): void => undefined;
    const isFull = (): boolean => waiting.length >= BATCH_ROWS || size >= BATCH_CHARACTERS;
    const finish = (error?: Error): void => {
      [hasEnded, this.isBusy, failure] = [true, false, failure ?? (error && (this.lost ?? error))];
      wake();
    };
    query.on('row', (row, result) => {
      if (this.closing) return;
      fields = result!.fields;
      waiting.push(row);
      for (const cell of row) size += cell?.length ?? 0;
      if (!isFull()) return;
      socket.pause();
      wake();
    });
    query.on('end', (result) => (onFields?.(result.fields), finish()));
    query.on('error', finish);
    this.isBusy = true;
    this.client.query(query);
    while (!hasEnded || waiting.length > 0) {
      socket.resume();
      if (!hasEnded && !isFull()) await new Promise<void>((resolve) => (wake = resolve));
      this.signal?.throwIfAborted();
      if (failure) break;
      const decoders = fields.map(({ dataTypeID }) => decoderOf(dataTypeID));
      const rows = waiting.splice(0).map((row) => row.map((cell, i) => (cell === null ? null : decoders[i]!(cell))));
      size = 0;
      if (rows.length > 0) yield rows;
    }
    socket.resume();
    if (failure === undefined) return;
    this.signal?.throwIfAborted();
    const error = worded(failure, isOurs);
    // This keeps the snapshot, so the rows that are fetched next are those of the same moment.
    if (error instanceof Unsupported)
      await this.client.query('ROLLBACK TO fugato').catch((cause: unknown) => Promise.reject(worded(cause, false)));
    throw error;
  }
}
