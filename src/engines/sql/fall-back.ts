import type { RunContext } from '../../core/engine.js';
import type { Frame } from '../../core/frame.js';
import type { Plan } from '../../core/plan.js';
import type { States } from '../../core/states.js';
import { runLocally } from '../local/run.js';
import { runUnorderedHere } from './unordered.js';

/** A plan that a database cannot answer exactly goes to the local kernels, and the report says why. */
export function fallBack(why: string, plan: Plan, frame: Frame, context: RunContext): Promise<States> {
  context.note(`The checks ran in the calling thread: ${why}.`);
  return frame.unordered ? runUnorderedHere(plan, frame, context) : runLocally(plan, frame, context);
}
