const warmed = new WeakSet();

/**
 * Takes the samples of live trials in turns, one running at a time, so that a drift in the machine's speed falls on
 * all alike. Each round runs in the opposite order to the last.
 */
export async function measure(lives, timing) {
  const { warmUpRounds = 0, repeats, leastRepeats, sampleMs, budgetMs } = timing;
  for (const live of lives) if (!warmed.has(live)) await warmUp(live, timing);
  for (let round = 0; round < warmUpRounds; round++) for (const live of lives) await live.sample(sampleMs);

  const samples = new Map(lives.map((live) => [live, []]));
  const elapsed = stopwatch();
  // Past the budget, only very slow rounds go without their least number.
  const hasTime = (round) => elapsed() < (round < leastRepeats ? 3 : 1) * budgetMs;
  for (let round = 0; round === 0 || (round < repeats && hasTime(round)); round++) {
    for (const live of round % 2 === 0 ? lives : lives.toReversed())
      samples.get(live).push(await live.sample(sampleMs));
  }

  return lives.map((live) => ({
    timesMs: samples.get(live).map(({ ms }) => ms),
    peakBytes: Math.max(...samples.get(live).map(({ peakBytes }) => peakBytes)),
    scans: mostScans(samples.get(live)),
    validBytes: samples.get(live).at(-1).validBytes,
    inputBytes: live.inputBytes,
    versions: live.versions,
  }));
}

/** They are counted only on a cluster. */
function mostScans(samples) {
  return samples[0].scans === undefined ? undefined : Math.max(...samples.map(({ scans }) => scans));
}

async function warmUp(live, { warmUps, warmUpMs, sampleMs }) {
  const elapsed = stopwatch();
  for (let done = 0; elapsed() < (done < warmUps ? 3 : 1) * warmUpMs; done++) await live.sample(sampleMs);
  warmed.add(live);
}

function stopwatch() {
  const start = performance.now();
  return () => performance.now() - start;
}
