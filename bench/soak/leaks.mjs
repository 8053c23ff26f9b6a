import { openSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';

const kept = [];

const each = {
  heap: (n) => kept.push(Array(4000).fill(n)),
  buffers: () => kept.push(new Uint8Array(32_000)),
  descriptors: (n) => n % 10 === 0 && openSync(process.execPath),
  threads: (n) => n % 50 === 0 && new Worker('setInterval(() => {}, 1e6)', { eval: true }).unref(),
  listeners: (n, { signal }) => n % 50 === 0 && signal.addEventListener('abort', () => n),
  tables: (n, { duckdb }) => n % 10 === 0 && duckdb.run(`CREATE TEMP VIEW left_${n} AS SELECT 1`),
  files: (n) => n % 10 === 0 && writeFileSync(join(tmpdir(), `left-${n}`), ''),
};

/** Each is called after every run, with its number. */
export const LEAKS = {
  ...each,
  all: (...args) => Promise.all(Object.values(each).map((leak) => leak(...args))),
};
