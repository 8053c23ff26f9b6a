// The pyspark package holds a whole Spark, so pip is all that it takes to get one.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

export const VERSION = '4.1.3';
export const CACHE = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'fugato');

export function requireJava() {
  const java = process.env.JAVA_HOME ? join(process.env.JAVA_HOME, 'bin', 'java') : 'java';
  const { stderr } = spawnSync(java, ['-version'], { encoding: 'utf8' });
  const version = /version "(\d+)/.exec(stderr ?? '')?.[1];
  if (Number(version) >= 17) return;
  const found = version === undefined ? `"${java}" does not run` : `"${java}" is older`;
  throw new Error(`Spark ${VERSION} needs Java 17 or 21, and ${found}. Install one, or point JAVA_HOME at it.`);
}

/** Returns Spark's home folder. */
export function installSpark(version = VERSION) {
  const target = join(CACHE, `spark-${version}`);
  const home = join(target, 'pyspark');
  if (existsSync(home)) return home;

  const python = ['python3', 'python'].find((name) => spawnSync(name, ['-m', 'pip', '--version']).status === 0);
  if (!python) throw new Error('Spark is installed with pip, and no Python with pip is on the PATH. Install Python 3.');
  console.error(`Installing Spark ${version} into ${target}. This happens once.`);
  mkdirSync(CACHE, { recursive: true });
  const staging = mkdtempSync(`${target}.partial-`);
  try {
    const args = ['-m', 'pip', 'install', '--quiet', '--no-deps', '--no-compile', '--target', staging];
    const { status } = spawnSync(python, [...args, `pyspark==${version}`], { stdio: 'inherit' });
    if (status !== 0) throw new Error(`pip could not install pyspark ${version}. Its own message is above.`);
    renameSync(staging, target);
  } catch (error) {
    // Another run may have finished the same install first.
    if (!existsSync(home)) throw error;
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
  return home;
}
