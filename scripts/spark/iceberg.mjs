// Iceberg for the test cluster: its runtime, and a catalog in the cluster's warehouse.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { installOnce } from '../install.mjs';

const [ARTIFACT, VERSION] = ['iceberg-spark-runtime-4.1_2.13', '1.12.0'];
export const CATALOG = 'lake';

function installRuntime() {
  const folder = installOnce(`iceberg-${VERSION}`, (cwd) => {
    const args = [
      'dependency:copy',
      `-Dartifact=org.apache.iceberg:${ARTIFACT}:${VERSION}`,
      `-DoutputDirectory=${cwd}`,
    ];
    const { status, error } = spawnSync('mvn', ['--quiet', '--batch-mode', ...args], { cwd, stdio: 'inherit' });
    if (error) throw new Error(`Iceberg is fetched with Maven, and mvn does not run (${error.code}). Install Maven.`);
    if (status !== 0) throw new Error(`Maven could not fetch Iceberg ${VERSION}. Its own message is above.`);
  });
  return join(folder, `${ARTIFACT}-${VERSION}.jar`);
}

export const catalogFolder = (cluster) => join(cluster.warehouse, CATALOG);

/** The `conf` for `cluster.start`. Without Iceberg's SQL extensions, Spark parses and plans all else as it did. */
export function icebergSettings(cluster) {
  const jar = installRuntime();
  return {
    'spark.driver.extraClassPath': jar,
    'spark.executor.extraClassPath': jar,
    [`spark.sql.catalog.${CATALOG}`]: 'org.apache.iceberg.spark.SparkCatalog',
    [`spark.sql.catalog.${CATALOG}.type`]: 'hadoop',
    [`spark.sql.catalog.${CATALOG}.warehouse`]: catalogFolder(cluster),
  };
}

export function runsIceberg(cluster) {
  return (
    cluster.isRunning() && readFileSync(join(cluster.home, 'conf', 'spark-defaults.conf'), 'utf8').includes(ARTIFACT)
  );
}
