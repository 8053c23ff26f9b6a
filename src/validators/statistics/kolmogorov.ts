// The exact distributions of the two-sided Kolmogorov–Smirnov statistic, which Cephes does not have.
import { smirnovAbove } from './distributions.js';

/**
 * The chance that two samples of m and n values differ by at least `gap / (m × n)`. Their merged order is a random path
 * through a grid; this carries forward the chance of each point, and adds up what leaves the band.
 */
export function twoSampleAbove(m: number, n: number, gap: number): number {
  if (gap === 0) return 1;
  const chances = new Float64Array(n + 2);
  chances[0] = 1;
  let escaped = 0;
  for (let i = 0; i <= m; i++) {
    const [first, last] = [Math.max(0, Math.floor(((i - 1) * n - gap) / m)), Math.min(n, Math.ceil((i * n + gap) / m))];
    for (let j = first; j <= last; j++) {
      const chance = chances[j]!;
      const left = m - i + n - j;
      if (Math.abs(i * n - j * m) >= gap) {
        escaped += chance;
        chances[j] = 0;
      } else if (left > 0) {
        chances[j + 1]! += (chance * (n - j)) / left;
        chances[j] = (chance * (m - i)) / left;
      }
    }
  }
  return Math.min(1, escaped);
}

/** Durbin's matrix, as Marsaglia, Tsang and Wang (2003) set it out, applied n times to a vector. */
function durbinBelow(n: number, d: number): number {
  const k = Math.ceil(n * d);
  const [size, h] = [2 * k - 1, k - n * d];
  const inverseFactorial = [1];
  for (let i = 1; i <= size; i++) inverseFactorial.push(inverseFactorial[i - 1]! / i);
  const cell = (i: number, j: number): number => {
    const steps = i - j + 1;
    const corner = i === size - 1 && j === 0 ? Math.max(0, 2 * h - 1) ** size : 0;
    return (1 - (j === 0 ? h ** steps : 0) - (i === size - 1 ? h ** steps : 0) + corner) * inverseFactorial[steps]!;
  };
  // Further below the diagonal, the factorials leave nothing.
  const REACH = 28;
  const rows = Array.from({ length: size }, (_, i) => {
    const from = Math.max(0, i - REACH);
    return { from, cells: Float64Array.from({ length: Math.min(size, i + 2) - from }, (__, j) => cell(i, from + j)) };
  });
  let [vector, next] = [new Float64Array(size), new Float64Array(size)];
  vector[k - 1] = 1;
  let exponent = 0;
  for (let step = 1; step <= n; step++) {
    const scale = vector[k - 1]! < 2 ** -200 && vector[k - 1]! > 0 ? 200 : vector[k - 1]! > 2 ** 200 ? -200 : 0;
    const factor = (step / n) * 2 ** scale;
    exponent -= scale;
    for (let i = 0; i < size; i++) {
      const { from, cells } = rows[i]!;
      let sum = 0;
      for (let j = 0; j < cells.length; j++) sum += cells[j]! * vector[from + j]!;
      next[i] = sum * factor;
    }
    [vector, next] = [next, vector];
  }
  return vector[k - 1]! * 2 ** exponent;
}

/** The series of Pelz and Good (1976) for large n. */
function pelzGoodBelow(n: number, d: number): number {
  const z = Math.sqrt(n) * d;
  const s = z * z;
  const over = (shift: number, term: (a: number) => number): number => {
    let sum = 0;
    for (let k = 1; k <= 40; k++) {
      const a = (Math.PI * (k - shift)) ** 2;
      sum += term(a) * Math.exp(-a / (2 * s));
    }
    return sum * Math.sqrt(2 * Math.PI);
  };
  const terms = [
    over(0.5, () => 1) / z,
    over(0.5, (a) => a - s) / (6 * s ** 2),
    over(0.5, (a) => 6 * s ** 3 + 2 * s ** 2 + (2 * s ** 2 - 5 * s) * a + (1 - 2 * s) * a * a) / (72 * z ** 7) -
      over(0, (a) => a) / (36 * z ** 3),
    over(
      0.5,
      (a) =>
        (5 - 30 * s) * a ** 3 +
        (212 * s * s - 60 * s) * a * a +
        (135 * s * s - 96 * s ** 3) * a -
        30 * s ** 3 -
        90 * s ** 4,
    ) /
      (6480 * s ** 5) +
      over(0, (a) => 3 * s * a - a * a) / (216 * s ** 3),
  ];
  return terms.reduce((sum, term, order) => sum + term / n ** (order / 2), 0);
}

/** The chance that n values differ from their own distribution by at least `d`. Methods go as Simard and L'Ecuyer (2011) advise. */
export function oneSampleAbove(n: number, d: number): number {
  if (n * d <= 0.5) return 1;
  if (d >= 1 || n * d * d >= 370) return 0;
  if (d >= 0.5 || (n <= 140 ? n * d * d > 4 : n * d * d >= 2.2)) return Math.min(1, 2 * smirnovAbove(n, d));
  const small = n <= 140 || (n <= 100_000 && n * d ** 1.5 <= 1.4);
  return Math.min(1, Math.max(0, 1 - (small ? durbinBelow(n, d) : pelzGoodBelow(n, d))));
}
