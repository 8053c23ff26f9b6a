// Windows will not rename over a file that a program has open. A virus scanner or an indexer lets go within moments.
import { renameSync } from 'node:fs';
import { rename } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';

const WAITS_MS = [10, 40, 150, 400, 1000];

/** How long to wait before the next try. It throws if there is to be none. */
export function waitAfter(error: unknown, tries: number, platform: string = process.platform): number {
  const { code = '' } = error as { code?: string };
  if (platform !== 'win32' || !['EPERM', 'EBUSY', 'EACCES'].includes(code)) throw error;
  const wait = WAITS_MS[tries];
  if (wait === undefined) throw new Error('another program has it open, or it is read-only', { cause: error });
  return wait;
}

export async function replaceFile(draft: string, path: string): Promise<void> {
  for (let tries = 0; ; tries++) {
    try {
      return await rename(draft, path);
    } catch (error) {
      await sleep(waitAfter(error, tries));
    }
  }
}

export function replaceFileSync(draft: string, path: string): void {
  for (let tries = 0; ; tries++) {
    try {
      return renameSync(draft, path);
    } catch (error) {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, waitAfter(error, tries));
    }
  }
}
