// What the tests need beyond npm's packages. Each is installed once, into the user's cache.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

export const CACHE = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'fugato');

/** `fill` is given an empty folder, which takes the name only once it is whole. */
export function installOnce(name, fill) {
  const target = join(CACHE, name);
  if (existsSync(target)) return target;
  console.error(`Installing ${name} into ${CACHE}. This happens once.`);
  mkdirSync(CACHE, { recursive: true });
  const staging = mkdtempSync(`${target}.partial-`);
  try {
    fill(staging);
    renameSync(staging, target);
  } catch (error) {
    // Another run may have finished the same install first.
    if (!existsSync(target)) throw error;
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
  return target;
}

export function findPython() {
  const python = ['python3', 'python'].find((name) => spawnSync(name, ['-m', 'pip', '--version']).status === 0);
  if (!python) throw new Error('No Python with pip is on the PATH. Install Python 3.');
  return python;
}

export function pipInstall(name, requirement, flags) {
  return installOnce(name, (folder) => {
    const args = ['-m', 'pip', 'install', '--quiet', '--no-compile', ...flags, '--target', folder, requirement];
    const { status } = spawnSync(findPython(), args, { stdio: 'inherit' });
    if (status !== 0) throw new Error(`pip could not install ${requirement}. Its own message is above.`);
  });
}
