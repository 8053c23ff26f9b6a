import * as arrow from 'apache-arrow';
import { isValid } from '../../core/vector.js';
import { bitsOf, offsetsOf } from './arrow-data.js';

type Values = Uint8Array | Int32Array | BigInt64Array;

/** Runs of neighbouring rows are copied at once. */
function takeRanges<T extends Values>(values: T, starts: readonly number[], lengths: readonly number[]): T {
  const kind = (values instanceof Uint8Array ? Uint8Array : values.constructor) as new (length: number) => T;
  const taken = new kind(lengths.reduce((sum, length) => sum + length, 0));
  for (let i = 0, at = 0; i < starts.length;) {
    const from = starts[i]!;
    let to = from;
    for (; starts[i] === to; i++) to += lengths[i]!;
    taken.set(values.subarray(from, to) as never, at);
    at += to - from;
  }
  return taken;
}

/** The given rows of a column, with its type unchanged. */
export function takeRows(data: arrow.Data, rows: readonly number[]): arrow.Data {
  const { DataType } = arrow;
  const { type, offset } = data;
  const { length } = rows;
  if (DataType.isNull(type)) return arrow.makeData({ type, length });
  if (DataType.isUnion(type)) {
    const whole = new arrow.Vector([data]);
    return arrow.vectorFromArray(
      rows.map((row): unknown => whole.get(row)),
      type as arrow.DataType,
    ).data[0]!;
  }
  const validity = data.nullCount > 0 ? { bits: data.nullBitmap, offset } : undefined;
  const nullBitmap = validity && bitsOf(length, (i) => isValid(validity, rows[i]!));
  const make = (buffers: object): arrow.Data =>
    arrow.makeData({ type, length, nullBitmap, nullCount: validity ? -1 : 0, ...buffers });
  if (DataType.isBool(type))
    return make({ data: bitsOf(length, (i) => isValid({ bits: data.values as Uint8Array, offset }, rows[i]!)) });
  if (DataType.isStruct(type)) return make({ children: data.children.map((child) => takeRows(child, rows)) });

  const offsets = data.valueOffsets as Values | undefined;
  const isView = DataType.isUtf8View(type) || DataType.isBinaryView(type);
  const stride = isView ? 16 : data.stride;
  const starts = rows.map((row) => (offsets ? Number(offsets[row]) : row * stride));
  const lengths = rows.map((row, i) => (offsets ? Number(offsets[row + 1]) - starts[i]! : stride));
  const valueOffsets =
    offsets && (offsets instanceof BigInt64Array ? BigInt64Array.from(offsetsOf(lengths), BigInt) : offsetsOf(lengths));
  const [child] = data.children;
  if (child !== undefined)
    return make({
      valueOffsets,
      child: takeRows(
        child,
        starts.flatMap((start, i) => Array.from({ length: lengths[i]! }, (_, j) => start + j)),
      ),
    });
  const values = takeRanges(data.values as Values, starts, lengths);
  return make(
    isView
      ? { views: values, variadicBuffers: data.variadicBuffers }
      : { valueOffsets, data: values, dictionary: data.dictionary },
  );
}
