// Thrift's compact protocol, as far as a Parquet footer needs it. It knows no schema, so it keeps whatever it reads.

const [TRUE, FALSE, BYTE, I16, I32, I64, DOUBLE, BINARY, LIST, SET, STRUCT] = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12];

/** By field id, in order. */
export type Struct = Map<number, { readonly type: number; value: Thrift }>;
export interface List {
  readonly type: number;
  readonly items: Thrift[];
}
/** A byte or a double stays as its bytes, and a boolean field is told by its type alone. */
export type Thrift = bigint | Uint8Array | List | Struct | undefined;

export function readStruct(bytes: Uint8Array): Struct {
  let at = 0;
  const take = (size: number): Uint8Array => {
    if ((at += size) > bytes.length) throw new Error('a Parquet footer is cut off');
    return bytes.slice(at - size, at);
  };
  const byte = (): number => (at < bytes.length ? bytes[at++]! : take(1)[0]!);
  const unsigned = (): bigint => {
    let value = 0n;
    for (let shift = 0n, part = 0x80; part >= 0x80; shift += 7n) value |= BigInt((part = byte()) & 0x7f) << shift;
    return value;
  };
  const signed = (): bigint => {
    const zigzag = unsigned();
    return (zigzag >> 1n) ^ -(zigzag & 1n);
  };
  function read(type: number): Thrift {
    if (type === I16 || type === I32 || type === I64) return signed();
    if (type === BINARY) return take(Number(unsigned()));
    if (type <= BYTE || type === DOUBLE) return take(type === DOUBLE ? 8 : 1);
    if (type === LIST || type === SET) {
      const header = byte();
      const length = header >> 4 === 15 ? Number(unsigned()) : header >> 4;
      return { type: header & 15, items: Array.from({ length }, () => read(header & 15)) };
    }
    if (type !== STRUCT) throw new Error(`a Parquet footer has a value of the unknown type ${type}`);
    const struct: Struct = new Map();
    for (let id = 0, header = byte(); header !== 0; header = byte()) {
      const own = header & 15;
      id = header >> 4 === 0 ? Number(signed()) : id + (header >> 4);
      struct.set(id, { type: own, value: own === TRUE || own === FALSE ? undefined : read(own) });
    }
    return struct;
  }
  return read(STRUCT) as Struct;
}

/** A `Uint8Array` in a list of structs is one that has been written already. */
export function writeStruct(root: Struct): Uint8Array {
  const parts: Uint8Array[] = [];
  let small: number[] = [];
  const bytes = (value: Uint8Array): void => {
    if (value.length < 64) return void small.push(...value);
    parts.push(Uint8Array.from(small), value);
    small = [];
  };
  const unsigned = (value: bigint): void => {
    for (; value >= 0x80n; value >>= 7n) small.push(Number(value & 0x7fn) | 0x80);
    small.push(Number(value));
  };
  const signed = (value: bigint): void => unsigned((value << 1n) ^ (value >> 63n));
  function write(type: number, value: Thrift): void {
    if (value === undefined) return;
    if (typeof value === 'bigint') return signed(value);
    if (value instanceof Uint8Array) {
      if (type === BINARY) unsigned(BigInt(value.length));
      return bytes(value);
    }
    if (!(value instanceof Map)) {
      small.push((Math.min(value.items.length, 15) << 4) | value.type);
      if (value.items.length >= 15) unsigned(BigInt(value.items.length));
      return value.items.forEach((item) => write(value.type, item));
    }
    let last = 0;
    for (const [id, field] of value) {
      const isNear = id > last && id - last <= 15;
      small.push(isNear ? ((id - last) << 4) | field.type : field.type);
      if (!isNear) signed(BigInt(id));
      write(field.type, field.value);
      last = id;
    }
    small.push(0);
  }
  write(STRUCT, root);
  return Buffer.concat([...parts, Uint8Array.from(small)]);
}
