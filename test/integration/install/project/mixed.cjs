// What a program gets that both requires and imports.
const assert = require('node:assert/strict');
const arrow = require('apache-arrow');
const fg = require('fugato');
const Prices = require('./prices.cjs');

async function main() {
  for (const entry of ['fugato', 'fugato/gx', 'fugato/engine', 'fugato/testing'])
    assert.deepEqual({ ...require(entry) }, { ...(await import(entry)) });
  assert.equal(require('fugato/engine').FugatoError, fg.FugatoError);
  assert.equal(await fg.loadSchema('prices.cjs'), Prices);

  // This is Arrow's CommonJS build, and the package imports the other.
  const table = arrow.tableFromArrays({ state: ['FL', 'FL'], price: Float64Array.of(8, 31.5) });
  const { valid } = await Prices.split(table);
  assert.ok(valid instanceof arrow.Table);
  assert.deepEqual(arrow.tableFromIPC(arrow.tableToIPC(valid)).get(0).toJSON(), { state: 'FL', price: 8 });

  await assert.rejects(Prices.validate(fg.table('prices'), { engine: 'postgres://127.0.0.1:1/shop' }), {
    code: 'MISSING_PACKAGE',
  });
}

main();
