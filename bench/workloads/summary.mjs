import { crc32 } from 'node:zlib';
import { pricing } from './pricing.mjs';

/** Facts are compared as numbers. */
export const asNumber = (value) => (typeof value === 'string' ? crc32(value) : value);

/**
 * The orders of `pricing`, to be profiled. In place of failures it gives the facts that any summary has, and as its rules
 * those that only an exact one has. Both come from sorting each column here.
 */
export function summary(spec, below) {
  const { table } = pricing(spec, below);
  const [failures, rules] = [{}, {}];
  for (const { name } of table.schema.fields) {
    const present = [...table.getChild(name)].filter((value) => value !== null);
    const isNumber = typeof present[0] === 'number';
    const values = isNumber ? Float64Array.from(present).sort() : present.sort();
    const { length } = values;
    failures[`${name} rows`] = table.numRows;
    // Worked out as SUMMARIZE does, so that a share such as 10.195% rounds the same way on both sides.
    failures[`${name} percent missing`] = Math.round((1 - length / table.numRows) * 100 * 100) / 100;
    failures[`${name} min`] = asNumber(values[0]);
    failures[`${name} max`] = asNumber(values.at(-1));
    if (isNumber) failures[`${name} mean`] = Math.round((100 * values.reduce((sum, value) => sum + value)) / length);

    let [distinct, run, top] = [0, 0, { count: 0 }];
    values.forEach((value, i) => {
      run = value === values[i - 1] ? run + 1 : 1;
      if (run === 1) distinct++;
      if (run > top.count) top = { value, count: run };
    });
    const quartiles = isNumber ? [1, 2, 3].map((quarter) => values[Math.ceil((quarter * length) / 4) - 1]) : undefined;
    rules[name] = { distinct, top, quartiles, binned: isNumber ? length : undefined };
  }
  return { table, failures, rules };
}
