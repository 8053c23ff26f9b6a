// The rows of a Parquet output wait here until the last has come, since DuckDB cannot add to a Parquet file, and since any
// row may widen a column's type. A temporary table takes them, and is emptied into a temporary file whenever it is full.
import { join } from 'node:path';
import type { DuckDBAppender, DuckDBConnection } from '@duckdb/node-api';
import type { ColumnFeed, SlotType } from '../../sources/column-feed.js';
import { appendRows, SLOT_TYPES } from '../../sources/duckdb/append.js';
import { Database, fileDatabase } from '../../sources/duckdb/database.js';
import { longQuery } from '../../sources/duckdb/long-query.js';
import { pathList, textLiteral } from '../../sources/duckdb/quote.js';
import { TemporaryFolder, temporaryPath } from '../../runtime/temporary.js';

/** The size in memory at which the table is full. A row group of the output, which is built in memory, has about this too. */
const MOST_BYTES = 32 << 20;
const MOST_GROUP_ROWS = 122_880;
const STEP_ROWS = 2048;
const MOST_COLUMNS_SHARED = 400;

/** DuckDB holds blocks of 256 KB for each column of a table that it fills, however few the rows. */
const limitFor = ({ length }: readonly SlotType[]): string | undefined =>
  length > MOST_COLUMNS_SHARED ? `${512 + length}MB` : undefined;

/** Its columns are `c0`, `c1`… */
export class HeldRows {
  private appender?: DuckDBAppender;
  private folder?: TemporaryFolder;
  private readonly files: string[] = [];
  private rows = 0;
  private bytes = 0;
  private groupRows = MOST_GROUP_ROWS;

  private constructor(
    private readonly database: Database,
    private readonly connection: DuckDBConnection,
    private readonly disconnect: () => void,
    private readonly slots: readonly SlotType[],
    private readonly signal: AbortSignal | undefined,
  ) {}

  static async open(slots: readonly SlotType[], signal?: AbortSignal): Promise<HeldRows> {
    const memoryLimit = limitFor(slots);
    const database = memoryLimit ? new Database({ memoryLimit }) : fileDatabase;
    const held = new HeldRows(database, ...(await database.connect()), slots, signal);
    await held.startTable().catch((error: unknown) => {
      held.close();
      throw error;
    });
    return held;
  }

  async add(feeds: readonly ColumnFeed[], rows: Int32Array): Promise<void> {
    for (let from = 0; from < rows.length; from += STEP_ROWS) {
      if (this.bytes >= MOST_BYTES) {
        await this.moveToFile();
        await this.startTable();
      }
      const some = rows.subarray(from, from + STEP_ROWS);
      this.bytes += appendRows(this.appender!, feeds, some);
      this.rows += some.length;
    }
  }

  /** Writes these expressions over all the rows, in their order. */
  async writeParquet(selected: readonly string[], path: string): Promise<void> {
    const copy = (from: string): string =>
      `COPY (SELECT ${selected.join(', ')} FROM ${from}) TO ${textLiteral(path)}
        (FORMAT parquet, USE_TMP_FILE false, ROW_GROUP_SIZE ${this.groupRows})`;
    if (this.files.length === 0) {
      this.closeAppender();
      await this.write(copy('held'));
      return;
    }
    await this.moveToFile();
    const files = `read_parquet(${pathList(this.files)}, hive_partitioning = false)`;
    // Several threads would read ahead of the one that writes, as far as the memory limit lets them.
    const database = new Database({ threads: 1, memoryLimit: limitFor(this.slots) });
    await database
      .withConnection((connection) => this.write(copy(`(SELECT ${this.columns('HUGEINT')} FROM ${files})`), connection))
      .finally(() => database.close());
  }

  close(): void {
    try {
      this.closeAppender();
    } catch {
      // The error that brought us here is the one to report.
    }
    this.disconnect();
    if (this.database !== fileDatabase) void this.database.close();
    this.folder?.removeSync();
  }

  private async write(statement: string, connection: DuckDBConnection = this.connection): Promise<void> {
    await longQuery(connection, { signal: this.signal }, () => connection.run(statement));
  }

  private columns(wideType: string): string {
    return this.slots.map((slot, i) => (slot === 'wide' ? `CAST(c${i} AS ${wideType}) AS c${i}` : `c${i}`)).join(', ');
  }

  private async startTable(): Promise<void> {
    const columns = this.slots.map((slot, i) => `c${i} ${SLOT_TYPES[slot].toString()}`);
    await this.connection.run(`CREATE TEMP TABLE held (${columns.join(', ')})`);
    this.appender = await this.connection.createAppender('held', 'main', 'temp');
    [this.rows, this.bytes] = [0, 0];
  }

  private closeAppender(): void {
    const { appender } = this;
    this.appender = undefined;
    appender?.closeSync();
  }

  private async moveToFile(): Promise<void> {
    this.closeAppender();
    if (this.bytes >= MOST_BYTES) this.groupRows = Math.min(this.groupRows, this.rows);
    this.folder ??= new TemporaryFolder(temporaryPath('rows'));
    const file = join(this.folder.path, `${this.files.length}.parquet`);
    this.files.push(file);
    // DuckDB would write a HUGEINT as a double.
    await this.write(
      `COPY (SELECT ${this.columns('DECIMAL(38, 0)')} FROM held) TO ${textLiteral(file)} (FORMAT parquet, DICTIONARY_SIZE_LIMIT 0)`,
    );
    await this.connection.run('DROP TABLE held');
  }
}
