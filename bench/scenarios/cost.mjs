// Runs the scenarios that look for cliffs in time and memory. They are kept beside the checkout, and have one size.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';

const ROOT = join(import.meta.dirname, '..', '..');
const FOLDER = '../shared/scenarios';

const table = (rows) => [{ title: 'Cost scenarios', header: ['scenarios', 'outcome'], rows }];

export default function cost() {
  if (!existsSync(join(ROOT, FOLDER))) return table([['all', `LEFT OUT, since there is no folder ${FOLDER}`]]);

  console.error(`cost, at ${Math.round(process.uptime())} s`);
  const options = { cwd: ROOT, stdio: ['ignore', 'pipe', 'inherit'], encoding: 'utf8' };
  const { status, signal, stdout } = spawnSync(process.execPath, [`${FOLDER}/run.mjs`, 'cost'], options);
  // The table only names the scenarios that failed, and this says why.
  process.stderr.write(stdout);

  const [totals] = /^\d+ passed, \d+ failed$/m.exec(stdout) ?? [];
  if (totals === undefined) {
    process.exitCode = 1;
    return table([['all', `WENT WRONG: their runner ended with ${signal ?? `exit code ${status}`}`]]);
  }
  const missed = [...stdout.matchAll(/^FAIL (.*)$/gm)].map(([, name]) => [name, 'MISSED']);
  return table([...missed, [`all: ${totals}`, status === 0 ? 'met' : 'MISSED']]);
}
