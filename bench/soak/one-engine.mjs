// One process of the soak. It prints its readings, and must then end by itself.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import * as fg from '../../dist/index.js';
import { readGauges } from './gauges.mjs';
import { READINGS } from './growth.mjs';
import { makeInputs } from './inputs.mjs';
import { LEAKS } from './leaks.mjs';
import { kindOf } from './runs.mjs';

/** From this count on, it says how far it has got. */
const LONG = 2000;

const { engine, folder, count, plant } = JSON.parse(process.argv[2]);
const duckdb = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();
const inputs = await makeInputs(folder, duckdb);
const shared = { duckdb, signal: new AbortController().signal, out: join(folder, 'out') };
mkdirSync(shared.out);
// An abort ends a worker, and would take with it whatever that had leaked. So those runs have an engine of their own.
const doomed = fg.engine(engine);

const readings = [];
for (let n = 0; n < count; n++) {
  const [make, copies] = inputs[n % inputs.length];
  await kindOf(n)({ n, data: make(), copies, options: { engine, signal: shared.signal }, out: shared.out, doomed });
  await LEAKS[plant]?.(n, shared);
  if ((n + 1) % (count / READINGS) > 0) continue;
  readings.push(await readGauges(shared));
  const { heap, resident } = readings.at(-1);
  if (count >= LONG)
    console.error(
      `${engine}, ${n + 1} runs: heap ${(heap / 1e6).toFixed(1)} MB, resident ${(resident / 1e6).toFixed()} MB`,
    );
}
console.log(JSON.stringify(readings));
