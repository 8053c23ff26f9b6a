import { serve } from './support/serve.mjs';
import { createTable, openSession, sparkText } from './support/spark-table.mjs';

const REQUIRED = ['order_id', 'state', 'price', 'cost', 'quantity', 'status', 'sku'];

function countingQuery(table, { quantity, statuses, skuPattern }) {
  return `
    SELECT /*+ BROADCAST(bounds) */
      count(*) - count(bounds.key) AS state,
      count_if(price < bounds.min OR price > bounds.max) AS price,
      count_if(cost > price) AS cost,
      count_if(quantity < ${quantity.min} OR quantity > ${quantity.max}) AS quantity,
      count_if(status NOT IN (${statuses.map(sparkText).join(', ')})) AS status,
      count_if(sku NOT RLIKE ${sparkText(skuPattern)}) AS sku,
      count_if(tip < 0) AS tip,
      ${REQUIRED.map((name) => `count(*) - count(${name}) AS \`missing ${name}\``).join(', ')}
    FROM ${table} AS orders LEFT JOIN bounds ON orders.state = bounds.key`;
}

await serve(async ({ path, rules, spark }) => {
  const text = countingQuery(await createTable(spark.url, path), rules);
  const { session, close } = await openSession(spark.url);
  const bounds = rules.bounds.map(({ key, min, max }) => `(${sparkText(key)}, ${min}D, ${max}D)`);
  await session.execute(`CREATE TEMPORARY VIEW bounds (key, min, max) AS VALUES ${bounds.join(', ')}`, {});

  return {
    async run() {
      const rows = [];
      for await (const batch of session.fetch({ kind: 'sql', text }, {})) rows.push(...batch);
      return rows[0].toJSON();
    },
    failures: (counts) => Object.fromEntries(Object.entries(counts).map(([check, count]) => [check, Number(count)])),
    close,
  };
});
