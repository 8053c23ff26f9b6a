// Usage: check-infer.mjs FILE.csv KEY. A schema inferred from a random half of the file must refuse under 1% of the rest.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as fg from '../dist/index.js';
import { randomFrom } from '../test/infer/tables.mjs';

const SEEDS = [1, 2, 3];
const MOST_REFUSED = 0.01;

const [path, key] = process.argv.slice(2);
const [header, ...lines] = readFileSync(path, 'utf8').trimEnd().split('\n');
const folder = mkdtempSync(join(tmpdir(), 'fugato-infer-'));
try {
  for (const seed of SEEDS) {
    const random = randomFrom(seed);
    const shuffled = lines.map((line) => [random(), line]).sort(([a], [b]) => a - b);
    const [seen, unseen] = [0, 1].map((half) => {
      const own = shuffled.filter((_, i) => i % 2 === half).map(([, line]) => line);
      writeFileSync(join(folder, `${half}.csv`), [header, ...own, ''].join('\n'));
      return join(folder, `${half}.csv`);
    });
    for (const by of [undefined, key]) {
      const { schema } = await fg.infer(seen, { by, engine: 'local' });
      const own = await schema.validate(seen, { engine: 'local' });
      const { failedRowCount, rowCount } = await schema.validate(unseen, { engine: 'local' });
      const passed = own.success && failedRowCount < rowCount * MOST_REFUSED;
      console.log(
        `${passed ? 'ok' : 'FAILED'}: seed ${seed}, by ${by ?? 'no key'}: refused ${failedRowCount} of ${rowCount}`,
      );
      if (!passed) process.exitCode = 1;
    }
  }
} finally {
  rmSync(folder, { recursive: true });
}
