// Values that lie far from the others. The first pass finds what is usual, and the second judges each row by it.
import * as z from 'zod';
import { literal, type Expr } from '../../core/expressions/expr.js';
import { float, isPresent, onlyWhere, toFloat } from '../../core/expressions/unify.js';
import { BOOLEAN, NUMERIC } from '../../core/values/data-type.js';
import { check, fn, gather, type CheckDefinition } from '../definition.js';
import { interpolate, quantileOf } from '../statistics/quantiles.js';

/** Where the ends cannot be worked out, as from one value or from infinite ones, nothing stands out. */
function within(value: Expr, low: number, high: number): Expr {
  if (!Number.isFinite(low + high)) return onlyWhere(isPresent(value), literal(true, BOOLEAN));
  // Engines differ in the last bits of a mean, and a value on the very edge must pass on all of them.
  // Where values are large and close, that allowance must stay small beside their spread.
  const size = Math.max(Math.abs(low), Math.abs(high));
  const slack = Math.min(1e-12 * size, Math.max(1e-6 * (high - low), 4 * Number.EPSILON * size));
  return fn('between', value, float(low - slack), float(high + slack));
}

const zScore = check({
  name: 'zScore',
  summary: "Each value is at most so many of the sample's standard deviations from the mean.",
  example: '{ zScore: 3 }',
  on: 'column',
  types: NUMERIC,
  argument: z.number().min(0),
  lower: (most, context) => {
    const value = toFloat(context.value);
    const moments = gather('moments', value);
    return {
      kind: 'staged',
      must: `be within ${most} standard deviation${most === 1 ? '' : 's'} of the mean`,
      aggregates: [moments],
      test: (gathered) => {
        const { count, mean, squares } = gathered.get(moments);
        const reach = count < 2 ? NaN : most * Math.sqrt(squares / (count - 1));
        return within(value, mean - reach, mean + reach);
      },
    };
  },
});

const withinIqr = check({
  name: 'withinIqr',
  summary:
    "Each value is at most so many interquartile ranges below the first quartile or above the third: Tukey's fences.",
  example: '{ withinIqr: 1.5 }',
  on: 'column',
  types: NUMERIC,
  argument: z.number().min(0),
  lower: (times, context) => {
    const value = toFloat(context.value);
    const quartiles = [quantileOf(value, 0.25), quantileOf(value, 0.75)];
    return {
      kind: 'staged',
      must: `be within ${times} interquartile ranges of the quartiles`,
      aggregates: quartiles,
      test: (gathered) => {
        const [first, third] = quartiles.map((quartile) => interpolate(gathered.get(quartile), quartile.q)) as [
          number,
          number,
        ];
        return within(value, first - times * (third - first), third + times * (third - first));
      },
    };
  },
});

export const OUTLIER_CHECKS: readonly CheckDefinition[] = [zScore, withinIqr];
