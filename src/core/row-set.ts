const PAGE_ROWS = 1 << 16;

/** Row numbers as a bitmap. Pages with no member are absent, so a few failures in a long frame cost little. */
export type RowSet = Map<number, Uint8Array>;

/** Adds a row, and tells whether it was new. */
export function addRow(set: RowSet, row: number): boolean {
  const index = Math.floor(row / PAGE_ROWS);
  let page = set.get(index);
  if (page === undefined) set.set(index, (page = new Uint8Array(PAGE_ROWS / 8)));
  const bit = row - index * PAGE_ROWS;
  const before = page[bit >> 3]!;
  page[bit >> 3] = before | (1 << (bit & 7));
  return page[bit >> 3] !== before;
}

export function addRows(set: RowSet, more: RowSet): void {
  for (const [index, bits] of more) {
    const page = set.get(index);
    if (page === undefined) set.set(index, bits.slice());
    else for (let i = 0; i < bits.length; i++) page[i]! |= bits[i]!;
  }
}

/** Visits the members from `from` up to, and not including, `to`, in order. */
export function forEachRow(set: RowSet, from: number, to: number, visit: (row: number) => void): void {
  for (let index = Math.floor(from / PAGE_ROWS); index * PAGE_ROWS < to; index++) {
    const page = set.get(index);
    if (page === undefined) continue;
    const start = index * PAGE_ROWS;
    const end = Math.min(to - start, PAGE_ROWS);
    const [words, first] = [
      new Int32Array(page.buffer, page.byteOffset, PAGE_ROWS / 32),
      Math.max(from - start, 0) | 0,
    ];
    for (let word = first >> 5, last = (end - 1) >> 5; word <= last; word++) {
      for (let bits = words[word]!; bits !== 0; bits &= bits - 1) {
        const bit = 32 * word + 31 - Math.clz32(bits & -bits);
        if (bit >= first && bit < end) visit(start + bit);
      }
    }
  }
}
