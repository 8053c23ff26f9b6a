// Draws docs/images/report.png from made-up prices. With a count of keys, it times the opening of such a report instead.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as fg from '../dist/index.js';
import { launchChromium } from './chromium.mjs';

const count = Number(process.argv[2] ?? 0);
const keys = count ? Array.from({ length: count }, (_, i) => `S${i}`) : ['FL', 'CA', 'TX', 'NY', 'WA', 'OH'];
let seed = 1;
const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
const rows = keys.flatMap((state, k) =>
  Array.from({ length: count ? 50 : 2000 }, () => {
    const spread = (random() + random() + random() - 1.5) * [2.9, 2.1, 1.9, 1.5, 1.6, 1.4][k % 6];
    const price = Math.round((7.5 + (k % 6) * 5 + spread) * 100) / 100;
    return {
      state,
      price,
      cost: price * (0.5 + random() * (k % 3 ? 0.49 : 0.503)),
      tip: random() * 3 - (k % 6 === 2 ? 0.1 : 0),
    };
  }),
);
const cases = keys.map((key, k) => [key, { price: fg.float().between(5 + (k % 6) * 5, 10 + (k % 6) * 5) }]);
const Prices = fg
  .schema({
    state: fg.string(),
    price: fg.float().gt(0),
    cost: fg.float(),
    tip: fg.float().ge(0, { severity: 'warning' }),
  })
  .check('margin', (row) => row.price.ge(row.cost))
  .partitionBy('state', cases);
const source = fg.toHtml(await Prices.validate(rows, { distributions: true }), { title: 'prices' });

const folder = mkdtempSync(join(tmpdir(), 'fugato-report-'));
const browser = await launchChromium();
try {
  writeFileSync(join(folder, 'report.html'), source);
  const page = await browser.newPage({ viewport: { width: 1200, height: 900 }, locale: 'en-US' });
  await page.goto(pathToFileURL(join(folder, 'report.html')).href);
  const ms = await page.evaluate(
    'new Promise((done) => requestAnimationFrame(() => setTimeout(() => done(performance.now()))))',
  );
  console.log(`${keys.length} partitions: ${(source.length / 1e6).toFixed(1)} MB, drawn in ${Math.round(ms)} ms`);
  const path = count ? process.argv[3] : 'docs/images/report.png';
  if (path) await page.screenshot({ path });
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
