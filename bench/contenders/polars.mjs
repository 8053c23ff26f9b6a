import { readFileSync } from 'node:fs';
import pl from 'nodejs-polars';
import { serve } from './support/serve.mjs';
import { versionOf } from './support/version-of.mjs';

const { col } = pl;
const outside = (name, min, max) => col(name).lt(min).or(col(name).gt(max));

/** Each gives a function that builds a lazy query of one row, with a count for each check. */
const QUERIES = {
  pricing(frame, { bounds, quantity, statuses, skuPattern }) {
    const series = (field, type) =>
      pl.Series(
        field,
        bounds.map((entry) => entry[field]),
        type,
      );
    const limits = pl.DataFrame([
      series('key', pl.String).cast(frame.schema.state).alias('state'),
      series('min', pl.Float64),
      series('max', pl.Float64),
    ]);
    const required = frame.columns.filter((name) => name !== 'tip');
    const broken = {
      state: col('min').isNull(),
      price: outside('price', col('min'), col('max')),
      cost: col('cost').gt(col('price')),
      quantity: outside('quantity', quantity.min, quantity.max),
      status: col('status').isIn(statuses).not(),
      sku: col('sku').str.contains(skuPattern).not(),
      tip: col('tip').lt(0),
      ...Object.fromEntries(required.map((name) => [`missing ${name}`, col(name).isNull()])),
    };
    const counts = Object.entries(broken).map(([check, rows]) => rows.sum().alias(check));
    return () =>
      frame
        .lazy()
        .join(limits.lazy(), { on: 'state', how: 'left' })
        .select(...counts);
  },

  unique(frame, _rules, engine) {
    if (engine === 'in-memory') return () => frame.lazy().select(col('order_id').isDuplicated().sum());
    // A grouped count is the form that the streaming engine spreads over all cores.
    return () =>
      frame
        .lazy()
        .groupBy('order_id', false)
        .agg(pl.len().alias('rows'))
        .filter(col('rows').gt(1))
        .select(col('rows').sum().alias('order_id'));
  },
};

await serve(({ workload, path, rules, options: { engine } }) => {
  // Given a path, readIPC takes one that does not end in .ipc for the data itself.
  const query = QUERIES[workload](pl.readIPC(readFileSync(path)), rules, engine);
  return {
    run: () => query().collectSync({ engine }),
    failures: (counts) => counts.toRecords()[0],
    versions: versionOf('nodejs-polars'),
  };
});
