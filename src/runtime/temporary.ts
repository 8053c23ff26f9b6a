// Temporary files go when their run ends, else when the process exits, else when the next process finds that it is dead.
import { createHash, randomUUID } from 'node:crypto';
import { mkdirSync, readlinkSync, rmSync } from 'node:fs';
import { lstat, readdir, rm } from 'node:fs/promises';
import { hostname, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

const lastActs = new Set<() => void>();

function doLastActs(): void {
  // The newest first: what writes to a folder is stopped before the folder goes.
  for (const act of [...lastActs].reverse()) {
    try {
      act();
    } catch {
      // Windows keeps a file that DuckDB still has open, which must not change how the process ends.
    }
  }
}

/** Gives the function that calls it off. */
export function atExit(act: () => void): () => void {
  if (lastActs.size === 0) process.on('exit', doLastActs);
  lastActs.add(act);
  return () => {
    if (lastActs.delete(act) && lastActs.size === 0) process.off('exit', doLastActs);
  };
}

const WHOLLY = { recursive: true, force: true, maxRetries: 3, retryDelay: 10 };

/** Has a file or a folder removed if the process exits first. Gives the function that calls that off. */
export function removeAtExit(path: string): () => void {
  return atExit(() => rmSync(path, WHOLLY));
}

let ownRealm: string | undefined;

/** Where a process id means what it does here. Machines and containers may share a folder. */
function realm(): string {
  if (ownRealm !== undefined) return ownRealm;
  const hash = createHash('sha256').update(hostname());
  try {
    hash.update(readlinkSync('/proc/self/ns/pid'));
  } catch {
    // Only Linux has namespaces.
  }
  return (ownRealm = hash.digest('hex').slice(0, 12));
}

function isDead(pid: number): boolean {
  try {
    return !process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}

/** A signal that kills a process runs no exit handler, and a library is not to take signals over from its program. */
async function removeOrphans(parent: string): Promise<void> {
  const ours = new RegExp(`^fugato-[a-z]+-${realm()}-(\\d+)-[0-9a-f]{12}$`);
  for (const name of await readdir(parent)) {
    const pid = ours.exec(name)?.[1];
    if (pid === undefined || !isDead(Number(pid))) continue;
    const found = await lstat(join(parent, name)).catch(() => undefined);
    if (found?.isDirectory() && found.uid === (process.getuid?.() ?? found.uid))
      await rm(join(parent, name), WHOLLY).catch(() => undefined);
  }
}

let lastSwept: string | undefined;

/** A new name, which says whose it is. */
export function temporaryPath(purpose: 'stream' | 'rows' | 'run' | 'spill', folder: string = tmpdir()): string {
  const parent = resolve(folder);
  if (parent !== lastSwept) removeOrphans((lastSwept = parent)).catch(() => undefined);
  return join(parent, `fugato-${purpose}-${realm()}-${process.pid}-${randomUUID().slice(-12)}`);
}

/** It is for this user alone to read. */
export class TemporaryFolder {
  private readonly keep: () => void;

  constructor(readonly path: string) {
    mkdirSync(path, { mode: 0o700 });
    this.keep = removeAtExit(path);
  }

  async remove(): Promise<void> {
    await rm(this.path, WHOLLY);
    this.keep();
  }

  removeSync(): void {
    rmSync(this.path, WHOLLY);
    this.keep();
  }
}
