import * as arrow from 'apache-arrow';
import { arrowTypeOf } from './nested.mjs';

function bitmap(flags) {
  const bytes = new Uint8Array(Math.ceil(flags.length / 64) * 8);
  flags.forEach((flag, i) => (bytes[i >> 3] |= flag ? 1 << (i & 7) : 0));
  return bytes;
}

const words = (unscaled) => [0n, 32n, 64n, 96n].map((shift) => Number(BigInt.asUintN(32, unscaled >> shift)));

/** The slots of missing values hold 77, since Arrow leaves them undefined and nothing may read them. */
const LAYOUTS = {
  int32: (values) => [new arrow.Int32(), Int32Array.from(values, (value) => value ?? 77)],
  int64: (values) => [new arrow.Int64(), BigInt64Array.from(values, (value) => value ?? 77n)],
  float: (values) => [new arrow.Float64(), Float64Array.from(values, (value) => value ?? 77)],
  boolean: (values) => [new arrow.Bool(), bitmap(values.map((value) => value ?? true))],
  date: (values) => [new arrow.DateDay(), Int32Array.from(values, (value) => Number(value ?? 77))],
  timestamp: (values) => [new arrow.TimestampMicrosecond('UTC'), BigInt64Array.from(values, (value) => value ?? 77n)],
  decimal: (values, scale) => [
    new arrow.Decimal(scale, 38, 128),
    Uint32Array.from(values.flatMap((value) => words(value ?? 77n))),
  ],
};

function vectorOf({ kind, values, scale, shape }, dictionaries) {
  if (kind === 'nested') return arrow.vectorFromArray(values, arrowTypeOf(shape));
  if (kind === 'string') {
    const type = dictionaries ? new arrow.Dictionary(new arrow.Utf8(), new arrow.Int32()) : new arrow.Utf8();
    return arrow.vectorFromArray(values, type);
  }
  const [type, data] = LAYOUTS[kind](values, scale);
  const nullCount = values.filter((value) => value === null).length;
  const nullBitmap = nullCount > 0 ? bitmap(values.map((value) => value !== null)) : undefined;
  return arrow.makeVector(arrow.makeData({ type, data, length: values.length, nullCount, nullBitmap }));
}

/** A table of one chunk from [name, storage] entries. `skip` rows are put first and sliced off, to unalign it. */
export function arrowTable(columns, { dictionaries = false, skip = 0 } = {}) {
  const padded = ({ values, ...rest }) => ({
    ...rest,
    values: [...Array(skip).fill(values.at(-1) ?? null), ...values],
  });
  const parts = columns.map(([, storage]) => vectorOf(padded(storage), dictionaries).data[0]);
  const fields = columns.map(([name], i) => new arrow.Field(name, parts[i].type, true));
  const data = arrow.makeData({ type: new arrow.Struct(fields), length: parts[0].length, children: parts });
  const table = new arrow.Table(new arrow.RecordBatch(new arrow.Schema(fields), data));
  return skip > 0 ? table.slice(skip) : table;
}

/** The same rows in chunks that start at `cuts`. */
export function chunked(table, cuts) {
  const ends = [0, ...cuts, table.numRows];
  const slices = ends.slice(1).map((end, i) => (end > ends[i] ? table.slice(ends[i], end).batches : []));
  return table.numRows === 0 ? table : new arrow.Table(table.schema, slices.flat());
}
