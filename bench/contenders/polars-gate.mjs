// Times a workload's Polars gate as a whole Python process, and proves its outputs as the command's are proved.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PYTHON } from '../runner/install-python.mjs';
import { serve } from './support/serve.mjs';
import { splitOutputs } from './support/split-outputs.mjs';

const PRINT_VERSION = 'from importlib.metadata import version; print(version("polars"))';

const python = (args) => execFileSync(PYTHON, args, { stdio: ['ignore', 'pipe', 'inherit'], encoding: 'utf8' });

await serve((job) => {
  const rules = join(job.scratch, 'rules.json');
  writeFileSync(rules, JSON.stringify(job.rules));
  const outputs = splitOutputs(job);
  const args = [join(import.meta.dirname, 'python', `gate_${job.workload}.py`), rules, job.path];
  if (outputs !== undefined) args.push(outputs.valid, outputs.invalid);

  return {
    versions: { polars: python(['-c', PRINT_VERSION]).trim() },
    run: () => JSON.parse(python(args)),
    failures: ({ failures }) => failures,
    peakBytes: ({ peakBytes }) => peakBytes,
    proveOutputs: outputs?.prove,
  };
});
