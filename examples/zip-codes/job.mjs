// A gate before and after a query. Each quarantines to Parquet, and zip codes keep their leading zeros throughout.
//   npx fugato run examples/zip-codes/job.mjs --param out=out
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import * as fg from 'fugato';

const zip = fg.string().matches(/^\d{5}$/);
const Delivery = fg.schema(
  { id: fg.int().unique(), zip, weight: fg.float().gt(0), fee: fg.float() },
  { name: 'deliveries' },
);
const Total = fg.schema(
  { zip: zip.unique(), deliveries: fg.int().ge(1), mean_fee: fg.float().le(50) },
  { name: 'totals' },
);

export default ({ out = 'out', lightest = '1' }) =>
  fg
    .pipeline('zip-codes')
    .load(fileURLToPath(new URL('./deliveries.csv', import.meta.url)))
    .validate(Delivery, { name: 'before', quarantine: join(out, 'bad-deliveries.parquet') })
    .sql(
      `select zip, count(*) as deliveries, avg(fee) as mean_fee
       from input where weight >= $lightest group by zip order by zip`,
      { params: { lightest: Number(lightest) } },
    )
    .validate(Total, { name: 'after', quarantine: join(out, 'bad-totals.parquet') })
    .save(join(out, 'totals.parquet'));
