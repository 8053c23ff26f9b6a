// Turns states into a report. This is the only place where anything passes or fails.
import type { AggregateState } from '../core/aggregates.js';
import { entry } from '../core/memo.js';
import type { Findings, PartitionKey, PartitionResult, Result, Sample } from '../core/report.js';
import type { RuleState, States } from '../core/states.js';
import type { Integer } from '../core/values/integer.js';
import { HIDDEN } from '../core/values/present.js';
import { compareTuples, type Value } from '../core/values/value.js';
import type { Reference, RowCheck, Verdict } from './definition.js';
import { stateReader, type Scanned } from './gathered.js';
import type { Wiring } from './planner.js';
import type { BoundCheck } from './schema/bound-check.js';
import { showKey } from './schema/partitions.js';
import { conjugate, negate, plural, showCount } from './wording.js';

export interface Evidence extends Scanned {
  readonly header: readonly string[];
  readonly now: Integer;
  /** Whether the text of a malformed row may hold a sensitive value. */
  readonly sensitive: boolean;
  /** A state from another frame, for the partition with this key. */
  referenced(reference: Reference, index: number, key: readonly Value[] | null): AggregateState;
}

interface Group {
  readonly index: number;
  readonly key: readonly Value[] | null;
  readonly shownKey: PartitionKey | null;
}

const WHOLE_FRAME: Group = { index: 0, key: null, shownKey: null };
const NO_SAMPLES: readonly Sample[] = Object.freeze([]);

type RowWording = Pick<BoundCheck, 'noun'> & { readonly body: Pick<RowCheck, 'must' | 'fault'> };

/** How messages end: for one and for several passing rows, then for one and for several failing ones. */
const endings = new WeakMap<RowWording, string[]>();

function rowMessage(check: RowWording, evaluated: number, failed: number): string {
  const { noun, body } = check;
  if (evaluated === 0) return `no ${noun}s to check`;
  const ends = entry(endings, check, () =>
    [body.must, body.fault ?? negate(body.must)].flatMap((phrase) => [
      conjugate(phrase, true),
      conjugate(phrase, false),
    ]),
  );
  if (failed > 0) return `${showCount(failed)} of ${plural(evaluated, noun)} ${ends[failed === 1 ? 2 : 3]}`;
  return `${plural(evaluated, noun)} ${ends[evaluated === 1 ? 0 : 1]}`;
}

const sum = (counts: readonly number[]): number => counts.reduce((total, count) => total + count, 0);

function rowResult(check: BoundCheck, state: RuleState, group: Group): Result {
  const { name, column, severity, rule, mostly } = check;
  const evaluated = state.evaluated[group.index]!;
  const failed = group.key === null ? sum(state.failed) : state.failed[group.index]!;
  const pass = failed === 0 || (mostly !== undefined && (evaluated - failed) / evaluated >= mostly);
  const message = (pass ? undefined : check.message) ?? rowMessage(check, evaluated, failed);
  const samples = (failed > 0 && state.samples.get(group.index)) || NO_SAMPLES;
  return {
    name,
    column,
    partition: group.shownKey,
    severity,
    status: pass ? 'pass' : 'fail',
    evaluated,
    failed,
    samples,
    rule,
    message,
  };
}

function verdictOf(wiring: Wiring, group: Group, evidence: Evidence): Verdict {
  const { body } = wiring.check;
  if (body.kind === 'header') return body.judge(evidence.header);
  if (body.kind !== 'measure') throw new Error('A staged check must be settled before it is judged.');
  return body.judge({
    get: stateReader(evidence, wiring, body.aggregates, group.index),
    from: (reference, index) => evidence.referenced(reference, index, group.key),
    now: evidence.now,
    key: group.shownKey,
    malformed: group.key === null ? evidence.states.malformed.count : 0,
  });
}

function resultOf(wiring: Wiring, group: Group, evidence: Evidence): Result {
  const { check, lacks } = wiring;
  if (wiring.rule !== undefined) return rowResult(check, evidence.states.rules[wiring.rule]!, group);
  const head = { name: check.name, column: check.column, partition: group.shownKey, severity: check.severity };
  const { rule } = check;
  if (lacks !== undefined) {
    return {
      ...head,
      status: 'skipped',
      samples: NO_SAMPLES,
      rule,
      message: `skipped, since the column "${lacks}" is absent`,
    };
  }
  const { pass, observed, message } = verdictOf(wiring, group, evidence);
  return {
    ...head,
    status: pass ? 'pass' : 'fail',
    ...(observed !== undefined && { observed }),
    samples: NO_SAMPLES,
    rule,
    message: (pass ? undefined : check.message) ?? message,
  };
}

const SHAPE: RowWording = { noun: 'row', body: { must: 'be well formed', fault: 'be malformed' } };

function shapeResult({ rowCount, malformed }: States, sensitive: boolean): Result {
  return {
    name: 'rowShape',
    column: null,
    partition: null,
    severity: 'error',
    status: malformed.count === 0 ? 'pass' : 'fail',
    evaluated: rowCount,
    failed: malformed.count,
    samples: sensitive ? malformed.samples.map(({ row }) => ({ row, value: HIDDEN })) : malformed.samples,
    rule: `must ${SHAPE.body.must}`,
    message: rowMessage(SHAPE, rowCount, malformed.count),
  };
}

function groupsInOrder({ wired: { partitions }, states }: Evidence): Group[] {
  if (partitions === undefined) return [];
  const { cases, by } = partitions;
  const groups: Group[] = cases.map(({ key, shownKey }, index) => ({ index, key, shownKey }));
  states.unlisted.forEach((key, i) => groups.push({ index: cases.length + i, key, shownKey: showKey(by, key) }));
  const inOrder = states.unlisted.length === 0 && cases.every(({ listed }) => listed);
  return inOrder ? groups : groups.sort((a, b) => compareTuples(a.key!, b.key!));
}

const isError = ({ status, severity }: Result): boolean => status === 'fail' && severity === 'error';

export function judge(evidence: Evidence): Findings {
  const { wired, states } = evidence;
  const baseResults = wired.base.map((wiring) => resultOf(wiring, WHOLE_FRAME, evidence));
  const broken = wired.base.flatMap(({ rule }, i) =>
    rule !== undefined && isError(baseResults[i]!) ? [states.rules[rule]!.failed] : [],
  );
  const results = [shapeResult(states, evidence.sensitive), ...baseResults];
  const partitions: PartitionResult[] = [];
  for (const group of groupsInOrder(evidence)) {
    const { index } = group;
    let success = broken.every((failed) => failed[index] === 0);
    for (const wiring of wired.slots[Math.min(index, wired.slots.length - 1)]!) {
      const result = resultOf(wiring, group, evidence);
      results.push(result);
      if (isError(result)) success = false;
    }
    // Without its key column, the frame has no partitions.
    if (wired.plan.by.length === 0) continue;
    partitions.push({
      key: group.shownKey!,
      rowCount: states.rows[index]!,
      failedRowCount: states.invalidRows[index]!,
      success,
    });
  }
  const failedRowCount = sum(states.invalidRows) + states.malformed.count;
  return { success: !results.some(isError), rowCount: states.rowCount, failedRowCount, results, partitions };
}
