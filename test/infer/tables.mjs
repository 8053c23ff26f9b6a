/** A seeded source of numbers from 0 to 1. */
export function randomFrom(seed) {
  let state = seed;
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((mixed ^ (mixed >>> 15)) >>> 0) / 2 ** 32;
  };
}

const BANDS = { CA: 40, FL: 5, TX: 100 };

/** Orders from the `from`th on. Their ids, times and totals only grow, and the price depends on the state. */
export function orders(from, count, seed = 1) {
  const random = randomFrom(seed + from);
  const pick = (values) => values[Math.floor(random() * values.length)];
  const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  return Array.from({ length: count }, (_, i) => {
    const [n, state] = [from + i, pick(Object.keys(BANDS))];
    return {
      order_id: n + 1,
      invoice: `INV-${n + 100}`,
      placed: new Date(Date.UTC(2015, 0, 1) + n * 36e5).toISOString(),
      odometer: n * 7 + Math.floor(random() * 30),
      state,
      status: pick(['open', 'shipped', 'returned']),
      channel: n === 7 ? 'fax' : pick(['web', 'shop']),
      sku: `${pick(['AB', 'CD', 'EF'])}-${String(Math.floor(random() * 1e4)).padStart(4, '0')}`,
      email: `user${Math.floor(random() * 1e6)}@example.com`,
      price: Math.round((BANDS[state] + random() * 5) * 100) / 100,
      weight: Math.round(Math.exp(normal() * 0.7) * 100) / 100,
      note: random() < 0.5 ? null : 'call first'.slice(0, 3 + (n % 8)),
    };
  });
}

export const csvOf = (rows) =>
  [Object.keys(rows[0]), ...rows.map(Object.values)].map((cells) => `${cells.join(',')}\n`).join('');
