import type { Pausable } from '../../core/abort.js';

/** About a millisecond's work. */
const RUN_LENGTH = 4096;

function* merge<T>(a: readonly T[], b: readonly T[], compare: (a: T, b: T) => number): Pausable<T[]> {
  const merged: T[] = [];
  let [i, j] = [0, 0];
  const advance = (): void => {
    for (let left = RUN_LENGTH; left > 0 && i < a.length && j < b.length; left--)
      merged.push(compare(a[i]!, b[j]!) <= 0 ? a[i++]! : b[j++]!);
  };
  for (; i < a.length && j < b.length; yield) advance();
  return merged.concat(a.slice(i), b.slice(j));
}

/** A sorted copy, as `toSorted` gives, with chances to pause. It is stable. */
export function* mergeSort<T>(items: readonly T[], compare: (a: T, b: T) => number): Pausable<T[]> {
  function* sortRange(from: number, to: number): Pausable<T[]> {
    if (to - from > RUN_LENGTH) {
      const middle = (from + to) >>> 1;
      return yield* merge(yield* sortRange(from, middle), yield* sortRange(middle, to), compare);
    }
    yield;
    return items.slice(from, to).sort(compare);
  }
  return yield* sortRange(0, items.length);
}
