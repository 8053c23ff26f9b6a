import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { CACHE } from '../../scripts/install.mjs';

export const DEEQU_VERSION = '2.1.0-spark-3.5';
/** That build is for Scala 2.12, which Spark 4 no longer has. */
export const DEEQU_SPARK_VERSION = '3.5.10';

/** Gives the path of Deequ's jar. These checks need nothing else that Spark lacks. */
export function installDeequ() {
  const jar = join(CACHE, `deequ-${DEEQU_VERSION}.jar`);
  if (existsSync(jar)) return jar;

  console.error(`Installing Deequ ${DEEQU_VERSION} into ${CACHE}`);
  const artifact = `-Dartifact=com.amazon.deequ:deequ:${DEEQU_VERSION}`;
  const args = ['--batch-mode', '--quiet', 'dependency:copy', artifact, `-DoutputDirectory=${CACHE}`];
  const { status, error } = spawnSync('mvn', args, { stdio: ['ignore', process.stderr, 'inherit'] });
  if (error) throw new Error('Deequ is installed with Maven, and "mvn" does not run. Install Maven.');
  if (status !== 0) throw new Error(`Maven could not install Deequ ${DEEQU_VERSION}. Its own message is above.`);
  return jar;
}
