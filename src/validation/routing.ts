// What a validation means for each row's output.
import type { Value } from '../core/values/value.js';
import { entry } from '../core/memo.js';
import { showKey } from '../core/report.js';
import type { RuleLabel, Sorting } from '../io/write/remote.js';
import type { Outcome } from '../validators/passes.js';
import type { WiredPlan, Wiring } from '../validators/planner.js';

const keysOf = ({ wired, states }: Outcome): (readonly Value[])[] => [...wired.plan.keys, ...states.unlisted];

/** The groups that `withholdPartitions` holds back. */
function withheldGroups(outcome: Outcome): 'all' | number[] {
  const { wired, findings } = outcome;
  // A table with no partitions is one. And with a required column absent, no partition is fit to publish.
  if (wired.plan.by.length === 0) return findings.success ? [] : 'all';
  if (findings.results.some(({ name, status, partition }) => name === 'exists' && status === 'fail' && !partition))
    return 'all';
  const failed = new Set(findings.partitions.filter(({ success }) => !success).map(({ key }) => JSON.stringify(key)));
  if (failed.size === 0) return [];
  return keysOf(outcome).flatMap((key, group) =>
    failed.has(JSON.stringify(showKey(wired.partitions!.by, key))) ? [group] : [],
  );
}

/** With nothing withheld. A folded rule stands for a different check in each partition. */
export function plainSorting({ plan, base, slots }: WiredPlan): Sorting {
  const known = new Map<readonly Wiring[], RuleLabel[]>();
  const labelsOf = (wirings: readonly Wiring[]): RuleLabel[] =>
    entry(known, wirings, () =>
      wirings.flatMap(({ rule, check: { name, column } }): RuleLabel[] =>
        rule !== undefined && plan.rules[rule]!.invalidates
          ? [[rule, column === null ? name : `${column}: ${name}`]]
          : [],
      ),
    );
  return { plan, labels: labelsOf(base), slotLabels: slots.map(labelsOf), withheld: [], withheldLabel: 'withheld' };
}

export function sortingOf(outcome: Outcome, withholds: boolean): Sorting {
  const sorting = plainSorting(outcome.wired);
  if (!withholds) return sorting;
  const [groups, keys] = [withheldGroups(outcome), keysOf(outcome)];
  return { ...sorting, withheld: groups === 'all' ? groups : groups.map((group) => keys[group]!) };
}

/** The rows that each output must get, if none is malformed. */
export function expectedCounts(outcome: Outcome, withholds: boolean): [valid: number, invalid: number] {
  const { rowCount, rows, invalidRows } = outcome.states;
  const groups = withholds ? withheldGroups(outcome) : [];
  if (groups === 'all') return [0, rowCount];
  const held = groups.reduce((sum, group) => sum + rows[group]! - invalidRows[group]!, 0);
  const invalid = outcome.findings.failedRowCount + held;
  return [rowCount - invalid, invalid];
}
