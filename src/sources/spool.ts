// A stream can be read just once, and a frame any number of times. So a stream is kept in a temporary file as it arrives.
import { rmSync } from 'node:fs';
import { mkdtemp, open, rm, type FileHandle } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { messageOf } from '../core/errors.js';
import { unreadable } from './request.js';

const leftovers = new Set<string>();

function removeLeftovers(): void {
  for (const path of leftovers) {
    try {
      rmSync(path, { recursive: true, force: true });
    } catch {
      // Windows keeps a file that DuckDB still has open, which must not change how the process ends.
    }
  }
}

/** Has a file or a folder removed if the process exits first. Gives the function that calls that off. */
export function removeAtExit(path: string): () => void {
  if (leftovers.size === 0) process.on('exit', removeLeftovers);
  leftovers.add(path);
  return () => {
    if (leftovers.delete(path) && leftovers.size === 0) process.off('exit', removeLeftovers);
  };
}

export class Spool {
  private size = 0;
  private readonly keep: () => void;

  private constructor(
    private readonly folder: string,
    readonly path: string,
    private readonly handle: FileHandle,
  ) {
    this.keep = removeAtExit(folder);
  }

  /** Its folder is for this user alone to read. */
  static async create(name: string): Promise<Spool> {
    const folder = await mkdtemp(join(tmpdir(), 'fugato-stream-')).catch(refuse);
    return new Spool(folder, join(folder, name), await open(join(folder, name), 'w+'));
  }

  /** Gives the function that reads these bytes back. */
  async append(bytes: Uint8Array): Promise<() => Promise<Buffer>> {
    const [position, { length }] = [this.size, bytes];
    this.size += length;
    await this.handle.writeFile(bytes).catch(refuse);
    return async () => (await this.handle.read(Buffer.alloc(length), 0, length, position)).buffer;
  }

  async remove(): Promise<void> {
    await this.handle.close();
    await rm(this.folder, { recursive: true, force: true });
    this.keep();
  }
}

function refuse(cause: unknown): never {
  throw unreadable(
    `The stream could not be kept in ${tmpdir()} (${messageOf(cause)}). Make room there, or set TMPDIR (TEMP on Windows).`,
    cause,
  );
}
