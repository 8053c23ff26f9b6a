import { createInterface } from 'node:readline';

/**
 * A JavaScript contender's side of the protocol in README.md.
 *
 * `prepare(job)` does all that is not timed, and returns `{ run, failures, versions, peakBytes?, proveOutputs?, close? }`.
 * Only `run()` is timed; `failures(outcome)` turns what it returned into counts by check.
 * `proveOutputs(failures)` throws unless the files that it wrote are right, and gives `{ validBytes }`.
 */
export async function serve(prepare) {
  let contender;
  for await (const line of createInterface({ input: process.stdin })) {
    const request = JSON.parse(line);
    if (contender === undefined) {
      contender = await prepare(request);
      console.log(JSON.stringify({ versions: contender.versions }));
    } else {
      const { ms, outcome } = await sample(contender.run, request.leastMs);
      const failures = await contender.failures(outcome);
      const peakBytes = contender.peakBytes?.(outcome) ?? process.resourceUsage().maxRSS * 1024;
      const written = await contender.proveOutputs?.(failures);
      console.log(JSON.stringify({ ms, failures, peakBytes, ...written }));
    }
  }
  await contender?.close?.();
}

/** A run that is too short to time alone is repeated for `leastMs`, and the mean is taken. */
async function sample(run, leastMs) {
  const start = performance.now();
  for (let runs = 1; ; runs++) {
    const outcome = await run();
    const ms = performance.now() - start;
    if (ms >= leastMs) return { ms: ms / runs, outcome };
  }
}
