/** Keys from 0 up to this are kept as bits. Ids are mostly dense, and then all their bits fit the processor's cache. */
export const SMALL_INTS = 2 ** 28;

export interface SmallIntBits {
  readonly seen: Int32Array;
  /** Empty while no key has come twice. */
  readonly repeated: Int32Array;
}

function withRoom(bits: Int32Array, words: number): Int32Array {
  if (words <= bits.length) return bits;
  const larger = new Int32Array(Math.min(2 * words, SMALL_INTS / 32));
  larger.set(bits);
  return larger;
}

/** Finds the repeated ones among small whole numbers. */
export class SmallInts implements SmallIntBits {
  seen: Int32Array = new Int32Array(0);
  repeated: Int32Array = this.seen;

  add(value: number): void {
    this.addWord(value >> 5, 1 << value);
  }

  absorb({ seen, repeated }: SmallIntBits): void {
    for (const bits of [seen, repeated])
      for (let word = 0; word < bits.length; word++) if (bits[word] !== 0) this.addWord(word, bits[word]!);
  }

  private addWord(word: number, bits: number): void {
    if (word >= this.seen.length) this.seen = withRoom(this.seen, word + 1);
    const before = this.seen[word]!;
    this.seen[word] = before | bits;
    if ((before & bits) !== 0) (this.repeated = withRoom(this.repeated, word + 1))[word]! |= before & bits;
  }
}
