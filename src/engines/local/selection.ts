// Finds values by their rank with no full sort, as Floyd and Rivest do: a sample brackets the rank, and one pass keeps
// the few values inside the bracket.
import type { Pausable } from '../../core/abort.js';
import { NumberChunks, type Chunk } from './number-chunks.js';

/** So few values are sorted. */
const FEW = 2048;

/** Ranks, from 0, that are equal or adjacent; or the values that have them. */
export type Pair = readonly [number, number];

/** How the values lie to a bracket. Those that equal an end are only counted, so that ties cost nothing. */
class Split {
  readonly inside = new NumberChunks();
  belowLow = 0;
  upToLow = 0;
  upToHigh = 0;

  constructor(
    readonly low: number,
    readonly high: number,
  ) {}

  add(chunk: Chunk): void {
    const { low, high, inside } = this;
    let [belowLow, upToLow, upToHigh] = [0, 0, 0];
    for (let i = 0; i < chunk.length; i++) {
      const value = chunk[i]!;
      // Sums in place of branches, which would be mispredicted for every second value.
      const isUpToLow = +(value <= low);
      belowLow += +(value < low);
      upToLow += isUpToLow;
      upToHigh += +(value <= high);
      if (+(value < high) > isUpToLow) inside.add(value);
    }
    this.belowLow += belowLow;
    this.upToLow += upToLow;
    this.upToHigh += upToHigh;
  }
}

export function countOf(chunks: readonly Chunk[]): number {
  return chunks.reduce((sum, { length }) => sum + length, 0);
}

function sorted(chunks: readonly Chunk[], count: number): Float64Array {
  const values = new Float64Array(count);
  let at = 0;
  for (const chunk of chunks) {
    values.set(chunk, at);
    at += chunk.length;
  }
  return values.sort();
}

/** One value of each equal range, taken at random so that no order of the data can be slow. The answer never depends on it. */
function sampleOf(chunks: readonly Chunk[], count: number): Float64Array {
  const sample = new Float64Array(Math.ceil(4 * Math.sqrt(count)));
  let [chunk, start] = [0, 0];
  for (let i = 0; i < sample.length; i++) {
    const position = Math.min(count - 1, Math.floor(((i + Math.random()) * count) / sample.length));
    while (position >= start + chunks[chunk]!.length) start += chunks[chunk++]!.length;
    sample[i] = chunks[chunk]![position - start]!;
  }
  return sample.sort();
}

function* splitAt(chunks: readonly Chunk[], low: number, high: number): Pausable<Split> {
  const split = new Split(low, high);
  for (const chunk of chunks) {
    split.add(chunk);
    yield;
  }
  return split;
}

function* selectPair(chunks: readonly Chunk[], count: number, sample: Float64Array, ranks: Pair): Pausable<Pair> {
  // Three standard deviations of a rank in the sample.
  const [centre, margin] = [(ranks[0] / count) * sample.length, 1.5 * Math.sqrt(sample.length)];
  const low = sample[Math.max(0, Math.floor(centre - margin))]!;
  const high = sample[Math.min(sample.length - 1, Math.ceil(centre + margin))]!;
  let split = yield* splitAt(chunks, low, high);
  if (ranks[0] < split.belowLow) split = yield* splitAt(chunks, -Infinity, low);
  else if (ranks[1] >= split.upToHigh) split = yield* splitAt(chunks, high, Infinity);
  const inside = split.inside.chunks();
  const last = countOf(inside) - 1;
  const [first, second] = [ranks[0] - split.upToLow, ranks[1] - split.upToLow];
  const clamp = (rank: number): number => Math.min(Math.max(rank, 0), last);
  const [found] = second < 0 || first > last ? [] : yield* select(inside, [[clamp(first), clamp(second)]]);
  const valueAt = (rank: number, side: 0 | 1): number =>
    rank < 0 ? split.low : rank > last ? split.high : found![side];
  return [valueAt(first, 0), valueAt(second, 1)];
}

/** The values that a sort would put at each pair of ranks. None may be NaN. */
export function* select(chunks: readonly Chunk[], pairs: readonly Pair[]): Pausable<Pair[]> {
  const count = countOf(chunks);
  if (count <= FEW) {
    const values = sorted(chunks, count);
    return pairs.map(([first, second]) => [values[first]!, values[second]!]);
  }
  const sample = sampleOf(chunks, count);
  const found: Pair[] = [];
  for (const ranks of pairs) found.push(yield* selectPair(chunks, count, sample, ranks));
  return found;
}
