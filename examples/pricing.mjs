// One schema, three engines: a price must be 5 to 10 in Florida and 10 to 15 in California.
import * as fg from 'fugato';

const Order = fg
  .schema({
    order_id: fg.int().unique(),
    state: fg.string(),
    price: fg.float().gt(0),
    cost: fg.float(),
  })
  .check('margin', (row) => row.price.ge(row.cost));

const Prices = Order.partitionBy('state', {
  FL: { price: fg.float().between(5, 10) },
  CA: { price: fg.float().between(10, 15) },
});

const rows = [
  { order_id: 1, state: 'FL', price: 8, cost: 4.5 },
  { order_id: 2, state: 'CA', price: 12, cost: 7 },
  { order_id: 3, state: 'FL', price: 31.5, cost: 5 },
  { order_id: 4, state: 'CA', price: 14.25, cost: 8 },
  { order_id: 5, state: 'FL', price: 6.5, cost: 4 },
  { order_id: 6, state: 'CA', price: 10, cost: 6.5 },
];

for (const engine of ['local', 'parallel', 'duckdb']) {
  const report = await Prices.validate(rows, { engine });
  console.log(`${fg.toText(report, { title: `prices on ${engine}` })}\n`);
}
