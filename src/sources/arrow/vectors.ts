import type { Data, DataType, Date_, Decimal, FixedSizeList, Timestamp, Vector as ArrowVector } from 'apache-arrow';
import { ExactValue, givenToJson, setField } from '../../core/values/given.js';
import { fromBigInt } from '../../core/values/integer.js';
import { formatScaled } from '../../core/values/number-text.js';
import { MILLIS_PER_DAY } from '../../core/values/time.js';
import {
  decodeUtf8,
  isValid,
  missingVector,
  type NumberArray,
  type Unit,
  type Validity,
  type Vector,
} from '../../core/vector.js';
import { givenAt } from '../given-at.js';
import { TypeId } from './shapes.js';

type Offsets = Int32Array | BigInt64Array;

function allValues(vector: Vector, length: number): unknown[] {
  return Array.from({ length }, (_, i) => givenAt(vector, i));
}

function valuesOf(validity: Validity | undefined, length: number, read: (index: number) => unknown): Vector {
  return { form: 'values', values: Array.from({ length }, (_, i) => (isValid(validity, i) ? read(i) : null)) };
}

/** Old releases of apache-arrow hold 64-bit times as pairs of words. */
function longsOf(values: ArrayBufferView, from: number, to: number): BigInt64Array {
  if (values.byteOffset % 8 === 0) return new BigInt64Array(values.buffer, values.byteOffset + from * 8, to - from);
  return new BigInt64Array(values.buffer.slice(values.byteOffset + from * 8, values.byteOffset + to * 8));
}

function decimals(data: Data<Decimal>, from: number, to: number, validity: Validity | undefined): Vector {
  const { scale, bitWidth } = data.type;
  const [words, width] = [data.values, bitWidth / 32];
  const values = new Float64Array(to - from);
  let small = width >= 2;
  for (let i = 0, at = from * width; small && i < values.length; i++, at += width) {
    const high = words[at + 1]! | 0;
    values[i] = high * 2 ** 32 + words[at]!;
    small = Math.abs(high) < 2 ** 20;
    for (let word = 2; word < width; word++) small &&= (words[at + word]! | 0) === high >> 31;
  }
  if (small) return { form: 'numbers', values, validity, unit: { kind: 'decimal', scale } };
  return valuesOf(validity, to - from, (i) => {
    const unsigned = words
      .subarray((from + i) * width, (from + i + 1) * width)
      .reduceRight((sum, word) => (sum << 32n) | BigInt(word), 0n);
    return new ExactValue('decimal', formatScaled(fromBigInt(BigInt.asIntN(bitWidth, unsigned)), scale));
  });
}

function text(data: Data, from: number, to: number, validity: Validity | undefined): Vector {
  const all = (data.valueOffsets as Offsets).subarray(from, to + 1);
  const base = all instanceof Int32Array ? 0 : Number(all[0]);
  // The kernels' offsets have 32 bits, and a batch of large text may span more.
  if (Number(all.at(-1)) - base >= 2 ** 31) {
    const bytesAt = (i: number): Uint8Array => (data.values as Uint8Array).subarray(Number(all[i]), Number(all[i + 1]));
    return valuesOf(validity, to - from, (i) => decodeUtf8(bytesAt(i), 0, bytesAt(i).length));
  }
  const offsets = all instanceof Int32Array ? all : Int32Array.from(all, (offset) => Number(offset) - base);
  const bytes = (data.values as Uint8Array).subarray(base);
  return { form: 'utf8', bytes, starts: offsets.subarray(0, -1), ends: offsets.subarray(1), validity };
}

/** Reads ranges of Arrow columns as vectors. The common types are views, with no copy. */
export class ArrowReader {
  /** By their first chunk, which a dictionary keeps as it grows. One that was replaced is forgotten with its batches. */
  private readonly dictionaries = new WeakMap<Data, { readonly chunks: readonly Data[]; readonly entries: Vector }>();

  /** `wrap` makes the library's own vector, which reads the rare types. */
  constructor(private readonly wrap: (data: Data) => ArrowVector) {}

  vector(data: Data, from: number, to: number): Vector {
    const length = to - from;
    const { typeId } = data.type as { typeId: number };
    if (typeId === TypeId.Null) return missingVector(length);
    const validity =
      data.nullCount > 0 && data.nullBitmap.length > 0
        ? { bits: data.nullBitmap, offset: data.offset + from }
        : undefined;
    const values = data.values as NumberArray;
    const numbers = (stored: NumberArray | BigInt64Array, unit?: Unit): Vector => ({
      form: 'numbers',
      values: stored,
      validity,
      unit,
    });
    if (typeId === TypeId.Int || (typeId === TypeId.Float && values.BYTES_PER_ELEMENT > 2))
      return numbers(values.subarray(from, to));
    switch (typeId) {
      case TypeId.Utf8:
      case TypeId.LargeUtf8:
        return text(data, from, to, validity);
      case TypeId.Bool: {
        const bits = { bits: values as Uint8Array, offset: data.offset + from };
        return numbers(
          new Uint8Array(length).map((_, i) => Number(isValid(bits, i))),
          { kind: 'boolean' },
        );
      }
      case TypeId.Decimal:
        return decimals(data as Data<Decimal>, from, to, validity);
      case TypeId.Date:
        if (Number((data.type as Date_).unit) === 0)
          return numbers(values.subarray(from, to), { kind: 'date', perDay: 1 });
        return numbers(longsOf(values, from, to), { kind: 'date', perDay: MILLIS_PER_DAY });
      case TypeId.Timestamp: {
        const { unit, timezone } = data.type as Timestamp;
        return numbers(longsOf(values, from, to), {
          kind: 'timestamp',
          perSecond: 1000 ** unit,
          zoned: Boolean(timezone),
        });
      }
      case TypeId.Dictionary: {
        const stored = (data.values as NumberArray | BigInt64Array).subarray(from, to);
        const codes =
          stored.BYTES_PER_ELEMENT === 8 ? Int32Array.from(stored as BigInt64Array, Number) : (stored as NumberArray);
        return {
          form: 'dictionary',
          codes,
          validity,
          entries: this.entries(data.dictionary as ArrowVector<DataType>),
          size: data.dictionary!.length,
        };
      }
      case TypeId.List:
      case TypeId.LargeList:
      case TypeId.FixedSizeList:
      case TypeId.Map:
        return this.lists(data, from, to, validity);
      case TypeId.Struct:
        return this.structs(data, from, to, validity);
      default: {
        const own = this.wrap(data);
        return valuesOf(undefined, length, (i) => own.get(from + i));
      }
    }
  }

  private entries({ data: chunks, length }: ArrowVector<DataType>): Vector {
    if (chunks.length === 0) return missingVector(0);
    const known = this.dictionaries.get(chunks[0]!);
    const isStart = known?.chunks.every((chunk, i) => chunk === chunks[i]) === true;
    if (isStart && known.chunks.length === chunks.length) return known.entries;
    // Only what a delta adds is decoded.
    const [earlier, read] =
      isStart && known.entries.form === 'values' ? [known.entries.values, known.chunks.length] : [[], 0];
    const later = (): unknown[] =>
      chunks.slice(read).flatMap((chunk) => allValues(this.vector(chunk, 0, chunk.length), chunk.length));
    const entries: Vector =
      chunks.length === 1
        ? this.vector(chunks[0]!, 0, length)
        : { form: 'values', values: [...(earlier as unknown[]), ...later()] };
    this.dictionaries.set(chunks[0]!, { chunks, entries });
    return entries;
  }

  private lists(data: Data, from: number, to: number, validity: Validity | undefined): Vector {
    const { typeId, listSize } = data.type as { typeId: number } & Partial<FixedSizeList>;
    const offset = (i: number): number =>
      listSize === undefined ? Number((data.valueOffsets as Offsets)[i]) : i * listSize;
    const [first, last] = from === to ? [0, 0] : [offset(from), offset(to)];
    const items = allValues(this.vector(data.children[0]!, first, last), last - first);
    return valuesOf(validity, to - from, (i) => {
      const list = items.slice(offset(from + i) - first, offset(from + i + 1) - first);
      if (Number(typeId) !== TypeId.Map) return list;
      return Object.fromEntries(
        list.map((pair) => Object.values(pair as object) as unknown[]).map(([key, value]) => [keyText(key), value]),
      );
    });
  }

  private structs(data: Data, from: number, to: number, validity: Validity | undefined): Vector {
    const names = (data.type as { children: { name: string }[] }).children.map(({ name }) => name);
    const parts = data.children.map((child) => this.vector(child, from, to));
    return valuesOf(validity, to - from, (i) => {
      const struct = {};
      names.forEach((name, part) => setField(struct, name, givenAt(parts[part]!, i)));
      return struct;
    });
  }
}

/** A map is read as a struct, so its keys become field names. */
export function keyText(key: unknown): string {
  const json = givenToJson(key);
  return typeof json === 'string' ? json : JSON.stringify(json);
}
