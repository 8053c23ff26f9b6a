import { spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { contenders } from '../contenders.mjs';
import { cachedInput } from '../inputs/cached-input.mjs';

// Not the system's temporary folder, which may be held in memory.
const SCRATCH = join(import.meta.dirname, '..', '.data', 'scratch');

/** Starts one contender on one input in a process of its own, which then idles until it is asked for a sample. */
export async function startTrial({ contender, data, input, label }, clusters) {
  const { command, env, format, options, cluster: kind, validates = true } = contenders[contender];
  const { failures: planted, bytes, ...job } = cachedInput(input, data, format);
  const cluster = kind && (await clusters.get(kind));
  mkdirSync(SCRATCH, { recursive: true });
  const scratch = mkdtempSync(join(SCRATCH, 'trial-'));

  const child = spawn(command[0], command.slice(1), {
    stdio: ['pipe', 'pipe', 'inherit'],
    env: { ...process.env, ...env, ...cluster?.env },
  });
  const ended = new Promise((resolve) => {
    child.on('error', ({ message }) => resolve(message));
    child.on('close', (code, signal) => resolve(signal ?? `exit code ${code}`));
  }).finally(() => rmSync(scratch, { recursive: true, force: true }));
  // A process that dies before reading breaks the pipe; its exit code tells more.
  child.stdin.on('error', () => {});
  const answers = createInterface({ input: child.stdout })[Symbol.asyncIterator]();

  async function ask(question) {
    child.stdin.write(`${JSON.stringify(question)}\n`);
    const { done, value } = await answers.next();
    if (done) throw new Error(`${label}: the process ended with ${await ended}`);
    return JSON.parse(value);
  }

  const { versions } = await ask({ ...job, workload: data.workload, format, options, scratch, spark: cluster?.spark });
  return {
    versions: { ...versions, ...cluster?.versions },
    inputBytes: bytes,
    /** Throws unless the contender found exactly the planted failures. */
    async sample(leastMs) {
      const answer = await ask({ leastMs });
      if (validates) proveFailures(label, answer.failures, planted);
      return { ...answer, scans: await cluster?.scans(label, job.rows) };
    },
    stop() {
      child.stdin.end();
      return ended;
    },
  };
}

function proveFailures(label, found, planted) {
  const wrong = Object.keys({ ...planted, ...found })
    .map((check) => [check, found[check] ?? 0, planted[check] ?? 0])
    .filter(([, actual, expected]) => actual !== expected)
    .map(([check, actual, expected]) => `${check}: found ${actual}, planted ${expected}`);
  if (wrong.length > 0) throw new Error(`${label}: wrong failures (${wrong.join('; ')})`);
}
