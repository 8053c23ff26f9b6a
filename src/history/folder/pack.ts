// A pack is a folder of many runs that never changes. `bodies` has the runs end to end, `index` has their hashes in order
// and where each lies, and a Parquet file for each table has their rows. `sums` has those files' checksums, since Parquet
// may read a changed byte as another value. All the rest can be made again from `bodies`.
import { createHash } from 'node:crypto';
import { open, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { splitBodies } from '../body.js';
import { HASH_BYTES, runHash } from '../hash.js';
import { TABLE_NAMES, type TableName } from '../tables.js';
import { writeSynced } from './files.js';

/** A hash, a position of 6 bytes and a length of 4. The index ends with a checksum. */
const ENTRY_BYTES = HASH_BYTES + 10;
const SUM_BYTES = 8;
const checksum = (bytes: Uint8Array): Buffer => createHash('sha256').update(bytes).digest().subarray(0, SUM_BYTES);

interface PackEntry {
  readonly hash: string;
  readonly position: number;
  readonly length: number;
}

export const tablePath = (folder: string, table: TableName): string => join(folder, `${table}.parquet`);

/** Throws unless the table is as it was written. */
export async function checkTable(folder: string, table: TableName): Promise<void> {
  const [bytes, sums] = await Promise.all([readFile(tablePath(folder, table)), readFile(join(folder, 'sums'))]);
  const at = TABLE_NAMES.indexOf(table) * SUM_BYTES;
  if (!checksum(bytes).equals(sums.subarray(at, at + SUM_BYTES))) throw new Error('its checksum is wrong');
}

/** Of bodies that lie end to end, in the order of their hashes. */
function indexOf(bodies: readonly (readonly [hash: string, body: Buffer])[]): Buffer {
  const index = Buffer.alloc(bodies.length * ENTRY_BYTES);
  let position = 0;
  bodies.forEach(([hash, { length }], i) => {
    index.write(hash, i * ENTRY_BYTES, 'hex');
    index.writeUIntBE(position, i * ENTRY_BYTES + HASH_BYTES, 6);
    index.writeUInt32BE(length, i * ENTRY_BYTES + HASH_BYTES + 6);
    position += length;
  });
  return index;
}

export class Pack {
  private constructor(
    readonly folder: string,
    private readonly index: Buffer,
    readonly isRecovered: boolean = false,
  ) {}

  static async open(folder: string): Promise<Pack> {
    const bytes = await readFile(join(folder, 'index'));
    const index = bytes.subarray(0, -SUM_BYTES);
    if (!checksum(index).equals(bytes.subarray(-SUM_BYTES))) throw new Error('its checksum is wrong');
    return new Pack(folder, index);
  }

  /** For a pack whose index is damaged. Without one, a retry would save its run a second time. */
  static async recover(folder: string): Promise<Pack> {
    const bodies = splitBodies(await readFile(join(folder, 'bodies')));
    return new Pack(folder, indexOf(bodies.map(([run, body]) => [runHash(run), body])), true);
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

/** Completes a pack whose tables are written, and gives the size of its bodies. The index comes last. */
export async function sealPack(
  folder: string,
  bodies: readonly (readonly [hash: string, body: Buffer])[],
): Promise<number> {
  const sorted = bodies.toSorted(([a], [b]) => (a < b ? -1 : 1));
  const [index, all] = [indexOf(sorted), Buffer.concat(sorted.map(([, body]) => body))];
  const sums = await Promise.all(TABLE_NAMES.map((table) => readFile(tablePath(folder, table)).then(checksum)));
  await writeSynced(join(folder, 'sums'), Buffer.concat(sums));
  await writeSynced(join(folder, 'bodies'), all);
  await writeSynced(join(folder, 'index'), Buffer.concat([index, checksum(index)]));
  return all.length;
}
