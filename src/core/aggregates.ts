// The state of each aggregate, and how two states of parts become the state of the whole.
import { LargeMap } from './large-map.js';
import type { Aggregate } from './plan.js';
import { add, type Integer } from './values/integer.js';
import { compareValues, tupleKey, type Value } from './values/value.js';

export interface Moments {
  readonly count: number;
  readonly mean: number;
  /** The sum of squared distances from the mean. */
  readonly squares: number;
}

export interface Comoments {
  readonly x: Moments;
  readonly y: Moments;
  /** The sum of products of both distances. */
  readonly products: number;
}

/** A sum of doubles, with what rounding has lost from it so far. So a ledger that cancels gives the same on every engine. */
export interface FloatSum {
  high: number;
  low: number;
}

/** Neumaier's compensated addition. */
export function addToSum(sum: FloatSum, value: number): void {
  const high = sum.high + value;
  sum.low += Math.abs(sum.high) >= Math.abs(value) ? sum.high - high + value : value - high + sum.high;
  sum.high = high;
}

export function valueOfSum({ high, low }: FloatSum): number {
  return Number.isFinite(high) ? high + low : high;
}

function mergeSums(a: FloatSum, b: FloatSum): FloatSum {
  const sum = { high: a.high, low: a.low + b.low };
  addToSum(sum, b.high);
  return sum;
}

export interface Frequency {
  readonly values: readonly Value[];
  count: number;
}

export interface Distribution {
  count: number;
  distinct: number;
  /** In the order of `commonestFirst`. */
  commonest: Frequency[];
  /** For each percent, the least value that so many of all do not exceed. */
  quantiles: Value[];
}

export function commonestFirst(a: Frequency, b: Frequency): number {
  return b.count - a.count || compareValues(a.values[0]!, b.values[0]!);
}

/** Whether the value at a percent of `total` sorted ones comes after the first `before` and among the first `reached`. */
export function holdsPercent(percent: number, before: number, reached: number, total: number): boolean {
  return before * 100 < percent * total && percent * total <= reached * 100;
}

export interface AggregateStates {
  count: number;
  sum: Integer;
  floatSum: FloatSum;
  min: Value;
  max: Value;
  moments: Moments;
  comoments: Comoments;
  frequencies: readonly Frequency[];
  /** `groups` different values occur `size` times each. It is what is left of `frequencies` once all parts are merged. */
  spectrum: readonly { readonly size: number; readonly groups: number }[];
  /** The sorted values on either side of position `q × (count − 1)`, once all parts are merged. */
  quantile: { readonly count: number; readonly below: number; readonly above: number };
  distribution: Distribution;
  /** The values, or just their count and the verdict, if the user's function was called where they are. */
  collect: readonly unknown[] | { readonly length: number; readonly pass: boolean };
}

export type AggregateKind = keyof AggregateStates;
export type AggregateState = AggregateStates[AggregateKind];

const NO_MOMENTS: Moments = { count: 0, mean: 0, squares: 0 };

/** The state of no rows. */
export const EMPTY_STATES: AggregateStates = {
  count: 0,
  sum: 0,
  floatSum: { high: 0, low: 0 },
  min: null,
  max: null,
  moments: NO_MOMENTS,
  comoments: { x: NO_MOMENTS, y: NO_MOMENTS, products: 0 },
  frequencies: [],
  spectrum: [],
  quantile: { count: 0, below: NaN, above: NaN },
  distribution: { count: 0, distinct: 0, commonest: [], quantiles: [] },
  collect: [],
};

/** The update of Chan, Golub and LeVeque, which keeps its precision when the values are large and close. */
function mergeMoments(a: Moments, b: Moments): Moments {
  if (a.count === 0 || b.count === 0) return a.count === 0 ? b : a;
  const count = a.count + b.count;
  const gap = b.mean - a.mean;
  const squares = a.squares + b.squares + (gap * gap * a.count * b.count) / count;
  return { count, mean: a.mean + (gap * b.count) / count, squares };
}

function mergeComoments(a: Comoments, b: Comoments): Comoments {
  if (a.x.count === 0 || b.x.count === 0) return a.x.count === 0 ? b : a;
  const weight = (a.x.count * b.x.count) / (a.x.count + b.x.count);
  const products = a.products + b.products + (b.x.mean - a.x.mean) * (b.y.mean - a.y.mean) * weight;
  return { x: mergeMoments(a.x, b.x), y: mergeMoments(a.y, b.y), products };
}

function mergeFrequencies(a: readonly Frequency[], b: readonly Frequency[]): readonly Frequency[] {
  if (a.length === 0 || b.length === 0) return a.length === 0 ? b : a;
  const merged = new LargeMap<Value, Frequency>();
  for (const { values, count } of a.concat(b)) {
    const key = tupleKey(values);
    merged.set(key, { values, count: count + (merged.get(key)?.count ?? 0) });
  }
  return Array.from(merged, ([, frequency]) => frequency);
}

const MERGES = {
  count: (a: number, b: number): number => a + b,
  min: (a: Value, b: Value): Value => (compareValues(a, b) <= 0 ? a : b),
  max: (a: Value, b: Value): Value => (a === null || (b !== null && compareValues(a, b) < 0) ? b : a),
  sum: add,
  floatSum: mergeSums,
  moments: mergeMoments,
  comoments: mergeComoments,
  frequencies: mergeFrequencies,
  collect: (a: readonly unknown[], b: readonly unknown[]): readonly unknown[] => a.concat(b),
};

export function mergeAggregate(aggregate: Aggregate, a: AggregateState, b: AggregateState): AggregateState {
  const merge = MERGES[aggregate.kind as keyof typeof MERGES] as (a: unknown, b: unknown) => AggregateState;
  return merge(a, b);
}
