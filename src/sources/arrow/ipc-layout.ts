// The library trusts every count and size in a file's metadata, and would loop for minutes on a damaged one.
// So they are first held to the bytes that are there. Slots are those of Arrow's Message.fbs, Schema.fbs and File.fbs.
import type { FileHandle } from 'node:fs/promises';

/** `problem` is a clause about the file. */
export function ensure(holds: boolean, problem: string): void {
  if (!holds) throw new Error(problem);
}

const [SCHEMA, DICTIONARY_BATCH, RECORD_BATCH] = [1, 2, 3];
const UNION = 14;
const MISFIT = 'its metadata does not fit its bytes';

/** A table of FlatBuffers. A read outside the bytes throws. */
class Table {
  constructor(
    private readonly bytes: Buffer,
    private readonly at: number = bytes.readUInt32LE(0),
  ) {}

  byte(slot: number): number {
    const at = this.placeOf(slot);
    return at === undefined ? 0 : this.bytes.readUInt8(at);
  }

  long(slot: number): number {
    const at = this.placeOf(slot);
    return at === undefined ? 0 : this.longAt(at);
  }

  table(slot: number): Table | undefined {
    const at = this.placeOf(slot);
    return at === undefined ? undefined : this.tableAt(at);
  }

  tables(slot: number): Table[] {
    return this.items(slot, 4).map((at) => this.tableAt(at));
  }

  /** Of a vector of structs, the two longs that each starts with. */
  pairs(slot: number, size: number): [number, number][] {
    return this.items(slot, size).map((at) => [this.longAt(at), this.longAt(at + 8)]);
  }

  /** Where each item of a vector starts. */
  items(slot: number, size: number): number[] {
    const at = this.placeOf(slot);
    if (at === undefined) return [];
    const start = at + this.bytes.readUInt32LE(at) + 4;
    const length = this.bytes.readUInt32LE(start - 4);
    ensure(start + length * size <= this.bytes.length, MISFIT);
    return Array.from({ length }, (_, i) => start + i * size);
  }

  private placeOf(slot: number): number | undefined {
    const slots = this.at - this.bytes.readInt32LE(this.at);
    const offset = 4 + 2 * slot < this.bytes.readUInt16LE(slots) ? this.bytes.readUInt16LE(slots + 4 + 2 * slot) : 0;
    return offset === 0 ? undefined : this.at + offset;
  }

  private tableAt(at: number): Table {
    return new Table(this.bytes, at + this.bytes.readUInt32LE(at));
  }

  private longAt(at: number): number {
    return Number(this.bytes.readBigInt64LE(at));
  }
}

function checkSchema(schema: Table, size: number): void {
  schema.tables(2);
  const fields = schema.tables(1);
  for (const field of fields) {
    field.tables(6);
    if (field.byte(2) === UNION) field.table(3)?.items(1, 4);
    for (const child of field.tables(5)) ensure(fields.push(child) <= size, MISFIT);
  }
}

function checkBatch(batch: Table, bodyLength: number): void {
  const nodes = batch.pairs(1, 16);
  ensure(nodes.length === 0 || nodes[0]![0] === batch.long(0), 'a batch and its first column differ in length');
  for (const [length, nulls] of nodes) ensure(length >= 0 && nulls <= length, 'a column has a wrong length');
  for (const [offset, length] of batch.pairs(2, 16))
    ensure(offset >= 0 && length >= 0 && offset + length <= bodyLength, 'a buffer lies outside its batch');
  batch.items(4, 8);
}

/** `isFile` tells the file format, which is read by its footer, from the stream format. */
export async function checkLayout(handle: FileHandle, size: number, isFile: boolean): Promise<void> {
  const read = async (position: number, length: number): Promise<Buffer> => {
    ensure(position >= 0 && length >= 0 && position + length <= size, 'a message is not whole');
    return (await handle.read(Buffer.alloc(length), 0, length, position)).buffer;
  };
  /** Gives its end, or undefined for the mark that ends a stream. */
  const checkMessage = async (position: number): Promise<number | undefined> => {
    const prefix = await read(position, Math.max(4, Math.min(8, size - position)));
    // Before Arrow 0.15, the length had no marker in front.
    const skipped = prefix.readInt32LE(0) === -1 ? 8 : 4;
    const length = prefix.readInt32LE(skipped - 4);
    if (length === 0) return undefined;
    const message = new Table(await read(position + skipped, length));
    const [kind, header, bodyLength] = [message.byte(1), message.table(2)!, message.long(3)];
    const end = position + skipped + length + bodyLength;
    ensure(bodyLength >= 0 && end <= size, 'a message is not whole');
    ensure([SCHEMA, DICTIONARY_BATCH, RECORD_BATCH].includes(kind), 'a message is of an unknown kind');
    message.tables(4);
    if (kind === SCHEMA) checkSchema(header, length);
    else checkBatch(kind === DICTIONARY_BATCH ? header.table(1)! : header, bodyLength);
    return end;
  };
  if (!isFile) {
    for (let at: number | undefined = 0; at !== undefined && at < size;) at = await checkMessage(at);
    return;
  }
  const length = (await read(size - 10, 4)).readInt32LE(0);
  const footer = new Table(await read(size - 10 - length, length));
  checkSchema(footer.table(1)!, length);
  for (const [offset] of [...footer.pairs(2, 24), ...footer.pairs(3, 24)])
    ensure((await checkMessage(offset)) !== undefined, 'its footer lists a batch that is not there');
}

/** The decoder of LZ4 trusts the sizes in a frame as well. */
export function checkLz4Frame(frame: Uint8Array): Uint8Array {
  const view = new DataView(frame.buffer, frame.byteOffset, frame.length);
  const [hasSize, checksum] = [(view.getUint8(4) & 8) !== 0, view.getUint8(4) & 16 ? 4 : 0];
  ensure(!hasSize || view.getBigUint64(6, true) <= 256 * frame.length, 'a compressed buffer has a wrong size');
  // Each step reads the size of the next block, and so throws if this one ends outside the frame.
  for (let at = hasSize ? 15 : 7, size; (size = view.getUint32(at, true)) !== 0;) at += 4 + (size % 2 ** 31) + checksum;
  return frame;
}
