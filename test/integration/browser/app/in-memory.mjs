// A user's code, which runs in Node and in a page. Each function gives what the two must agree on.
import * as arrow from 'apache-arrow';
import * as fg from 'fugato';
import { validateSuite } from 'fugato/gx';
import * as z from 'zod';

const Prices = fg
  .schema({
    id: fg.int().unique(),
    state: fg.string(),
    price: fg.float().gt(0).stat('mean', { ge: 5, le: 20 }),
    sku: fg.string().matches(/^[A-Z]{3}-\d+$/),
    day: fg.date().coerce().nullable(),
  })
  .partitionBy('state', { FL: { price: fg.float().between(5, 10) }, CA: { price: fg.float().between(10, 15) } });

// Enough rows for the SIMD kernels, and for the scan to give the page a turn.
const rows = Array.from({ length: 20_000 }, (_, id) => ({
  id: id === 9 ? 8 : id,
  state: id % 2 === 0 ? 'FL' : 'CA',
  price: id === 2 ? 31.5 : 10,
  sku: id === 4 ? 'é😀' : `ABC-${id}`,
  day: '2025-01-31',
}));
const table = () => arrow.tableFromJSON(rows);
const few = rows.slice(0, 6);

const timeless = (report) => ({ ...JSON.parse(JSON.stringify(report)), run: { ...report.run, durationMs: 0 } });
const failureOf = (work) => (async () => work())().then(() => 'no error', describe);
const describe = (error) => ({ isOurs: error instanceof fg.FugatoError, code: error.code, message: error.message });

const agreed = {
  rows: async () => timeless(await Prices.validate(rows)),
  arrow: async () => timeless(await Prices.validate(table())),
  columns: async () => timeless(await Prices.validate({ id: Int32Array.of(1), state: ['FL'], price: [0] })),
  sync: () => timeless(Prices.validateSync(table())),
  async split() {
    const [ofRows, ofTable] = [await Prices.split(few), await Prices.split(table())];
    return [ofRows.valid, ofRows.invalid, ofTable.valid.numRows, ofTable.invalid.toArray().map(String)];
  },
  assert: async () => [await Prices.assert(few.slice(0, 2)), await failureOf(() => Prices.assert(few))],
  explain: () => Prices.explain(few),
  loadSchema: async () => timeless(await (await fg.loadSchema(Prices.toJSON())).validate(few)),
  async otherFormats() {
    const text = await fg.exportSchema(fg.fromZod(z.object({ price: z.number().max(20) })), 'json-schema');
    return [text, timeless(await (await fg.loadSchema(JSON.parse(text))).validate(few))];
  },
  async rendered() {
    const report = timeless(await Prices.validate(few, { now: '2025-02-01T00:00:00Z' }));
    return [fg.toText, fg.toMarkdown, fg.toJUnit, fg.toHtml].map((render) => render(report));
  },
  profile: async () => (await fg.profile(few)).columns,
  infer: async () => (await fg.infer(few)).schema.toJSON(),
  transform: () => fg.transform(few, (part) => part.slice(0, 1), { by: 'state', presort: 'price desc' }),
  async suite() {
    const kwargs = { column: 'price', max_value: 20 };
    const suite = { name: 'prices', expectations: [{ type: 'expect_column_values_to_be_between', kwargs }] };
    return (await validateSuite(suite, few)).results;
  },
};

const NEEDING_NODE = {
  parallel: () => Prices.validate(few, { engine: 'parallel' }),
  duckdb: () => Prices.validate(few, { engine: 'duckdb' }),
  spark: () => Prices.validate(few, { engine: 'sc://127.0.0.1:1' }),
  postgres: () => Prices.validate(few, { engine: 'postgres://127.0.0.1:1/shop' }),
  file: () => Prices.validate('prices.csv'),
  table: () => Prices.validate(fg.table('prices')),
  stream: () => Prices.validate(few.values()),
  output: () => Prices.split(few, { valid: 'valid.csv' }),
  schemaFile: () => fg.loadSchema('prices.yaml'),
  suiteFile: () => validateSuite('suite.json', few),
  module: () => fg.importModule('checks.js'),
  record: () => Prices.validate(few, { store: 'runs' }),
  store: () => fg.store('runs').runs(),
  pipeline: () => fg.pipeline('prices').load(few).collect(),
  jsonSchema: () => fg.schema({ sku: fg.string().jsonSchema({ type: 'object' }) }).validate(few),
  share: () => fg.share(table()),
};

async function eachOf(works, run) {
  const results = {};
  for (const [name, work] of Object.entries(works)) results[name] = await run(work);
  return JSON.stringify(results, (_, value) => (typeof value === 'bigint' ? String(value) : value));
}

globalThis.app = {
  agreed: () => eachOf(agreed, (work) => work()),
  refused: () => eachOf(NEEDING_NODE, failureOf),
  first: () => eachOf({ rows: agreed.rows }, failureOf),
};
