// A pack is a folder of many runs that never changes. `bodies` has the runs end to end, `index` has their hashes in order
// and where each lies, and a Parquet file for each table has their rows. The last can be made again from the first two.
import { createHash } from 'node:crypto';
import { open, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { HASH_BYTES } from '../hash.js';
import type { TableName } from '../tables.js';
import { writeSynced } from './files.js';

/** A hash, a position of 6 bytes and a length of 4. The index ends with a checksum. */
const ENTRY_BYTES = HASH_BYTES + 10;
const checksum = (bytes: Uint8Array): Buffer => createHash('sha256').update(bytes).digest().subarray(0, 8);

export interface PackEntry {
  readonly hash: string;
  readonly position: number;
  readonly length: number;
}

export const tablePath = (folder: string, table: TableName): string => join(folder, `${table}.parquet`);

export class Pack {
  private constructor(
    readonly folder: string,
    private readonly index: Buffer,
  ) {}

  static async open(folder: string): Promise<Pack> {
    const bytes = await readFile(join(folder, 'index'));
    const index = bytes.subarray(0, -8);
    if (!checksum(index).equals(bytes.subarray(-8))) throw new Error('its checksum is wrong');
    return new Pack(folder, index);
  }

  get entries(): PackEntry[] {
    return Array.from({ length: this.index.length / ENTRY_BYTES }, (_, i) => this.entryAt(i));
  }

  find(hash: string): PackEntry | undefined {
    const sought = Buffer.from(hash, 'hex');
    for (let [low, high] = [0, this.index.length / ENTRY_BYTES]; low < high;) {
      const middle = (low + high) >>> 1;
      const order = sought.compare(this.index, middle * ENTRY_BYTES, middle * ENTRY_BYTES + HASH_BYTES);
      if (order === 0) return this.entryAt(middle);
      if (order < 0) high = middle;
      else low = middle + 1;
    }
    return undefined;
  }

  async read({ position, length }: PackEntry): Promise<Buffer> {
    const handle = await open(join(this.folder, 'bodies'));
    return (await handle.read(Buffer.alloc(length), 0, length, position).finally(() => handle.close())).buffer;
  }

  /** All its bodies, which a pack's greatest size lets fit in memory. */
  async bodies(): Promise<[hash: string, body: Buffer][]> {
    const all = await readFile(join(this.folder, 'bodies'));
    return this.entries.map(({ hash, position, length }) => [hash, all.subarray(position, position + length)]);
  }

  private entryAt(i: number): PackEntry {
    const [{ index }, at] = [this, i * ENTRY_BYTES];
    const hash = index.toString('hex', at, at + HASH_BYTES);
    return { hash, position: index.readUIntBE(at + HASH_BYTES, 6), length: index.readUInt32BE(at + HASH_BYTES + 6) };
  }
}

/** Gives the size of the bodies. */
export async function writeBodies(
  folder: string,
  bodies: readonly (readonly [hash: string, body: Buffer])[],
): Promise<number> {
  const sorted = bodies.toSorted(([a], [b]) => (a < b ? -1 : 1));
  const index = Buffer.alloc(sorted.length * ENTRY_BYTES);
  let position = 0;
  sorted.forEach(([hash, { length }], i) => {
    index.write(hash, i * ENTRY_BYTES, 'hex');
    index.writeUIntBE(position, i * ENTRY_BYTES + HASH_BYTES, 6);
    index.writeUInt32BE(length, i * ENTRY_BYTES + HASH_BYTES + 6);
    position += length;
  });
  await writeSynced(join(folder, 'bodies'), Buffer.concat(sorted.map(([, body]) => body)));
  await writeSynced(join(folder, 'index'), Buffer.concat([index, checksum(index)]));
  return position;
}
