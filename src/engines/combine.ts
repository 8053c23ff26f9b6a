import type { Plan } from '../core/plan.js';
import { alignGroups, emptyStates, mergeRule, type States } from '../core/states.js';

/** The states of some of a plan's steps, over all rows. */
export interface Share {
  readonly plan: Plan;
  readonly states: States;
}

/**
 * Joins the results of scans that shared out a plan's steps. A step is taken from the last share that has it, and
 * each share must have counted only the invalid rows that those before it had not.
 */
export function combineShares(plan: Plan, shares: readonly Share[], samples: number): States {
  const whole = emptyStates(plan);
  const owners = new Map(shares.flatMap((share) => share.plan.rules.map((rule) => [rule, share] as const)));
  const positions = new Map(
    [plan.rules, plan.aggregates].flatMap((steps) => steps.map((step, i): [object, number] => [step, i])),
  );
  for (const share of shares) {
    const { states } = share;
    const groups = alignGroups(plan, whole, states);
    whole.rowCount = states.rowCount;
    Object.assign(whole.malformed, states.malformed);
    groups.forEach((home, group) => {
      whole.rows[home] = states.rows[group]!;
      whole.invalidRows[home]! += states.invalidRows[group]!;
    });
    share.plan.rules.forEach((rule, i) => {
      if (owners.get(rule) === share)
        mergeRule(whole.rules[positions.get(rule)!]!, states.rules[i]!, rule.scope, groups, samples);
    });
    share.plan.aggregates.forEach((aggregate, i) => {
      const into = whole.aggregates[positions.get(aggregate)!]!;
      states.aggregates[i]!.forEach((state, index) => (into[aggregate.scope === 'frame' ? 0 : groups[index]!] = state));
    });
  }
  return whole;
}
