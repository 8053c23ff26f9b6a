// Users' functions. `calls` tells a test whether they ran in its own process.
import { createHash } from 'node:crypto';
import { inspect } from 'node:util';
import { isEven } from './parity.cjs';

export const calls = { here: 0 };

const digest = (value) =>
  createHash('sha1')
    .update(inspect(value, { depth: null }))
    .digest();

/** Passes about half of all values, and any change to a value may change its verdict. */
export function byDigest(value) {
  calls.here++;
  console.log('noise\tthat must not reach the rows');
  return isEven(digest(value)[0]);
}

export const together = (rows, key) => byDigest([rows, key]);
export const inAnyOrder = (rows, key) =>
  together(
    rows.sort((a, b) => a.id - b.id),
    key,
  );

export function onlyFlorida(row) {
  if (row.state !== 'FL') throw new Error('called outside its guard');
  return byDigest(row);
}

export function refusesSeven(value) {
  if (value === 7) throw new RangeError(`no ${value}`);
  return true;
}

export function refusesAll() {
  throw new Error('never');
}

export const quits = () => process.exit(0);
