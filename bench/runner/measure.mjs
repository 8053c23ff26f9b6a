const warmed = new WeakSet();

/**
 * Takes the samples of live trials in turns, one running at a time, so that a drift in the machine's speed falls on
 * all alike. Each round runs in the opposite order to the last.
 */
export async function measure(lives, timing) {
  const { repeats, leastRepeats, sampleMs, budgetMs } = timing;
  for (const live of lives) if (!warmed.has(live)) await warmUp(live, timing);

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
    inputBytes: live.inputBytes,
    versions: live.versions,
  }));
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
