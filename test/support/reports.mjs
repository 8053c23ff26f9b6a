import { expect } from 'vitest';

/** All that must be the same on every engine. */
export const findings = (report) => JSON.parse(JSON.stringify({ ...report, run: undefined }));

/** Names a result, as in `price between [FL]`. */
export function labelOf({ column, name, partition }) {
  const key = partition === null ? '' : ` [${Object.values(partition).map(String).join(', ')}]`;
  return `${column === null ? '' : `${column} `}${name}${key}`;
}

const isClose = (a, b) => Math.abs(a - b) <= 1e-9 * Math.max(Math.abs(a), Math.abs(b));

/** Equality, but for the relative 1e-9 by which float statistics may differ. */
export function expectSameFindings(actual, expected, message) {
  const results = actual.results.map((result, i) => {
    const { observed } = expected.results[i] ?? {};
    const inexact = typeof observed === 'number' && typeof result.observed === 'number' && observed !== result.observed;
    const whole = Number.isSafeInteger(observed) && Number.isSafeInteger(result.observed);
    if (!inexact || whole || !isClose(observed, result.observed)) return result;
    return { ...result, observed, ...('message' in result && { message: expected.results[i].message }) };
  });
  // Comparing text first is much quicker, and the deep comparison is only needed to show a difference.
  if (JSON.stringify({ ...actual, results }) === JSON.stringify(expected)) return;
  results.forEach((result, i) => expect(result, `${message}: ${labelOf(result)}`).toEqual(expected.results[i]));
  expect({ ...actual, results }, message).toEqual(expected);
}
