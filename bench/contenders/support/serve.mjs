import { deepStrictEqual } from 'node:assert';
import { json } from 'node:stream/consumers';

const LEAST_REPEATS = 3;

/**
 * A JavaScript contender's side of the protocol in README.md.
 *
 * `prepare(job)` does all that is not timed, and returns `{ run, failures, versions, close? }`.
 * Only `run()` is timed; `failures(outcome)` turns what it returned into counts by check.
 */
export async function serve(prepare) {
  const job = await json(process.stdin);
  const { warmUps, warmUpMs, repeats, sampleMs, budgetMs } = job.timing;
  const contender = await prepare(job);

  let failures;
  async function sample() {
    const { ms, outcome } = await time(contender.run, sampleMs);
    const found = contender.failures(outcome);
    deepStrictEqual(found, (failures ??= found), 'The failures changed from one run to the next');
    return ms;
  }

  const warming = stopwatch();
  for (let done = 0; (done < warmUps || warming() < warmUpMs) && warming() < budgetMs / 2; done++) await sample();

  const timesMs = [];
  const timing = stopwatch();
  while (timesMs.length < repeats && (timesMs.length < LEAST_REPEATS || timing() < budgetMs)) {
    timesMs.push(await sample());
  }

  const peakBytes = process.resourceUsage().maxRSS * 1024;
  await contender.close?.();
  console.log(JSON.stringify({ timesMs, peakBytes, failures, versions: contender.versions }));
}

/** A run that is too short to time alone is repeated for `leastMs`, and the mean is taken. */
async function time(run, leastMs) {
  const elapsed = stopwatch();
  for (let runs = 1; ; runs++) {
    const outcome = await run();
    const ms = elapsed();
    if (ms >= leastMs) return { ms: ms / runs, outcome };
  }
}

function stopwatch() {
  const start = performance.now();
  return () => performance.now() - start;
}
