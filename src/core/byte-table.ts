const encoder = new TextEncoder();

function hashBytes(bytes: Uint8Array, start: number, end: number): number {
  let hash = end - start;
  for (let i = start; i < end; i++) hash = Math.imul(hash ^ bytes[i]!, 0x9e3779b1);
  return hash ^ (hash >>> 15);
}

/** A slot is the start and length of its bytes in the pool, and its id plus one. */
const SLOT = 4;

/** Maps UTF-8 text to ids without making a string of it. */
export class ByteTable {
  private slots = new Int32Array(32 * SLOT);
  private pool = new Uint8Array(256);
  private used = 0;
  private size = 0;

  static of(texts: readonly string[]): ByteTable {
    const table = new ByteTable();
    texts.forEach((text, id) => {
      // Half a surrogate pair has no UTF-8 form, so no bytes can equal it.
      if (/\p{Surrogate}/u.test(text)) return;
      const bytes = encoder.encode(text);
      table.add(bytes, 0, bytes.length, id);
    });
    return table;
  }

  /** The id, or -1. */
  find(bytes: Uint8Array, start: number, end: number): number {
    const { slots, pool } = this;
    const mask = slots.length - 1;
    const length = end - start;
    for (let at = (hashBytes(bytes, start, end) << 2) & mask; ; at = (at + SLOT) & mask) {
      const id = slots[at + 2]!;
      if (id === 0) return -1;
      if (slots[at + 1] !== length) continue;
      const stored = slots[at]!;
      let i = 0;
      while (i < length && pool[stored + i] === bytes[start + i]) i++;
      if (i === length) return id - 1;
    }
  }

  add(bytes: Uint8Array, start: number, end: number, id: number): void {
    if (this.used + end - start > this.pool.length) {
      const pool = new Uint8Array((this.used + end - start) * 2);
      pool.set(this.pool);
      this.pool = pool;
    }
    this.pool.set(bytes.subarray(start, end), this.used);
    if (++this.size * SLOT * 4 > this.slots.length) {
      const old = this.slots;
      this.slots = new Int32Array(old.length * 2);
      for (let at = 0; at < old.length; at += SLOT)
        if (old[at + 2] !== 0) this.place(old[at]!, old[at + 1]!, old[at + 2]!);
    }
    this.place(this.used, end - start, id + 1);
    this.used += end - start;
  }

  private place(stored: number, length: number, tag: number): void {
    const mask = this.slots.length - 1;
    let at = (hashBytes(this.pool, stored, stored + length) << 2) & mask;
    while (this.slots[at + 2] !== 0) at = (at + SLOT) & mask;
    this.slots[at] = stored;
    this.slots[at + 1] = length;
    this.slots[at + 2] = tag;
  }
}
