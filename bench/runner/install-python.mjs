import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const BENCH = join(import.meta.dirname, '..');
const VENV = join(BENCH, '.venv');
export const PYTHON = join(VENV, 'bin', 'python');

/** Makes bench/.venv and installs a requirements file in it, unless that very file was installed before. */
export function installPython(requirements) {
  const wanted = readFileSync(join(BENCH, requirements), 'utf8');
  const stamp = join(VENV, requirements);
  if (existsSync(PYTHON) && existsSync(stamp) && readFileSync(stamp, 'utf8') === wanted) return;

  console.error(`Installing ${requirements} in bench/.venv`);
  if (!existsSync(PYTHON)) run(process.env.PYTHON ?? 'python3', ['-m', 'venv', '--clear', VENV]);
  run(PYTHON, ['-m', 'pip', 'install', '--quiet', '--disable-pip-version-check', '-r', requirements]);
  writeFileSync(stamp, wanted);
}

function run(program, args) {
  if (spawnSync(program, args, { cwd: BENCH, stdio: ['ignore', process.stderr, 'inherit'] }).status === 0) return;
  throw new Error(
    `"${program} ${args.join(' ')}" failed. Python 3.11 or later is needed: name it in PYTHON, and delete bench/.venv.`,
  );
}
