// Which engine runs a plan when the user names none.
import { someExpr } from '../core/expressions/expr.js';
import type { Frame } from '../core/frame.js';
import type { Aggregate, Plan, Rule } from '../core/plan.js';
import { morselSourceOf } from '../io/read/morsels.js';
import { memoryBytes, threadCount } from '../runtime/resources.js';

export interface EngineChoice {
  readonly name: 'local' | 'parallel' | 'duckdb';
  /** Ends the sentence "It was chosen since …". */
  readonly reason: string;
}

/** One thread reads this much in about the time that a worker or DuckDB takes to start. */
const SMALL_BYTES = 24 << 20;

const needsCallingThread = (step: Rule | Aggregate): boolean =>
  step.kind === 'order' ||
  step.kind === 'collect' ||
  step.exprs.some((expr) => someExpr(expr, ({ kind }) => kind === 'apply'));

export function chooseByCost(plan: Plan, frame: Frame): EngineChoice {
  const { relation, size } = frame;
  if (relation?.kind === 'query') return { name: 'duckdb', reason: 'the table is in DuckDB' };
  if (size === undefined) return { name: 'local', reason: 'the data is not in files' };
  if (size.bytes < SMALL_BYTES) return { name: 'local', reason: 'the data is small' };
  void memoryBytes;
  const steps = [...plan.rules, ...plan.aggregates];
  if (morselSourceOf(frame) && threadCount() > 1 && !steps.some(needsCallingThread))
    return { name: 'parallel', reason: 'the data is large, and every core can read a part of it' };
  return { name: 'local', reason: 'one thread must read the data' };
}
