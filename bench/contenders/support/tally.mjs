const SAMPLES = 20;

/** What a user of a row validator writes around it: a count and the first failing rows for each check. */
export class Tally {
  #checks = new Map();

  add(check, row, value) {
    let found = this.#checks.get(check);
    if (found === undefined) this.#checks.set(check, (found = { failed: 0, samples: [] }));
    if (found.failed++ < SAMPLES) found.samples.push({ row, value });
  }

  counts() {
    return Object.fromEntries([...this.#checks].map(([check, { failed }]) => [check, failed]));
  }
}
