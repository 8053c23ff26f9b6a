// Prints what each engine finds, and writes its page.
const { writeFileSync } = require('node:fs');
const fg = require('fugato');
const Prices = require('./prices.cjs');

async function main() {
  const found = {};
  for (const engine of ['local', 'parallel', 'duckdb']) {
    const report = await Prices.validate('prices.csv', { engine });
    writeFileSync(`library-${engine}.html`, fg.toHtml(report));
    found[engine] = report;
  }
  console.log(JSON.stringify(found));
}

main();
