// Compiled by types.test.mjs, and never run.
import * as fg from '../../dist/index.js';

type Equal<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
const holds = <Claim extends true>(claim?: Claim) => claim;

const Order = fg.schema({
  id: fg.int().unique(),
  long: fg.int().bigint(),
  state: fg.string(),
  price: fg.float().gt(0),
  tip: fg.float().nullable(),
  total: fg.decimal(10, 2),
  paid: fg.boolean(),
  day: fg.date().optional(),
});
type Row = {
  id: number;
  long: bigint;
  state: string;
  price: number;
  tip: number | null;
  total: string;
  paid: boolean;
  day?: Date;
};

export const Prices = Order.check('tip', (row) => row.tip.le(row.price)).partitionBy('state', {
  FL: { price: fg.float().between(5, 10) },
});
export const rows = await Prices.assert([]);

holds<Equal<fg.Infer<typeof Order>, Row>>();
holds<Equal<fg.Infer<typeof Prices>, Row>>();
holds<Equal<typeof rows, Row[]>>();

// @ts-expect-error A misspelt column.
Order.check('c', (row) => row.prise.gt(0));
// @ts-expect-error A misspelt key.
Order.partitionBy('stat');
// @ts-expect-error A misspelt column in a case.
Order.partitionBy('state', { FL: { prise: fg.float() } });
// @ts-expect-error A case may not change a type.
Order.partitionBy('state', { FL: { price: fg.string() } });
// @ts-expect-error A string check on a number.
fg.float().matches(/a/);
// @ts-expect-error A string function on a number.
Order.check('c', (row) => row.price.startsWith('a'));
// @ts-expect-error JavaScript's own comparison.
Order.check('c', (row) => row.price > 5);
// @ts-expect-error A number and a string.
Order.check('c', (row) => row.price.gt(row.state));
// @ts-expect-error A condition that is a number.
Order.check('c', (row) => row.price);
