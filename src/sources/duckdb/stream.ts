import type { DuckDBConnection, DuckDBType } from '@duckdb/node-api';
import { messageOf } from '../../core/errors.js';
import { BATCH_ROWS, type Batch } from '../../core/frame.js';
import { missingVector } from '../../core/vector.js';
import { unreadable } from '../request.js';
import { quoteName } from './quote.js';
import { gathererFor, type Gatherer } from './vectors.js';

const CHUNK_ROWS = 2048;
/** A wide table gets shorter batches, so that one stays near this many values. */
const BATCH_VALUES = 1 << 20;

export interface Query {
  readonly label: string;
  readonly text: string;
  readonly rowCount: number;
  /** DuckDB's name for each of the frame's columns. It renames those that differ only in case. */
  readonly names: ReadonlyMap<string, string>;
}

export async function describe(
  connection: DuckDBConnection,
  query: string,
): Promise<[name: string, type: DuckDBType][]> {
  const result = await connection.run(`SELECT * FROM (${query}) LIMIT 0`);
  return result.columnNames().map((name, i) => [name, result.columnType(i)]);
}

export function firstLine(error: unknown): string {
  return messageOf(error).split('\n')[0]!;
}

export async function* streamBatches(
  connection: DuckDBConnection,
  query: Query,
  columns: readonly string[],
): AsyncGenerator<Batch> {
  const present = columns.filter((name) => query.names.has(name));
  const selected = [
    ...present.map((name) => quoteName(query.names.get(name)!)),
    ...(present.length === 0 ? ['TRUE'] : []),
  ];
  const result = await connection
    .stream(`SELECT ${selected.join(', ')} FROM (${query.text})`)
    .catch((cause: unknown) => {
      throw unreadable(`${query.label} could not be read: ${firstLine(cause)}`, cause);
    });
  const capacity = Math.min(query.rowCount, BATCH_ROWS, Math.ceil(BATCH_VALUES / selected.length)) + CHUNK_ROWS;
  let gatherers = new Map<string, Gatherer>();
  let [length, total] = [0, 0];
  let pending = result.fetchChunk();
  try {
    for (let chunk = await pending; chunk?.rowCount; chunk = await pending) {
      // DuckDB makes the next chunk while this one is copied and judged.
      pending = result.fetchChunk();
      const first = chunk;
      if (length === 0)
        gatherers = new Map(present.map((name, i) => [name, gathererFor(result.columnType(i), capacity, first)]));
      present.forEach((name, i) => gatherers.get(name)!.add(first, i, length));
      length += chunk.rowCount;
      total += chunk.rowCount;
      if (length + CHUNK_ROWS < capacity && total < query.rowCount) continue;
      yield { length, vectors: columns.map((name) => gatherers.get(name)?.finish(length) ?? missingVector(length)) };
      length = 0;
    }
  } finally {
    // Only the next statement ends a stream. Its query would else keep its file and its memory until a collection.
    if ((await pending)?.rowCount) await connection.run('SELECT 1').catch(() => undefined);
  }
  // A stream that meets an error just ends, so only the count shows it.
  if (total !== query.rowCount)
    throw unreadable(`${query.label} is damaged or has changed: ${total} of its ${query.rowCount} rows could be read.`);
}
