// Gathers DuckDB's chunks into vectors. Fixed-width columns and text are copied buffer by buffer.
import { DuckDBDataChunk, DuckDBTypeId as Id, type DuckDBType } from '@duckdb/node-api';
import duckdb from '@duckdb/node-bindings';
import type { NumberArray, Unit, Validity, Vector } from '../../core/vector.js';
import { givenAt } from '../given-at.js';
import { givenOf } from './values.js';

export interface Gatherer {
  add(chunk: DuckDBDataChunk, column: number, at: number): void;
  finish(length: number): Vector;
}

type ArrayClass = new (length: number) => NumberArray | BigInt64Array | BigUint64Array;

const instant = (perSecond: number, zoned: boolean = false): [ArrayClass, Unit] => [
  BigInt64Array,
  { kind: 'timestamp', perSecond, zoned },
];

const FIXED: Partial<Record<Id, [ArrayClass, Unit?]>> = {
  [Id.BOOLEAN]: [Uint8Array, { kind: 'boolean' }],
  [Id.TINYINT]: [Int8Array],
  [Id.SMALLINT]: [Int16Array],
  [Id.INTEGER]: [Int32Array],
  [Id.BIGINT]: [BigInt64Array],
  [Id.UTINYINT]: [Uint8Array],
  [Id.USMALLINT]: [Uint16Array],
  [Id.UINTEGER]: [Uint32Array],
  [Id.UBIGINT]: [BigUint64Array],
  [Id.FLOAT]: [Float32Array],
  [Id.DOUBLE]: [Float64Array],
  [Id.DATE]: [Int32Array, { kind: 'date', perDay: 1 }],
  [Id.TIMESTAMP]: instant(1e6),
  [Id.TIMESTAMP_TZ]: instant(1e6, true),
  [Id.TIMESTAMP_S]: instant(1),
  [Id.TIMESTAMP_MS]: instant(1e3),
  [Id.TIMESTAMP_NS]: instant(1e9),
};

class ValidityGatherer {
  private bits?: Uint8Array;

  constructor(private readonly capacity: number) {}

  /** Gives the chunk's own bits, or null if all its values are present. */
  add(vector: duckdb.Vector, count: number, at: number): Uint8Array | null {
    const own = duckdb.vector_get_validity(vector, Math.ceil(count / 64) * 8) as Uint8Array | null;
    for (let i = 0; own !== null && i < count; i++) {
      if (own[i >> 3] === 255) i |= 7;
      else if (((own[i >> 3]! >> (i & 7)) & 1) === 0) {
        this.bits ??= new Uint8Array(Math.ceil(this.capacity / 8)).fill(255);
        this.bits[(at + i) >> 3]! &= ~(1 << ((at + i) & 7));
      }
    }
    return own;
  }

  finish(): Validity | undefined {
    return this.bits && { bits: this.bits, offset: 0 };
  }
}

function fixedGatherer(kind: ArrayClass, unit: Unit | undefined, capacity: number): Gatherer {
  const values = new kind(capacity);
  const [bytes, width] = [new Uint8Array(values.buffer), values.BYTES_PER_ELEMENT];
  const validity = new ValidityGatherer(capacity);
  return {
    add({ chunk, rowCount }, column, at) {
      const vector = duckdb.data_chunk_get_vector(chunk, column);
      bytes.set(duckdb.vector_get_data(vector, rowCount * width), at * width);
      validity.add(vector, rowCount, at);
    },
    finish: (length) => ({ form: 'numbers', values: values.subarray(0, length), validity: validity.finish(), unit }),
  };
}

/** A string's 16-byte slot holds its length, then up to this many bytes, or else a prefix and a pointer. */
const INLINE = 12;
/** Strings this close lie in one allocation, or at least on pages that are mapped, and are fetched as one. */
const NEAR = 64;

class TextGatherer implements Gatherer {
  private bytes: Uint8Array;
  private readonly offsets: Int32Array;
  private readonly validity: ValidityGatherer;

  constructor(capacity: number) {
    this.bytes = new Uint8Array((capacity + 1) * INLINE);
    this.offsets = new Int32Array(capacity + 1);
    this.validity = new ValidityGatherer(capacity);
  }

  add({ chunk, rowCount }: DuckDBDataChunk, column: number, at: number): void {
    const vector = duckdb.data_chunk_get_vector(chunk, column);
    const slots = duckdb.vector_get_data(vector, rowCount * 16);
    const words = new Uint32Array(slots.buffer, slots.byteOffset, rowCount * 4);
    const present = this.validity.add(vector, rowCount, at);
    const { offsets } = this;
    for (let i = 0; i < rowCount; i++) {
      const missing = present !== null && ((present[i >> 3]! >> (i & 7)) & 1) === 0;
      offsets[at + i + 1] = offsets[at + i]! + (missing ? 0 : words[4 * i]!);
    }
    if (offsets[at + rowCount]! + INLINE > this.bytes.length) {
      const larger = new Uint8Array(offsets[at + rowCount]! * 2 + INLINE);
      larger.set(this.bytes);
      this.bytes = larger;
    }
    const view = new DataView(this.bytes.buffer);
    const long: number[] = [];
    for (let i = 0; i < rowCount; i++) {
      const start = offsets[at + i]!;
      if (offsets[at + i + 1]! - start > INLINE) long.push(i);
      // The whole slot is copied, and the next string overwrites what is too much.
      view.setUint32(start, words[4 * i + 1]!, true);
      view.setUint32(start + 4, words[4 * i + 2]!, true);
      view.setUint32(start + 8, words[4 * i + 3]!, true);
    }
    this.copyLong(long, words, at);
  }

  finish(length: number): Vector {
    const { bytes, offsets } = this;
    return {
      form: 'utf8',
      bytes,
      starts: offsets.subarray(0, length),
      ends: offsets.subarray(1, length + 1),
      validity: this.validity.finish(),
    };
  }

  private copyLong(rows: readonly number[], words: Uint32Array, at: number): void {
    // Some processors keep a tag in a pointer's top byte.
    const address = (i: number): number => (words[4 * i + 3]! & 0xffffff) * 2 ** 32 + words[4 * i + 2]!;
    for (let first = 0, next = 1; first < rows.length; first = next++) {
      const base = address(rows[first]!);
      let end = base + words[4 * rows[first]!]!;
      for (; next < rows.length && address(rows[next]!) >= base && address(rows[next]!) <= end + NEAR; next++) {
        end = Math.max(end, address(rows[next]!) + words[4 * rows[next]!]!);
      }
      const run = duckdb.get_data_from_pointer(
        words.buffer as ArrayBuffer,
        words.byteOffset + 16 * rows[first]! + 8,
        end - base,
      );
      for (let j = first; j < next; j++) {
        const [i, from] = [rows[j]!, address(rows[j]!) - base];
        this.bytes.set(new Uint8Array(run.buffer, run.byteOffset + from, words[4 * i]), this.offsets[at + i]);
      }
    }
  }
}

function valueGatherer(): Gatherer {
  const values: unknown[] = [];
  return {
    add: (chunk, column) => chunk.visitColumnValues(column, (value) => values.push(givenOf(value))),
    finish: () => ({ form: 'values', values }),
  };
}

/** `chunk` tells whether the connection comes from our copy of the client, whose buffers we can reach. */
export function gathererFor(type: DuckDBType, capacity: number, chunk: object): Gatherer {
  if (!(chunk instanceof DuckDBDataChunk)) return valueGatherer();
  if (type.typeId === Id.VARCHAR) return new TextGatherer(capacity);
  if (type.typeId === Id.DECIMAL && type.width <= 18) {
    const kind = type.width <= 4 ? Int16Array : type.width <= 9 ? Int32Array : BigInt64Array;
    return fixedGatherer(kind, { kind: 'decimal', scale: type.scale }, capacity);
  }
  const fixed = FIXED[type.typeId];
  return fixed ? fixedGatherer(fixed[0], fixed[1], capacity) : valueGatherer();
}

/** A chunk's columns as given values. The client's own decoder would drop a U+FEFF from the start of each string. */
export function givenColumns(chunk: DuckDBDataChunk, types: readonly DuckDBType[]): unknown[][] {
  const { rowCount } = chunk;
  return types.map((type, column) => {
    const gatherer = type.typeId === Id.VARCHAR ? gathererFor(type, rowCount, chunk) : valueGatherer();
    gatherer.add(chunk, column, 0);
    const vector = gatherer.finish(rowCount);
    return Array.from({ length: rowCount }, (_, row) => givenAt(vector, row));
  });
}
