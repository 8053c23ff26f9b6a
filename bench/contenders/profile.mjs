import { deepStrictEqual } from 'node:assert';
import { join } from 'node:path';
import * as fg from '../../dist/bundle/index.js';
import { serve } from './support/serve.mjs';
import { summaryFacts } from './support/summary-facts.mjs';
import { versionOf } from './support/version-of.mjs';

function exactFacts({ distinctCount: distinct, top, quantiles, histogram }) {
  if (quantiles === undefined) return { distinct, top: top[0] };
  const binned = histogram.counts.reduce((sum, count) => sum + count, histogram.below + histogram.above);
  return { distinct, top: top[0], quartiles: [quantiles.p25, quantiles.p50, quantiles.p75], binned };
}

await serve(({ path, rules }) => ({
  run: () => fg.profile(path, { engine: 'duckdb' }),
  failures({ rowCount, columns }) {
    deepStrictEqual(Object.fromEntries(columns.map((column) => [column.name, exactFacts(column)])), rules);
    return summaryFacts(
      columns.map((column) => ({
        ...column,
        rows: rowCount,
        percentMissing: (1 - Math.round(rowCount * (1 - column.nullShare)) / rowCount) * 100,
      })),
    );
  },
  versions: versionOf(join(import.meta.dirname, '..', '..')),
}));
