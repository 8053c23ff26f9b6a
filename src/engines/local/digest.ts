// Spectra and quantiles cannot be merged, so scans gather what can, and it is reduced once all parts are in.
import type { AggregateState, AggregateStates } from '../../core/aggregates.js';
import { exprKey } from '../../core/expressions/expr.js';
import { entry } from '../../core/memo.js';
import type { Aggregate, Plan } from '../../core/plan.js';
import type { States } from '../../core/states.js';

export interface Gatherer {
  /** The plan to scan by. All its aggregates are mergeable. */
  readonly plan: Plan;
  digest(states: States): States;
}

function mergeableForm(aggregate: Aggregate): Aggregate {
  const { kind, exprs, scope, label } = aggregate;
  if (kind !== 'spectrum' && kind !== 'quantile') return aggregate;
  return { kind: kind === 'spectrum' ? 'frequencies' : 'collect', exprs, scope, label };
}

function spectrumOf(frequencies: AggregateStates['frequencies']): AggregateStates['spectrum'] {
  const sizes = new Map<number, number>();
  for (const { count } of frequencies) sizes.set(count, (sizes.get(count) ?? 0) + 1);
  return [...sizes].map(([size, groups]) => ({ size, groups }));
}

const gatherers = new WeakMap<Plan, Gatherer>();

export function gathererFor(plan: Plan): Gatherer {
  return entry(gatherers, plan, () => {
    if (plan.aggregates.length === 0) return { plan, digest: (states) => states };
    const aggregates: Aggregate[] = [];
    const known = new Map<string, number>();
    const sources = plan.aggregates.map(mergeableForm).map((aggregate) => {
      if (aggregate.kind === 'distribution') return aggregates.push(aggregate) - 1;
      const key = [aggregate.kind, aggregate.scope, ...aggregate.exprs.map((expr) => exprKey(expr))].join();
      return entry(known, key, () => aggregates.push(aggregate) - 1);
    });
    const digest = (states: States): States => {
      const sorted = new Map<AggregateState, Float64Array>();
      const reduce = (aggregate: Aggregate, state: AggregateState): AggregateState => {
        if (aggregate.kind === 'spectrum') return spectrumOf(state as AggregateStates['frequencies']);
        if (aggregate.kind !== 'quantile') return state;
        const values = entry(sorted, state, () => Float64Array.from(state as number[]).sort());
        const position = aggregate.q * (values.length - 1);
        return { count: values.length, below: values[Math.floor(position)]!, above: values[Math.ceil(position)]! };
      };
      const reduced = plan.aggregates.map((aggregate, i) =>
        states.aggregates[sources[i]!]!.map((state) => (state === undefined ? state : reduce(aggregate, state))),
      );
      return { ...states, aggregates: reduced };
    };
    return { plan: { ...plan, aggregates }, digest };
  });
}
