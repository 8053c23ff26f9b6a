// Vectors in DuckDB's own layout, as plain data in one buffer. Any thread can build them without loading DuckDB, and each
// then crosses into it as a few whole buffers.
import { isUtf8 } from 'node:buffer';
import { firstIndices } from '../../core/frame.js';
import { NotUtf8, utf8Of } from '../../core/values/utf8.js';
import type { Value } from '../../core/values/value.js';
import { isValid, type NumberArray, type Validity, type VectorOf } from '../../core/vector.js';
import { returnBuffer, takeBuffer } from '../../runtime/buffer-pool.js';
import { gatherBits, gatherFloats, gatherLengths, gatherWords, widenToWords, writeSlots } from './gather.js';

export const CHUNK_ROWS = 2048;

export type ByteRange = readonly [offset: number, size: number];

export interface VectorData {
  readonly data?: ByteRange;
  /** Absent if no value is missing. */
  readonly validity?: ByteRange;
  /** The strings that are too long for their slots, whose pointers count from its start. */
  readonly heap?: ByteRange;
  /** A struct's fields, or the items of a list or an array. */
  readonly children?: readonly VectorData[];
  readonly nesting?: 'struct' | 'array' | { readonly listSize: number };
}

export interface ChunkData {
  readonly length: number;
  readonly vectors: readonly VectorData[];
}

/** How DuckDB holds a scalar: an integer of so many bytes, a double or a string. */
export type Physical = 1 | 4 | 8 | 16 | 'double' | 'text';

const [FLOATS, LENGTHS] = [new Float64Array(CHUNK_ROWS), new Int32Array(CHUNK_ROWS)];

/** Builds vectors of the given rows of columns. */
export class ChunkBuilder {
  buffer: ArrayBuffer;
  size = 0;

  constructor(expectedBytes: number) {
    this.buffer = takeBuffer(expectedBytes);
  }

  /** Undefined if every row has a value. */
  validity(validity: Validity | undefined, rows: Int32Array): ByteRange | undefined {
    if (validity === undefined) return undefined;
    const range = this.allValid(rows.length);
    return gatherBits(validity, rows, new Uint8Array(this.buffer, range[0])) > 0 ? range : undefined;
  }

  /** Values of a fixed width, bit for bit. */
  copied(values: ArrayBufferView, width: number, validity: Validity | undefined, rows: Int32Array): VectorData {
    const data = this.reserve(width * rows.length);
    if (width % 4 === 0) {
      const from = new Int32Array(values.buffer, values.byteOffset, values.byteLength >> 2);
      gatherWords(from, width >> 2, rows, new Int32Array(this.buffer, data[0]));
    } else {
      const from = new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
      const to = new Uint8Array(this.buffer, data[0]);
      for (let nth = 0; nth < rows.length; nth++)
        for (let byte = 0; byte < width; byte++) to[nth * width + byte] = from[rows[nth]! * width + byte]!;
    }
    return { data, validity: this.validity(validity, rows) };
  }

  /** At most a chunk's rows. NaN is missing, and integers are within the safe range. */
  numbers(values: NumberArray, validity: Validity | undefined, physical: Physical, rows: Int32Array): VectorData {
    const width = physical === 'double' ? 8 : (physical as number);
    const [data, valid] = [this.reserve(width * rows.length), this.allValid(rows.length)];
    const { buffer } = this;
    const floats = physical === 'double' ? new Float64Array(buffer, data[0]) : FLOATS.subarray(0, rows.length);
    const missing = gatherFloats(values, validity, rows, floats, new Uint8Array(buffer, valid[0]));
    if (physical === 1) new Uint8Array(buffer, data[0]).set(floats);
    else if (physical === 4) new Int32Array(buffer, data[0]).set(floats);
    else if (physical !== 'double') widenToWords(floats, width >> 2, new Int32Array(buffer, data[0]));
    return { data, validity: missing > 0 ? valid : undefined };
  }

  /** With `isBinary` the bytes need not be UTF-8. */
  text(vector: VectorOf<'utf8'>, rows: Int32Array, isBinary: boolean = false): VectorData {
    const valid = this.allValid(rows.length);
    const lengths = rows.length > CHUNK_ROWS ? new Int32Array(rows.length) : LENGTHS;
    const [heapSize, missing] = gatherLengths(vector, rows, lengths, new Uint8Array(this.buffer, valid[0]));
    const [data, heap] = [this.reserve(16 * rows.length), this.reserve(heapSize)];
    writeSlots(vector, rows, lengths, this.buffer, data[0], heap[0]);
    if (!isBinary && heapSize > 0 && !isUtf8(new Uint8Array(this.buffer, ...heap)))
      throw new NotUtf8('text holds bytes that are not UTF-8');
    return { data, validity: missing > 0 ? valid : undefined, heap: heapSize > 0 ? heap : undefined };
  }

  /** The general way, a value at a time. */
  values(valueAt: (row: number) => Value, physical: Physical, rows: Int32Array): VectorData {
    const values = Array.from(rows, valueAt);
    const [all, bits] = [firstIndices(rows.length), new Uint8Array(Math.ceil(rows.length / 8))];
    values.forEach((value, nth) => (bits[nth >> 3]! |= Number(value !== null) << (nth & 7)));
    const validity = { bits, offset: 0 };
    if (physical === 'text') return this.text({ ...utf8Of(values as string[]), validity }, all);
    const width = physical === 'double' ? 8 : physical;
    const data = this.reserve(width * rows.length);
    const view = new DataView(this.buffer, data[0]);
    values.forEach((given, nth) => {
      const value = isValid(validity, nth) ? given! : 0;
      if (physical === 'double') view.setFloat64(8 * nth, Number(value), true);
      else if (physical === 1) view.setUint8(nth, Number(value));
      else if (physical === 4) view.setInt32(4 * nth, Number(value), true);
      else view.setBigInt64(width * nth, BigInt(value), true);
      if (physical === 16) view.setBigInt64(16 * nth + 8, BigInt(value) >> 64n, true);
    });
    return { data, validity: this.validity(validity, all) };
  }

  /** Lists of the given sizes, whose items lie one after another in `items`. */
  lists(sizes: Int32Array, validity: ByteRange | undefined, items: VectorData): VectorData {
    const data = this.reserve(16 * sizes.length);
    const words = new Int32Array(this.buffer, data[0], 4 * sizes.length).fill(0);
    let listSize = 0;
    for (let nth = 0; nth < sizes.length; nth++) {
      words[4 * nth] = listSize;
      listSize += words[4 * nth + 2] = sizes[nth]!;
    }
    return { data, validity, children: [items], nesting: { listSize } };
  }

  /** It may replace the buffer. */
  private reserve(size: number): ByteRange {
    const offset = this.size;
    this.size += Math.ceil(size / 16) * 16;
    if (this.size > this.buffer.byteLength) {
      const larger = takeBuffer(2 * this.size);
      new Uint8Array(larger).set(new Uint8Array(this.buffer, 0, offset));
      returnBuffer(this.buffer);
      this.buffer = larger;
    }
    return [offset, size];
  }

  private allValid(count: number): ByteRange {
    const range = this.reserve(Math.ceil(count / 64) * 8);
    new Uint8Array(this.buffer, ...range).fill(255);
    return range;
  }
}
