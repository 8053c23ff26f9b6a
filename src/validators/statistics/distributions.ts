// Tail probabilities, from the Cephes library that SciPy also builds on.
import { loadPackage } from '../../core/load-package.js';

interface Cephes {
  incbet(a: number, b: number, x: number): number;
  igamc(a: number, x: number): number;
  ndtr(x: number): number;
  smirnov(n: number, d: number): number;
}

/** Cephes reports an underflow as an error, where the answer is simply 0, or 1 if it is the other tail that vanished. */
function cephes(compute: (library: Cephes) => number, onUnderflow: number = 0): number {
  const library = loadPackage<Cephes>('cephes', 'A hypothesis test');
  try {
    return compute(library);
  } catch (error) {
    if (String(error).includes('underflow')) return onUnderflow;
    throw error;
  }
}

/** The chance that Student's t is above `t`. */
export function studentAbove(t: number, freedom: number): number {
  if (Number.isNaN(t) || !(freedom > 0)) return NaN;
  const square = t * t;
  if (!Number.isFinite(square)) return t > 0 ? 0 : 1;
  // Near 0, the usual argument of the incomplete beta function rounds to 1.
  const bothTails =
    square < 1
      ? 1 - cephes((library) => library.incbet(0.5, freedom / 2, square / (freedom + square)))
      : cephes((library) => library.incbet(freedom / 2, 0.5, freedom / (freedom + square)));
  return t > 0 ? bothTails / 2 : 1 - bothTails / 2;
}

export function chiSquareAbove(statistic: number, freedom: number): number {
  if (Number.isNaN(statistic)) return NaN;
  if (statistic === Infinity) return 0;
  if (statistic <= 0 || freedom < 1) return 1;
  return cephes((library) => library.igamc(freedom / 2, statistic / 2), statistic < freedom ? 1 : 0);
}

export function normalBelow(z: number): number {
  return Math.abs(z) > 37 ? Number(z > 0) : cephes((library) => library.ndtr(z));
}

/** The chance that the one-sided Kolmogorov–Smirnov statistic of n values is at least `d`. */
export function smirnovAbove(n: number, d: number): number {
  return n > 1e6 ? Math.exp(-((6 * n * d + 1) ** 2) / (18 * n)) : cephes((library) => library.smirnov(n, d));
}
