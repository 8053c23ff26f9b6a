// Whether a run's verdict is news, by what the store has.
import type { Backend } from '../backend.js';
import { runHash } from '../hash.js';
import { runs, type RunSummary } from '../questions.js';
import type { RunHead } from '../run.js';

/** A gate's report may fail in a run that passes, and the other way round. */
async function hasPassed(backend: Backend, run: RunSummary): Promise<boolean | undefined> {
  return run.gate === null ? run.success : (await backend.load([runHash(run)]))[0]?.pipelineSuccess;
}

/** Is asked before the run is saved. Where the past is not known, a failure is news and a pass is not. */
export async function isChange(backend: Backend, { pipeline, id, time }: RunHead, success: boolean): Promise<boolean> {
  const [firstTry] = await runs(backend, { pipeline, limit: 1 }, [['id', 'eq', id]]);
  // The store keeps the first try. If a retry told of a recovery, the next failure would seem to be no change.
  if (firstTry) return !success && (await hasPassed(backend, firstTry)) !== false;
  const justAfter = new Date(Date.parse(time) + 1);
  const [before] = await runs(backend, { pipeline, until: justAfter, limit: 1 });
  const wasFailing = before !== undefined && (await hasPassed(backend, before)) === false;
  if (!success) return !wasFailing;
  if (!wasFailing) return false;
  // A backfill that passes says nothing of the present, but it may mend the very slice that failed.
  return before.time === time || (await runs(backend, { pipeline, since: justAfter, limit: 1 })).length === 0;
}
