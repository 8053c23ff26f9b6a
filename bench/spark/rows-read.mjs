import { setTimeout as sleep } from 'node:timers/promises';

const QUIET_MS = 200;
const MOST_WAITS = 150;

/** Each call gives the rows that each executor has read from files since the last, by Spark's event log. */
export function rowsReadCounter(cluster) {
  let since = 0;
  return async () => {
    const events = await settledEvents(cluster, since);
    since = cluster.mark();
    const byExecutor = {};
    for (const { Event, 'Task Info': task, 'Task Metrics': metrics } of events) {
      const rows = Event === 'SparkListenerTaskEnd' ? metrics?.['Input Metrics']['Records Read'] : 0;
      if (rows > 0) byExecutor[task['Executor ID']] = (byExecutor[task['Executor ID']] ?? 0) + rows;
    }
    return byExecutor;
  };
}

/** The log is written a little after the answer is sent, so wait until all its jobs have ended and it stops growing. */
async function settledEvents(cluster, since) {
  for (let waits = 0, length = 0; waits < MOST_WAITS; waits++) {
    await sleep(QUIET_MS);
    const events = cluster.events(since);
    const count = (name) => events.filter(({ Event }) => Event === name).length;
    const started = count('SparkListenerJobStart');
    if (started > 0 && started === count('SparkListenerJobEnd') && events.length === length) return events;
    length = events.length;
  }
  throw new Error("Spark's event log shows no job for this run, or one that has not ended.");
}
