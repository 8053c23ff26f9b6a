// A whole run as bytes: its JSON, gzipped. The gzip has a checksum, so damage cannot pass for data.
import { promisify } from 'node:util';
import { gunzip, gunzipSync, gzip, inflateRawSync, type InflateRaw } from 'node:zlib';
import { checkVersion } from './backend.js';
import type { Run, RunRef } from './run.js';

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

/** What gzip puts around the deflated bytes, when it is given no name for them. */
const FRAME = { head: 10, tail: 8 };
const GZIP_START = Buffer.from([0x1f, 0x8b, 0x08]);

function runAt(all: Buffer, position: number): [ref: RunRef, length: number] | undefined {
  try {
    const deflated = all.subarray(position + FRAME.head);
    const { engine } = inflateRawSync(deflated, { info: true }) as unknown as { engine: InflateRaw };
    const length = FRAME.head + engine.bytesWritten + FRAME.tail;
    const { pipeline, gate, id } = JSON.parse(gunzipSync(all.subarray(position, position + length)).toString()) as Run;
    return [{ pipeline, gate, id }, length];
  } catch {
    return undefined;
  }
}

/** Finds the runs in bodies that lie end to end, and passes over what is damaged. */
export function* runsAmong(all: Buffer): Generator<[ref: RunRef, position: number, length: number]> {
  for (let position = all.indexOf(GZIP_START); position >= 0;) {
    const found = runAt(all, position);
    if (found) yield [found[0], position, found[1]];
    position = all.indexOf(GZIP_START, position + (found?.[1] ?? 1));
  }
}
