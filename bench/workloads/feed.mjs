import { plantFaults } from './faults.mjs';
import { priceBounds } from './pricing.mjs';
import { shuffledIds } from './random.mjs';

/** The columns, with their types in the Parquet form. The schema does not declare the last three. */
const TYPES = {
  offer_id: 'VARCHAR',
  state: 'VARCHAR',
  price: 'DECIMAL(10, 2)',
  valid_from: 'DATE',
  updated_at: 'TIMESTAMPTZ',
  warehouse: 'VARCHAR',
  stock: 'INTEGER',
  description: 'VARCHAR',
};
const NO_PRICE = 'tbd';
const OFFSETS = ['+02:00', '+02:00', '+01:00', '-05:00'];
const WAREHOUSES = ['Lyon', 'Gent', 'Porto', 'Leipzig', 'Torino', 'Zaragoza', 'Brno', 'Tilburg'];
const WORDS = `crème brûlée café moulu thé vert pâté forestier jalapeño piñón Müsli Käse würzig smörgås açaí purée rosé
  olive oil sea salt flour honey dark chocolate organic smoked dried sliced family pack glass jar 250g 1kg`.split(
  /\s+/,
);
const [FIRST_DAY, DAYS, DAY_SECONDS] = [Date.UTC(2025, 0, 1), 365, 86_400];
const LINES_PER_WRITE = 10_000;

const pad = (number, width) => String(number).padStart(width, '0');

/**
 * A supplier's offers, as the text of a CSV file with CRLF. One price in a thousand is out of its key's band, and one in
 * 100,000 is `tbd`. With `repeatShare`, that share of the rows are pairs with one id. Bad rows fall only on the first
 * `badKeys` keys, and `rules.rowsOfBadKeys` counts all the rows of the keys on which one fell.
 */
export function feed(spec, below) {
  const { rows, firstRow, keys = 50, badKeys = keys, repeatShare = 0 } = spec;
  const bounds = priceBounds(keys);
  const { failures, faultAt } = plantFaults(spec, ['price'], below);
  const faults = Array.from({ length: rows }, (_, row) => faultAt(row));
  const ids = shuffledIds(rows, firstRow, below);

  function spoilCleanRow(check) {
    let row = below(rows);
    while (faults[row] !== undefined) row = below(rows);
    faults[row] = check;
    failures[check] = (failures[check] ?? 0) + 1;
    return row;
  }
  if (rows >= 200) {
    for (let left = Math.max(3, Math.round(rows / 100_000)); left > 0; left--) spoilCleanRow('no price');
    for (let left = Math.ceil((rows * repeatShare) / 2); left > 0; left--)
      ids[spoilCleanRow('offer_id')] = ids[spoilCleanRow('offer_id')];
  }

  const keyOf = Int32Array.from(faults, (fault) => below(fault === undefined ? keys : badKeys));
  const failedKeys = new Set(keyOf.filter((_, row) => faults[row] !== undefined));
  const rowsOfBadKeys = keyOf.filter((key) => failedKeys.has(key)).length;
  const dates = Array.from({ length: DAYS }, (_, day) =>
    new Date(FIRST_DAY + day * DAY_SECONDS * 1000).toISOString().slice(0, 10),
  );

  function line(row) {
    const band = bounds[keyOf[row]];
    const time = [24, 60, 60].map((limit) => pad(below(limit), 2)).join(':');
    return [
      `OFFER-2025-${pad(ids[row], 8)}`,
      band.key,
      price(band, faults[row], below),
      dates[below(DAYS)],
      `${dates[below(DAYS)]}T${time}${OFFSETS[below(OFFSETS.length)]}`,
      WAREHOUSES[below(WAREHOUSES.length)],
      below(5000),
      description(below),
    ].join(',');
  }

  function* chunks() {
    yield `${Object.keys(TYPES).join(',')}\r\n`;
    for (let start = 0; start < rows; start += LINES_PER_WRITE) {
      const length = Math.min(LINES_PER_WRITE, rows - start);
      yield Array.from({ length }, (_, index) => `${line(start + index)}\r\n`).join('');
    }
  }
  return { csv: { chunks: chunks(), types: TYPES, missing: NO_PRICE }, failures, rules: { bounds, rowsOfBadKeys } };
}

function price({ min, max }, fault, below) {
  if (fault === 'no price') return NO_PRICE;
  const [low, high] = [min * 100, max * 100];
  const cents = fault === 'price' ? [low - 1, high + 1][below(2)] : low + below(high - low + 1);
  return `${Math.floor(cents / 100)}.${pad(cents % 100, 2)}`;
}

/** In a hundred cells, five hold a comma, two a quote and one a line break. Forty more are quoted with no need. */
function description(below) {
  const words = () => Array.from({ length: 1 + below(4) }, () => WORDS[below(WORDS.length)]).join(' ');
  const kind = below(100);
  if (kind < 5) return `"${words()}, ${words()}"`;
  if (kind < 7) return `"${words()} ""${words()}"""`;
  if (kind < 8) return `"${words()}${below(2) === 0 ? '\n' : '\r\n'}${words()}"`;
  return kind < 48 ? `"${words()} ${words()}"` : `${words()} ${words()}`;
}
