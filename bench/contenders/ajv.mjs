import Ajv from 'ajv';
import { loadObjects } from './support/load.mjs';
import { serve } from './support/serve.mjs';
import { Tally } from './support/tally.mjs';
import { versionOf } from './support/version-of.mjs';

/** With 50 keys, a discriminator measured faster than a validator for each key or a keyword that looks bounds up. */
function compile({ bounds, quantity, statuses, skuPattern }) {
  const properties = {
    order_id: { type: 'integer' },
    state: { type: 'string' },
    price: { type: 'number' },
    cost: { type: 'number', maximum: { $data: '1/price' } },
    quantity: { type: 'integer', minimum: quantity.min, maximum: quantity.max },
    status: { enum: statuses },
    sku: { type: 'string', pattern: skuPattern },
    tip: { type: 'number', nullable: true, minimum: 0 },
  };
  return new Ajv({ allErrors: true, $data: true, discriminator: true, messages: false }).compile({
    type: 'object',
    properties,
    required: Object.keys(properties),
    discriminator: { propertyName: 'state' },
    oneOf: bounds.map(({ key, min, max }) => ({
      properties: { state: { const: key }, price: { type: 'number', minimum: min, maximum: max } },
    })),
  });
}

await serve(({ path, rules }) => {
  const rows = loadObjects(path);
  const validate = compile(rules);
  return {
    run() {
      const tally = new Tally();
      for (let row = 0; row < rows.length; row++) {
        if (validate(rows[row])) continue;
        for (const { keyword, instancePath } of validate.errors) {
          const column = keyword === 'discriminator' ? 'state' : instancePath.slice(1);
          tally.add(column, row, rows[row][column]);
        }
      }
      return tally;
    },
    failures: (tally) => tally.counts(),
    versions: versionOf('ajv'),
  };
});
