import { shuffle } from './random.mjs';

/**
 * Chooses the bad rows, and the one check that each of them breaks.
 * `faultAt(row)` is that check's name, if any, and `failures` counts the rows by check.
 */
export function plantFaults({ rows, badShare = 0.001 }, checks, below) {
  // Each check gets a different share, so a contender that confuses two of them is caught.
  const cycle = checks.flatMap((_, round) => checks.map((_, check) => check).slice(round));
  // A scaled-down run must still break every check, or it would prove little.
  const least = badShare > 0 && rows >= 200 ? 2 * cycle.length : 0;
  const badRows = Math.max(least, Math.round(rows * badShare));

  const faults = new Int8Array(rows).fill(-1);
  const failures = Object.fromEntries(checks.map((check) => [check, 0]));
  for (let row = 0; row < badRows; row++) {
    faults[row] = cycle[row % cycle.length];
    failures[checks[faults[row]]]++;
  }
  shuffle(faults, below);
  return { failures, faultAt: (row) => (faults[row] < 0 ? undefined : checks[faults[row]]) };
}
