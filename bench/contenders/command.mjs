// The command on the pricing workload, as a whole process. With `split`, it also writes the valid and invalid rows.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { countFailures } from './support/count-failures.mjs';
import { countRows } from './support/count-rows.mjs';
import { commandContender, runCommand } from './support/run-command.mjs';
import { serve } from './support/serve.mjs';

function schemaFile({ bounds, quantity, statuses, skuPattern }) {
  return stringify({
    version: 1,
    columns: {
      order_id: 'int',
      state: 'string',
      price: 'float',
      cost: 'float',
      quantity: { type: 'int', checks: [{ between: [quantity.min, quantity.max] }] },
      status: { type: 'string', checks: [{ in: statuses }] },
      sku: { type: 'string', checks: [{ matches: skuPattern }] },
      tip: { type: 'float', nullable: true, checks: [{ ge: 0 }] },
    },
    checks: [{ expr: 'cost <= price', name: 'margin' }],
    partitions: {
      by: ['state'],
      cases: bounds.map(({ key, min, max }) => ({
        key: [key],
        columns: { price: { checks: [{ between: [min, max] }] } },
      })),
    },
  });
}

await serve(({ path, rows, rules, scratch, options: { engine, split } }) => {
  const schema = join(scratch, 'schema.yaml');
  writeFileSync(schema, schemaFile(rules));
  const [valid, invalid] = ['valid', 'invalid'].map((name) => join(scratch, `${name}.${split}`));
  const args = [path, '--schema', schema, '--format', 'json'];
  if (engine !== undefined) args.push('--engine', engine);
  if (split !== undefined) args.push('--valid', valid, '--invalid', invalid);

  /** Each bad row breaks one check, and the runner holds the failures to those that were planted. */
  async function proveSplit(failures) {
    const bad = Object.values(failures).reduce((sum, count) => sum + count, 0);
    const written = [await countRows(valid), await countRows(invalid)];
    if (written[0] === rows - bad && written[1] === bad) return;
    throw new Error(`The split has ${written.join(' and ')} rows, not ${rows - bad} and ${bad}`);
  }

  return {
    ...commandContender,
    run: () => runCommand(args, [0, 1]),
    async failures({ stdout }) {
      const failures = countFailures(JSON.parse(stdout));
      if (split !== undefined) await proveSplit(failures);
      return failures;
    },
  };
});
