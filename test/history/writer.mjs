// Saves runs named after its argument, and prints each id once it is acknowledged.
import { writeSync } from 'node:fs';
import { rowsOf, save } from './runs.mjs';

const [store, name, from, to] = process.argv.slice(2);
for (let i = Number(from); i < Number(to); i++) {
  await save(store, `${name}-${i}`, undefined, rowsOf(11, i));
  writeSync(1, `${name}-${i}\n`);
}
