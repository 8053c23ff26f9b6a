import { contenders } from '../contenders.mjs';
import { cachedInput } from '../inputs/cached-input.mjs';
import { ask } from './ask.mjs';

/** Runs one trial in a process of its own. Throws unless the contender found exactly the planted failures. */
export async function measure({ contender, data, input }, timing) {
  const { command, format, options } = contenders[contender];
  const { path, rules, failures } = await cachedInput(input, data, format);
  const answer = await ask(command, { workload: data.workload, format, path, rules, options, timing });
  proveFailures(answer.failures, failures);

  const times = answer.timesMs.toSorted((a, b) => a - b);
  const median = (times[(times.length - 1) >> 1] + times[times.length >> 1]) / 2;
  return { median, min: times[0], max: times.at(-1), peakBytes: answer.peakBytes, versions: answer.versions };
}

function proveFailures(found, planted) {
  const wrong = Object.keys({ ...planted, ...found })
    .map((check) => [check, found[check] ?? 0, planted[check] ?? 0])
    .filter(([, actual, expected]) => actual !== expected)
    .map(([check, actual, expected]) => `${check}: found ${actual}, planted ${expected}`);
  if (wrong.length > 0) throw new Error(`wrong failures (${wrong.join('; ')})`);
}
