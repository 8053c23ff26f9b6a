// A whole run as bytes: its JSON, gzipped. The gzip has a checksum, so damage cannot pass for data.
import { promisify } from 'node:util';
import { gunzip, gzip } from 'node:zlib';
import { checkVersion } from './backend.js';
import type { Run } from './run.js';

export function encodeRun(run: Run): Promise<Buffer> {
  return promisify(gzip)(JSON.stringify(run));
}

/** Throws a plain error for damage, and one of ours for a newer format. */
export async function decodeRun(bytes: Uint8Array, label: string): Promise<Run> {
  const run = JSON.parse((await promisify(gunzip)(bytes)).toString()) as Run | null;
  if (typeof run?.version === 'number') checkVersion(label, run.version);
  if (typeof run?.id !== 'string' || !Array.isArray(run.report?.results)) throw new Error('it is not a run');
  return run;
}
