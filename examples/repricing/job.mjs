// The ten-minute job: fill the gaps, price, validate by state, and publish the states that passed.
//   npx fugato run examples/repricing/job.mjs --param out=out --engine parallel
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import * as fg from 'fugato';

const { fill } = await fg.importModule(new URL('./steps.mjs', import.meta.url));

const Prices = fg
  .schema({ state: fg.string(), sku: fg.string(), cost: fg.float(), price: fg.float() }, { name: 'prices' })
  .check('margin', (row) => row.price.ge(row.cost))
  .partitionBy('state', {
    FL: { price: fg.float().between(5, 10) },
    CA: { price: fg.float().between(10, 15) },
    TX: { price: fg.float().between(4, 9) },
  });

export default ({ out = 'out' }) =>
  fg
    .pipeline('repricing')
    .load(fileURLToPath(new URL('./quotes.csv', import.meta.url)))
    .transform(fill, { by: ['state', 'sku'], presort: 'minute' })
    .withColumns({ price: 'round(cost * demand, 2)' })
    .validate(Prices, { onFailure: 'withhold', quarantine: join(out, 'withheld.parquet') })
    .save(join(out, 'prices.parquet'));
