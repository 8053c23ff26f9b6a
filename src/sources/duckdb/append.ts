// Moves typed vectors into a DuckDB table, a whole buffer at a time.
import {
  BIGINT,
  BOOLEAN,
  DOUBLE,
  DuckDBDataChunk,
  HUGEINT,
  VARCHAR,
  type DuckDBAppender,
  type DuckDBType,
} from '@duckdb/node-api';
import duckdb from '@duckdb/node-bindings';
import { checkUtf8, type ColumnFeed, type SlotType } from '../column-feed.js';

const CHUNK_ROWS = 2048;
export const SLOT_TYPES: Record<SlotType, DuckDBType> = {
  boolean: BOOLEAN,
  bigint: BIGINT,
  wide: HUGEINT,
  double: DOUBLE,
  text: VARCHAR,
};
const WIDTHS: Record<SlotType, number> = { boolean: 1, bigint: 8, wide: 16, double: 8, text: 16 };
/** DuckDB keeps a string of up to this many bytes inside its 16-byte slot. */
const INLINE = 12;

const buffer = new ArrayBuffer(CHUNK_ROWS * 16);
const [bytes, words, longs, doubles] = [
  new Uint8Array(buffer),
  new Int32Array(buffer),
  new BigInt64Array(buffer),
  new Float64Array(buffer),
];
const validity = new Uint8Array(CHUNK_ROWS / 8);

function writeInteger(at: number, value: number | bigint, wide: boolean): void {
  if (typeof value === 'bigint') {
    longs[at] = BigInt.asIntN(64, value);
    if (wide) longs[at + 1] = value >> 64n;
    return;
  }
  words[2 * at] = value | 0;
  words[2 * at + 1] = Math.floor(value / 2 ** 32);
  if (wide) words[2 * at + 2] = words[2 * at + 3] = value < 0 ? -1 : 0;
}

/** Writes short ASCII text into its slot, and tells whether it did. */
function writeInline(at: number, text: string): boolean {
  if (text.length > INLINE) return false;
  for (let i = 0; i < text.length; i++) {
    const char = text.charCodeAt(i);
    if (char > 127) return false;
    bytes[at * 16 + 4 + i] = char;
  }
  words[at * 4] = text.length;
  return true;
}

function fillVector(vector: duckdb.Vector, feed: ColumnFeed, rows: ArrayLike<number>): number {
  const { type, utf8 } = feed;
  const long: [number, string | Uint8Array][] = [];
  let missing = 0;
  validity.fill(255);
  bytes.fill(0, 0, rows.length * WIDTHS[type]);
  for (let at = 0; at < rows.length; at++) {
    const index = rows[at]!;
    const value = utf8 ? (utf8.isPresent(index) ? '' : null) : feed.valueAt(index);
    if (value === null) {
      validity[at >> 3]! &= ~(1 << (at & 7));
      missing++;
    } else if (utf8) {
      const [start, end] = [utf8.starts[index]!, utf8.ends[index]!];
      if (end - start > INLINE) long.push([at, utf8.bytes.subarray(start, end)]);
      else for (let i = (words[at * 4] = end - start) - 1; i >= 0; i--) bytes[at * 16 + 4 + i] = utf8.bytes[start + i]!;
    } else if (type === 'double') doubles[at] = value as number;
    else if (type === 'boolean') bytes[at] = Number(value);
    else if (type !== 'text') writeInteger(type === 'wide' ? 2 * at : at, value as number, type === 'wide');
    else if (!writeInline(at, value as string)) long.push([at, checkUtf8(value as string)]);
  }
  duckdb.copy_data_to_vector(vector, 0, buffer, 0, rows.length * WIDTHS[type]);
  for (const [at, text] of long) {
    if (typeof text === 'string') duckdb.vector_assign_string_element(vector, at, text);
    else duckdb.vector_assign_string_element_len(vector, at, text);
  }
  if (missing > 0) {
    duckdb.vector_ensure_validity_writable(vector);
    duckdb.copy_data_to_vector_validity(vector, 0, validity.buffer, 0, validity.length);
  }
  return long.reduce((size, [, text]) => size + text.length, rows.length * WIDTHS[type]);
}

/** Appends the rows at the given positions of the feeds. Gives about how many bytes they take. */
export function appendRows(appender: DuckDBAppender, feeds: readonly ColumnFeed[], rows: Int32Array): number {
  let size = 0;
  const chunk = DuckDBDataChunk.create(feeds.map(({ type }) => SLOT_TYPES[type]));
  for (let from = 0; from < rows.length; from += CHUNK_ROWS) {
    const some = rows.subarray(from, from + CHUNK_ROWS);
    duckdb.data_chunk_reset(chunk.chunk);
    feeds.forEach(
      (feed, column) => (size += fillVector(duckdb.data_chunk_get_vector(chunk.chunk, column), feed, some)),
    );
    duckdb.data_chunk_set_size(chunk.chunk, some.length);
    appender.appendDataChunk(chunk);
  }
  return size;
}
