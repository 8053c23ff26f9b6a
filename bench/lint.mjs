// Checks the Python contenders with a pinned ruff.
import { spawnSync } from 'node:child_process';
import { PYTHON, installPython } from './runner/install-python.mjs';

installPython('requirements-lint.txt');
for (const args of [['check'], ['format', '--check']]) {
  const options = { cwd: import.meta.dirname, stdio: 'inherit' };
  if (spawnSync(PYTHON, ['-m', 'ruff', ...args, 'contenders/python'], options).status !== 0) process.exitCode = 1;
}
