// The rules that compare a row with other rows. Kernels feed them; they report failures when they learn of them.
import { STRICT } from '../../core/expressions/operators.js';
import { LargeMap } from '../../core/large-map.js';
import type { Rule } from '../../core/plan.js';
import { scopeIndex } from '../../core/states.js';
import { Hasher } from '../../core/values/hash.js';
import { compareTuples, tupleKey, type Json, type Value } from '../../core/values/value.js';
import { sampleValue } from '../sampler.js';
import { HashRuns } from './hash-runs.js';

export type Fail = (group: number, row: number, value: Json) => void;

/** The first pass of `unique` keeps only hashes. Most data has no two alike, and needs no second pass. */
export class HashCollector extends Hasher {
  readonly runs = new HashRuns();

  /** Takes the hash that was just fed. Tells whether `keep` wants the values too. */
  take(): boolean {
    this.finish();
    this.runs.add(this.low, this.high);
    return false;
  }
}

/** The second pass compares the values of the rows whose hash may be a repeated one, so the answer is exact. */
export class RepeatFinder extends Hasher {
  private readonly suspects: Uint8Array;
  private readonly firsts = new LargeMap<Value, { row: number; group: number; value: Json; failed: boolean }>();

  constructor(
    private readonly rule: Rule,
    repeated: readonly number[],
    private readonly fail: Fail,
    private readonly valueAt: (row: number) => Json,
  ) {
    super();
    this.suspects = new Uint8Array(2 ** Math.min(26, Math.ceil(Math.log2(repeated.length)) + 12));
    for (const low of repeated) this.suspects[(low >>> 3) & (this.suspects.length - 1)]! |= 1 << (low & 7);
  }

  take(): boolean {
    this.finish();
    return ((this.suspects[(this.low >>> 3) & (this.suspects.length - 1)]! >> (this.low & 7)) & 1) === 1;
  }

  keep(group: number, row: number, values: Value[]): void {
    const key = tupleKey(this.rule.scope === 'frame' ? values : [group, ...values]);
    const first = this.firsts.get(key);
    if (first === undefined) {
      this.firsts.set(key, { row, group, value: this.valueAt(row), failed: false });
      return;
    }
    if (!first.failed) this.fail(first.group, first.row, first.value);
    first.failed = true;
    this.fail(group, row, this.valueAt(row));
  }
}

interface Waiting {
  readonly group: number;
  readonly row: number;
  readonly value: Value;
  readonly position: readonly Value[];
}

export class OrderChecker {
  private readonly last: (Value | undefined)[] = [];
  private readonly waiting: Waiting[] = [];
  private readonly follows: (value: Value, before: Value) => boolean;

  constructor(
    private readonly rule: Rule & { kind: 'order' },
    private readonly fail: Fail,
  ) {
    this.follows = STRICT[rule.order];
  }

  /** Takes the next value in order. */
  next(group: number, row: number, value: Value): void {
    const index = scopeIndex(this.rule.scope, group);
    const before = this.last[index];
    this.last[index] = value;
    if (before !== undefined && !this.follows(value, before))
      this.fail(group, row, sampleValue(value, this.rule.shown[0]!.field));
  }

  /** Takes a value whose turn is known only when all have come. */
  hold(group: number, row: number, value: Value, position: Value[]): void {
    this.waiting.push({ group, row, value, position });
  }

  finish(): void {
    // The sort is stable, so ties stay in row order.
    this.waiting.sort((a, b) => compareTuples(a.position, b.position));
    for (const { group, row, value } of this.waiting.splice(0)) this.next(group, row, value);
  }
}
