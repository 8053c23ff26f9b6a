import * as z from 'zod';
import { toFloat } from '../../core/expressions/unify.js';
import { FLOAT, NUMERIC } from '../../core/values/data-type.js';
import type { Value } from '../../core/values/value.js';
import { countsOf, totalOf, type Counts } from './categories.js';
import { normalBelow } from './distributions.js';
import { oneSampleAbove, twoSampleAbove } from './kolmogorov.js';
import { sampleOptions, samplesOf } from './samples.js';
import { statistic, type Statistic } from './statistic.js';

/** Up to this size of either sample, the p-value is exact, as SciPy's is. */
const EXACT_UP_TO = 10_000;

const distribution = z.union(
  [
    z.strictObject({ normal: z.strictObject({ mean: z.number(), std: z.number().positive() }) }),
    z.strictObject({
      uniform: z
        .tuple([z.number(), z.number()])
        .refine(([low, high]) => low < high, 'expected a lower end below the upper'),
    }),
  ],
  'expected { normal: { mean, std } } or { uniform: [low, high] }',
);

interface Outcome {
  readonly distance: number;
  pValue(): number;
}

const sortedKeys = (...samples: Counts[]): Float64Array =>
  Float64Array.from(new Set(samples.flatMap((counts) => [...counts.keys()] as number[]))).sort();

function twoSamples(a: Counts, b: Counts): Outcome {
  const [m, n] = [totalOf(a), totalOf(b)];
  let [lead, gap] = [0, 0];
  for (const value of sortedKeys(a, b))
    gap = Math.max(gap, Math.abs((lead += (a.get(value) ?? 0) * n - (b.get(value) ?? 0) * m)));
  const effective = (m * n) / (m + n);
  // A half goes to the even neighbour, as NumPy rounds it.
  const size = effective % 2 === 0.5 ? Math.floor(effective) : Math.round(effective);
  return {
    distance: gap / (m * n),
    pValue: () => (Math.max(m, n) <= EXACT_UP_TO ? twoSampleAbove(m, n, gap) : oneSampleAbove(size, gap / (m * n))),
  };
}

function oneSample(counts: Counts, law: z.infer<typeof distribution>): Outcome {
  const below = (x: number): number =>
    'normal' in law
      ? normalBelow((x - law.normal.mean) / law.normal.std)
      : Math.min(1, Math.max(0, (x - law.uniform[0]) / (law.uniform[1] - law.uniform[0])));
  const n = totalOf(counts);
  let [seen, distance] = [0, 0];
  for (const value of sortedKeys(counts)) {
    const share = below(value);
    distance = Math.max(distance, share - seen / n, (seen += counts.get(value)!) / n - share);
  }
  return { distance, pValue: () => oneSampleAbove(n, distance) };
}

export const KS_STATISTICS: readonly Statistic[] = (['ksTestPValue', 'ksDistance'] as const).map((name) =>
  statistic({
    name,
    summary:
      name === 'ksDistance'
        ? 'The greatest gap between the two cumulative distributions of `ksTestPValue`.'
        : 'The p-value of the two-sided Kolmogorov–Smirnov test: of two samples, against listed `values`, or against a `distribution` ' +
          '(`{ normal: { mean, std } }` or `{ uniform: [low, high] }`). It holds every distinct value in memory.',
    example: `{ stat: ${name}, reference: lastWeek, ${name === 'ksDistance' ? 'le: 0.1' : 'ge: 0.05'} }`,
    on: 'column',
    types: NUMERIC,
    options: { ...sampleOptions, values: z.array(z.number()).min(1).optional(), distribution: distribution.optional() },
    measure: ({ values, distribution: law, ...options }, context) => {
      const samples = samplesOf('frequencies', toFloat(context.value), options, { values, distribution: law }, context);
      const listed = new Map<Value, number>();
      for (const value of values ?? []) listed.set(value, (listed.get(value) ?? 0) + 1);
      return {
        ...samples,
        type: FLOAT,
        value: (gathered) => {
          const [a, b] = samples.read(gathered);
          if (a.length === 0 || b?.length === 0) return null;
          const outcome = law ? oneSample(countsOf(a), law) : twoSamples(countsOf(a), b ? countsOf(b) : listed);
          return name === 'ksDistance' ? outcome.distance : outcome.pValue();
        },
      };
    },
  }),
);
