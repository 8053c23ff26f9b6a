// The library gives the buffers of a file as they are, and the kernels read them with no check of bounds.
import type { Data, Decimal, FixedSizeList } from 'apache-arrow';
import { isValid } from '../../core/vector.js';
import { ensure } from './ipc-layout.js';
import { TypeId } from './shapes.js';

const WITH_OFFSETS: readonly number[] = [TypeId.Utf8, TypeId.LargeUtf8, TypeId.Binary, TypeId.LargeBinary];
const LISTS: readonly number[] = [TypeId.List, TypeId.LargeList, TypeId.Map];
const FIXED: readonly number[] = [TypeId.Int, TypeId.Float, TypeId.Decimal, TypeId.Date, TypeId.Timestamp];
const SHORT = 'a column has fewer values than its length says';

type Numbers = ArrayLike<number | bigint>;

function checkOffsets({ length, valueOffsets }: Data, most: number): void {
  const offsets = valueOffsets as Numbers;
  let rises = length === 0 || (offsets[0]! >= 0 && offsets[length]! <= most);
  for (let i = 0; rises && i < length; i++) rises = offsets[i]! <= offsets[i + 1]!;
  ensure(rises, 'the offsets of a column are out of order');
}

/** One checker serves a whole file, so that a dictionary is checked once and not with each batch. */
export class BufferChecker {
  private readonly dictionaries = new WeakSet<Data>();

  check(data: Data): void {
    const { length, children, stride } = data;
    const typeId = Number(data.type.typeId);
    const values = data.values as Numbers;
    for (const child of children) this.check(child);
    ensure(!data.nullBitmap?.length || data.nullCount === 0 || data.nullBitmap.length * 8 >= length, SHORT);
    if (typeId === TypeId.Decimal) {
      const { scale, bitWidth } = data.type as Decimal;
      ensure(Math.abs(scale) <= 128 && [32, 64, 128, 256].includes(bitWidth), 'a decimal has a wrong type');
    }
    if (FIXED.includes(typeId)) ensure(values.length >= length * stride, SHORT);
    else if (typeId === TypeId.Bool) ensure(values.length * 8 >= length, SHORT);
    else if (WITH_OFFSETS.includes(typeId)) checkOffsets(data, values.length);
    else if (LISTS.includes(typeId)) checkOffsets(data, children[0]!.length);
    else if (typeId === TypeId.FixedSizeList)
      ensure(children[0]!.length >= length * (data.type as FixedSizeList).listSize, SHORT);
    else if (typeId === TypeId.Struct) for (const child of children) ensure(child.length >= length, SHORT);
    else if (typeId === TypeId.Dictionary) this.checkCodes(data);
  }

  private checkCodes({ dictionary, length, values, nullCount, nullBitmap }: Data): void {
    for (const chunk of dictionary!.data as Data[]) {
      if (!this.dictionaries.has(chunk)) this.check(chunk);
      this.dictionaries.add(chunk);
    }
    const [codes, size] = [values as Numbers, dictionary!.length];
    const validity = nullCount > 0 && nullBitmap.length > 0 ? { bits: nullBitmap, offset: 0 } : undefined;
    let fits = codes.length >= length;
    for (let i = 0; fits && i < length; i++) fits = (codes[i]! >= 0 && codes[i]! < size) || !isValid(validity, i);
    ensure(fits, 'a column has a code that its dictionary lacks');
  }
}
