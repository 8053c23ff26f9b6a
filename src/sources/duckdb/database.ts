import { randomUUID } from 'node:crypto';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { DuckDBInstance, type DuckDBConnection } from '@duckdb/node-api';
import { FugatoError, messageOf } from '../../core/errors.js';
import { removeAtExit } from '../spool.js';

export interface DuckDbOptions {
  /** By default one for each core. */
  readonly threads?: number;
  /** Such as `4GB`. Past it, DuckDB spills to disk. By default 256 MB for each thread, and at least 512 MB. */
  readonly memoryLimit?: string;
  /** Where it spills. By default the system's temporary folder. */
  readonly tempDirectory?: string;
}

/** DuckDB would otherwise download an extension that a query needs. */
export const NO_INSTALLS = { autoinstall_known_extensions: 'false', autoload_known_extensions: 'false' };

/** An in-memory database that starts on first use. It holds no handle that would keep the process alive. */
export class Database {
  private instance?: Promise<DuckDBInstance>;
  private readonly spillFolder: string;
  private keepSpills?: () => void;

  constructor(private readonly options: DuckDbOptions = {}) {
    this.spillFolder = join(options.tempDirectory ?? tmpdir(), `fugato-spill-${randomUUID()}`);
  }

  async connect(): Promise<DuckDBConnection> {
    const connection = await (await (this.instance ??= this.start())).connect();
    await connection.run(
      'SET enable_progress_bar = true; SET enable_progress_bar_print = false; SET max_expression_depth = 4000',
    );
    return connection;
  }

  async withConnection<T>(work: (connection: DuckDBConnection) => Promise<T>): Promise<T> {
    const connection = await this.connect();
    return work(connection).finally(() => connection.closeSync());
  }

  async close(): Promise<void> {
    const { instance } = this;
    this.instance = undefined;
    (await instance?.catch(() => undefined))?.closeSync();
    this.keepSpills?.();
  }

  private async start(): Promise<DuckDBInstance> {
    const { threads = availableParallelism(), memoryLimit = `${Math.max(2, threads) * 256}MB` } = this.options;
    this.keepSpills = removeAtExit(this.spillFolder);
    try {
      return await DuckDBInstance.create(':memory:', {
        threads: String(threads),
        memory_limit: memoryLimit,
        temp_directory: this.spillFolder,
        ...NO_INSTALLS,
        // A file may be replaced between two runs, within the second that its time stamp can tell.
        enable_external_file_cache: 'false',
        // DuckDB takes any text file for 42 rows, and would hash the whole of it to join a longer table of keys.
        disabled_optimizers: 'build_side_probe_side',
      });
    } catch (cause) {
      throw new FugatoError(
        'INVALID_OPTION',
        `DuckDB did not start with ${JSON.stringify(this.options)}: ${messageOf(cause)}`,
        { cause },
      );
    }
  }
}

/** Reads and writes Parquet for all engines, and serves the DuckDB engines that have no options, under one memory limit. */
export const fileDatabase: Database = new Database();

const turns = new WeakMap<DuckDBConnection, Promise<unknown>>();

/** Waits for a connection that others may share, and gives the function that passes it on. */
export async function takeTurn(connection: DuckDBConnection): Promise<() => void> {
  const before = turns.get(connection);
  let release!: () => void;
  turns.set(connection, new Promise<void>((resolve) => (release = resolve)));
  await before;
  return release;
}

/** A connection runs one query at a time, and a second would cut short a result that is still being read. */
export async function exclusively<T>(connection: DuckDBConnection, work: () => Promise<T>): Promise<T> {
  const release = await takeTurn(connection);
  return work().finally(release);
}
