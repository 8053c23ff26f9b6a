// A process that keeps one cluster until its input ends, as it does however the runner ends.
// Its first line tells how to reach the cluster. It then answers each line with the rows read since the last.
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { freePort } from '../../scripts/free-port.mjs';
import { Cluster } from '../../scripts/spark/cluster.mjs';
import { installSpark, VERSION } from '../../scripts/spark/install.mjs';
import { Processes } from '../../scripts/spark/processes.mjs';
import { DEEQU_SPARK_VERSION, DEEQU_VERSION, installDeequ } from './install-deequ.mjs';
import { rowsReadCounter } from './rows-read.mjs';

const SCRATCH = join(import.meta.dirname, '..', '.data', 'scratch');

/** Each gives what its contenders need: `env` for their process, `spark` for their job, and `versions` to print. */
const STARTS = {
  async connect(cluster, conf) {
    await cluster.start({ conf });
    // The query that tried the cluster is no contender's.
    await rowsRead();
    return { spark: { url: cluster.url }, versions: { Spark: VERSION } };
  },
  /** Deequ's process is the driver, in place of the Connect server. */
  async deequ(cluster, conf) {
    const jar = installDeequ();
    await cluster.start({ conf: { ...conf, 'spark.jars': jar }, version: DEEQU_SPARK_VERSION, server: false });
    const spark = installSpark(DEEQU_SPARK_VERSION);
    const libraries = join(spark, 'python', 'lib');
    const py4j = readdirSync(libraries).find((name) => name.startsWith('py4j'));
    return {
      env: { ...cluster.variables(spark), PYTHONPATH: [dirname(spark), join(libraries, py4j)].join(delimiter) },
      spark: { master: cluster.master },
      versions: { Deequ: `${DEEQU_VERSION} on Spark ${DEEQU_SPARK_VERSION}` },
    };
  },
};

/** Whatever the tests' cluster does to start sooner, these JVMs have the whole JIT. */
function settings(home) {
  const jvm = `-XX:+UseSerialGC -Djava.net.preferIPv4Stack=true ${new Processes(home).mark}`;
  return {
    'spark.driver.extraJavaOptions': jvm,
    'spark.executor.extraJavaOptions': jvm,
    'spark.ui.showConsoleProgress': false,
  };
}

mkdirSync(SCRATCH, { recursive: true });
const home = mkdtempSync(join(SCRATCH, 'cluster-'));
const cluster = new Cluster({ port: await freePort(), home });
const rowsRead = rowsReadCounter(cluster);
const input = createInterface({ input: process.stdin });
const questions = input[Symbol.asyncIterator]();
// This cuts a start short, too.
const stopped = once(input, 'close').then(() => cluster.stop());
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => input.close());
// A runner that was killed reads no answer.
process.stdout.on('error', () => input.close());

try {
  const reach = await STARTS[process.argv[2]](cluster, settings(home));
  console.log(JSON.stringify(reach));
  while (!(await questions.next()).done) console.log(JSON.stringify(await rowsRead()));
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
} finally {
  input.close();
  await stopped;
  await cluster.stop();
  rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  process.exit();
}
