// The pyspark package holds a whole Spark, so pip is all that it takes to get one.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { pipInstall } from '../install.mjs';

export const VERSION = '4.1.3';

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
  return join(pipInstall(`spark-${version}`, `pyspark==${version}`, ['--no-deps']), 'pyspark');
}
