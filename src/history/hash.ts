import { createHash } from 'node:crypto';
import type { RunRef } from './run.js';

export const HASH_BYTES = 16;

export function hashOf(text: string): string {
  return createHash('sha256')
    .update(text)
    .digest('hex')
    .slice(0, 2 * HASH_BYTES);
}

/** A name that is safe for a file and as a key, whatever the user's names are. */
export function runHash({ pipeline, gate, id }: RunRef): string {
  return hashOf(JSON.stringify([pipeline, gate, id]));
}

/** Short, since each value in the history has one. */
export const seriesHash = (series: string): string => hashOf(series).slice(0, 16);
