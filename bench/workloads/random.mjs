/** Returns `below(n)`, a seeded draw of an integer from 0 to n - 1: a Weyl sequence through MurmurHash3's finaliser. */
export function seededRandom(seed) {
  // A typed array keeps the state from being boxed on every draw.
  const state = Int32Array.of(Math.imul(seed, 0x2545f491));
  return function below(n) {
    let bits = (state[0] += 0x9e3779b9 | 0) | 0;
    bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return Math.floor(((bits ^ (bits >>> 16)) >>> 0) * 2 ** -32 * n);
  };
}

export function shuffle(values, below) {
  for (let last = values.length - 1; last > 0; last--) {
    const other = below(last + 1);
    const value = values[last];
    values[last] = values[other];
    values[other] = value;
  }
  return values;
}

export function shuffledIds(count, first, below) {
  const ids = new Int32Array(count);
  for (let row = 0; row < count; row++) ids[row] = first + row;
  return shuffle(ids, below);
}
