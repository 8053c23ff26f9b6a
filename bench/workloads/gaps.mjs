import { Table } from 'apache-arrow';
import { shuffledIds } from './random.mjs';
import { float64Vector, int32Vector, plainVector } from './vectors.mjs';

/**
 * A price for each state and day, in random order, with a tenth missing. A gap is to be filled with the lower median of
 * the state's last `window` known prices, which for a window of 1 is the last one. Keys are plain strings, since Fugue
 * refuses categories. In place of failures it gives the totals of the right result.
 */
export function gaps({ rows, keys, window = 1 }, below) {
  const cents = Int32Array.from({ length: rows }, () => (below(10) === 0 ? 0 : 100 + below(100_000)));
  const [state, day, quantity] = [new Int32Array(rows), new Int32Array(rows), new Int32Array(rows)];
  const [price, known] = [new Float64Array(rows), new Uint8Array(Math.ceil(rows / 64) * 8)];
  const totals = { rows, unfilled: 0, filled: 0, kept: 0 };
  const filled = fill(cents, keys, window);
  const names = Array.from({ length: keys }, (_, key) => `S${key}`);

  shuffledIds(rows, 0, below).forEach((id, row) => {
    state[row] = id % keys;
    day[row] = Math.floor(id / keys);
    quantity[row] = 1 + below(20);
    price[row] = cents[id] / 100;
    if (cents[id] > 0) known[row >> 3] |= 1 << (row & 7);
    // The weight ties each value to its state and day, so a value in the wrong row changes the totals.
    const weight = 1 + ((state[row] + day[row]) % 97);
    if (filled[id] === 0) totals.unfilled++;
    totals.filled += weight * filled[id];
    totals.kept += weight * (cents[id] + quantity[row]);
  });
  const table = new Table({
    state: plainVector(state, names),
    day: int32Vector(day),
    price: float64Vector(price, known),
    quantity: int32Vector(quantity),
  });
  return { table, failures: totals, rules: { window } };
}

/** A key's days lie `keys` apart, and 0 is a gap. */
function fill(cents, keys, window) {
  const filled = cents.slice();
  for (let key = 0; key < keys; key++) {
    const [recent, sorted] = [[], []];
    for (let id = key; id < cents.length; id += keys) {
      if (cents[id] === 0) {
        filled[id] = sorted[(sorted.length - 1) >> 1] ?? 0;
        continue;
      }
      if (recent.push(cents[id]) > window) sorted.splice(sorted.indexOf(recent.shift()), 1);
      sorted.splice(sorted.findLastIndex((value) => value < cents[id]) + 1, 0, cents[id]);
    }
  }
  return filled;
}
