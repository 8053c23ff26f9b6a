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

/** Finds the runs in bodies that lie end to end. Throws if any is damaged. */
export function splitBodies(all: Buffer): [ref: RunRef, body: Buffer][] {
  const found: [RunRef, Buffer][] = [];
  for (let rest = all; rest.length > 0 || found.length === 0;) {
    const { engine } = inflateRawSync(rest.subarray(FRAME.head), { info: true }) as unknown as { engine: InflateRaw };
    const body = rest.subarray(0, FRAME.head + engine.bytesWritten + FRAME.tail);
    const { pipeline, gate, id } = JSON.parse(gunzipSync(body).toString()) as Run;
    found.push([{ pipeline, gate, id }, body]);
    rest = rest.subarray(body.length);
  }
  return found;
}
