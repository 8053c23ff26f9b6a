// Rows on their way to the cluster, as Arrow.
import * as arrow from 'apache-arrow';
import { BOOLEAN, decimal, FLOAT, INT, STRING, type DataType } from '../../core/values/data-type.js';
import type { Value } from '../../core/values/value.js';
import { checkUtf8, type ColumnFeed } from '../../sources/column-feed.js';
import { arrowData, arrowType, bitsOf } from '../../io/write/arrow-data.js';
import type { SqlType } from '../sql/literals.js';
import type { TableColumn } from '../sql/site.js';
import type { SparkSession } from './connect/session.js';

/** Of the rows in one message. Arrow's framing needs room too, and one task carries a whole piece. */
export const pieceBytes = ({ messageLimit }: SparkSession): number => Math.min(messageLimit / 2, 16 << 20);

const TYPES: Readonly<Record<SqlType, DataType>> = {
  boolean: BOOLEAN,
  bigint: INT,
  wide: decimal(0),
  double: FLOAT,
  text: STRING,
};

function textData({ bytes, starts, ends, isPresent }: NonNullable<ColumnFeed['utf8']>, rows: Int32Array): arrow.Data {
  const valueOffsets = new Int32Array(rows.length + 1);
  let nullCount = 0;
  rows.forEach((row, i) => {
    const present = isPresent(row);
    if (!present) nullCount++;
    valueOffsets[i + 1] = valueOffsets[i]! + (present ? ends[row]! - starts[row]! : 0);
  });
  const data = new Uint8Array(valueOffsets[rows.length]!);
  rows.forEach((row, i) => {
    for (let to = valueOffsets[i]!, from = starts[row]!; to < valueOffsets[i + 1]!;) data[to++] = bytes[from++]!;
  });
  const nullBitmap = bitsOf(rows.length, (i) => isPresent(rows[i]!));
  return arrow.makeData({ type: new arrow.Utf8(), length: rows.length, nullCount, nullBitmap, valueOffsets, data });
}

function dataOf(feed: ColumnFeed, rows: Int32Array): arrow.Data {
  if (feed.utf8) return textData(feed.utf8, rows);
  const values: Value[] = [];
  for (const row of rows) {
    const value = feed.valueAt(row);
    values.push(typeof value === 'string' ? checkUtf8(value) : value);
  }
  return arrowData(values, TYPES[feed.type]);
}

export function schemaOf(columns: readonly TableColumn[]): arrow.Schema {
  return new arrow.Schema(columns.map(([name, type]) => new arrow.Field(name.text, arrowType(TYPES[type]), true)));
}

/** The rows as record batches that each fit a piece, unless one row alone does not. */
export function* batchesOf(
  schema: arrow.Schema,
  feeds: readonly ColumnFeed[],
  rows: Int32Array,
  mostBytes: number,
): Generator<arrow.RecordBatch> {
  const children = feeds.map((feed) => dataOf(feed, rows));
  const data = arrow.makeData({ type: new arrow.Struct(schema.fields), length: rows.length, children });
  const parts = Math.min(Math.ceil(data.byteLength / mostBytes), rows.length);
  if (parts <= 1) {
    yield new arrow.RecordBatch(schema, data);
    return;
  }
  const size = Math.ceil(rows.length / parts);
  for (let from = 0; from < rows.length; from += size)
    yield* batchesOf(schema, feeds, rows.subarray(from, from + size), mostBytes);
}
