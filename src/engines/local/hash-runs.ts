// Finds repeated 64-bit hashes in eight bytes a row. Hashes are split by their top byte, so each table fits the cache.
const BUCKETS = 256;
const RUN_WORDS = 1 << 19;

/** Pairs of words, sorted by bucket. Bucket b lies from `starts[b]` up to `starts[b + 1]`. */
export interface HashRun {
  readonly words: Int32Array;
  readonly starts: Int32Array;
}

export class HashRuns {
  private readonly runs: HashRun[] = [];
  private pending = new Int32Array(16);
  private used = 0;

  add(low: number, high: number): void {
    if (this.used === this.pending.length) this.makeRoom();
    this.pending[this.used++] = low;
    this.pending[this.used++] = high;
  }

  addAll(words: Int32Array): void {
    while (this.used + words.length > this.pending.length) this.makeRoom();
    this.pending.set(words, this.used);
    this.used += words.length;
  }

  absorb(runs: readonly HashRun[]): void {
    this.runs.push(...runs);
  }

  seal(): HashRun[] {
    const { pending, used } = this;
    if (used === 0) return this.runs;
    const starts = new Int32Array(BUCKETS + 1);
    for (let i = 1; i < used; i += 2) starts[(pending[i]! >>> 24) + 1]! += 2;
    for (let bucket = 0; bucket < BUCKETS; bucket++) starts[bucket + 1]! += starts[bucket]!;
    const next = starts.slice();
    const words = new Int32Array(used);
    for (let i = 0; i < used; i += 2) {
      const high = pending[i + 1]!;
      const at = next[high >>> 24]!;
      next[high >>> 24] = at + 2;
      words[at] = pending[i]!;
      words[at + 1] = high;
    }
    this.runs.push({ words, starts });
    this.used = 0;
    return this.runs;
  }

  /** The low words of the hashes that occur more than once. */
  repeated(): number[] {
    const runs = this.seal();
    const found: number[] = [];
    let table = new Int32Array(0);
    for (let bucket = 0; bucket < BUCKETS; bucket++) {
      const words = runs.reduce((sum, { starts }) => sum + starts[bucket + 1]! - starts[bucket]!, 0);
      if (words <= 2) continue;
      const size = 4 << (32 - Math.clz32(words));
      if (table.length < size) table = new Int32Array(size);
      else table.fill(0, 0, size);
      for (const { words: pairs, starts } of runs)
        insert(table, size - 1, pairs, starts[bucket]!, starts[bucket + 1]!, found);
    }
    return found;
  }

  private makeRoom(): void {
    if (this.pending.length >= RUN_WORDS) {
      this.seal();
      return;
    }
    const larger = new Int32Array(this.pending.length * 8);
    larger.set(this.pending);
    this.pending = larger;
  }
}

/** All hashes of a bucket share their top byte, so the table keeps two flags there. */
const TAKEN = 1 << 24;
const REPORTED = 1 << 25;

function insert(table: Int32Array, mask: number, words: Int32Array, from: number, to: number, found: number[]): void {
  for (let i = from; i < to; i += 2) {
    const low = words[i]!;
    const tag = (words[i + 1]! & (TAKEN - 1)) | TAKEN;
    let at = (low << 1) & mask;
    while (table[at + 1] !== 0 && (table[at] !== low || (table[at + 1]! & ~REPORTED) !== tag)) at = (at + 2) & mask;
    if (table[at + 1] === 0) {
      table[at] = low;
      table[at + 1] = tag;
    } else if (table[at + 1] === tag) {
      table[at + 1] = tag | REPORTED;
      found.push(low);
    }
  }
}
