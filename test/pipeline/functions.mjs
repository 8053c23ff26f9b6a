// Functions that tests import through fg.importModule, so that they run on workers and executors.
import { isMainThread } from 'node:worker_threads';

export const same = (rows) => rows;

export function fill(rows, key, { start = null }) {
  let last = start;
  return rows.map((row) => ({ ...row, filled: (last = row.price ?? last) }));
}

export const describe = async (rows, key) => [{ key: JSON.stringify(key), ids: rows.map(({ id }) => id).join() }];

export const whereAmI = () => [{ here: isMainThread && process.pid === Number(process.env.FUGATO_TEST_PID) }];

export function throwsInCalifornia(rows, key) {
  if (key.state !== 'AL') throw new RangeError(`no rate for ${key.state}`);
  return rows;
}

export const returnsParams = (rows, key, { rows: returned }) => returned;

export const countArrow = (table) => [{ count: table.numRows, first: table.getChild('id').get(0) }];

export function spin() {
  for (;;);
}

export const stamp = (rows) => rows.map((row) => ({ ...row, stamp: Math.random() }));
