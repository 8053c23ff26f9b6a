import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';

const WORKERS = 2;

/** The benchmark's own Spark clusters, by kind. Each starts when a contender first needs it. */
export class Clusters {
  #byKind = new Map();

  get(kind) {
    if (!this.#byKind.has(kind)) this.#byKind.set(kind, startCluster(kind));
    return this.#byKind.get(kind);
  }

  async keepOnly(kinds) {
    for (const [kind, starting] of this.#byKind) {
      if (kinds.includes(kind)) continue;
      this.#byKind.delete(kind);
      // The case that needed a cluster has told why it did not start.
      await (await starting.catch(() => undefined))?.stop();
    }
  }
}

async function startCluster(kind) {
  // Detached, so that Ctrl-C leaves it the time to stop the cluster.
  const child = spawn(process.execPath, [join(import.meta.dirname, 'keep-cluster.mjs'), kind], {
    stdio: ['pipe', 'pipe', 'inherit'],
    detached: true,
  });
  const ended = once(child, 'close');
  child.stdin.on('error', () => {});
  const answers = createInterface({ input: child.stdout })[Symbol.asyncIterator]();

  async function answer() {
    const { done, value } = await answers.next();
    if (done) throw new Error('the Spark cluster ended; the cause is above');
    return JSON.parse(value);
  }

  return {
    ...(await answer()),
    /** How often `rows` were read since the last call. Throws unless every worker read some. */
    async scans(label, rows) {
      child.stdin.write('\n');
      const read = Object.values(await answer());
      if (read.length !== WORKERS) throw new Error(`${label}: ${read.length} of ${WORKERS} workers scanned the data`);
      return read.reduce((sum, count) => sum + count) / rows;
    },
    stop() {
      child.stdin.end();
      return ended;
    },
  };
}
