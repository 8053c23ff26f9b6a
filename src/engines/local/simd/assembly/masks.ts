// A mask has one bit for each row of a block, the first row in the lowest bit.
export const BLOCK_ROWS: i32 = 4096;
const MASK_BYTES: usize = 512;

export function and(a: usize, b: usize, out: usize): void {
  for (let at: usize = 0; at < MASK_BYTES; at += 16)
    v128.store(out + at, v128.and(v128.load(a + at), v128.load(b + at)));
}

export function or(a: usize, b: usize, out: usize): void {
  for (let at: usize = 0; at < MASK_BYTES; at += 16)
    v128.store(out + at, v128.or(v128.load(a + at), v128.load(b + at)));
}

export function not(a: usize, out: usize): void {
  for (let at: usize = 0; at < MASK_BYTES; at += 16) v128.store(out + at, v128.not(v128.load(a + at)));
}

/** Finds which of `rows` fail a rule, and which it skips. Gives 1 if some fail, plus 2 if some are skipped. */
export function judge(rows: usize, value: usize, missing: usize, failed: usize, skipped: usize): i32 {
  let anyFailed = i32x4.splat(0);
  let anySkipped = anyFailed;
  for (let at: usize = 0; at < MASK_BYTES; at += 16) {
    const among = v128.load(rows + at);
    const absent = v128.load(missing + at);
    const failing = v128.andnot(among, v128.or(v128.load(value + at), absent));
    const skipping = v128.and(among, absent);
    v128.store(failed + at, failing);
    v128.store(skipped + at, skipping);
    anyFailed = v128.or(anyFailed, failing);
    anySkipped = v128.or(anySkipped, skipping);
  }
  return i32(v128.any_true(anyFailed)) + 2 * i32(v128.any_true(anySkipped));
}

export function count(mask: usize): i32 {
  let total: u64 = 0;
  for (let at: usize = 0; at < MASK_BYTES; at += 8) total += popcnt(load<u64>(mask + at));
  return <i32>total;
}

/** Sets the first `rows` bits and clears the others. */
export function fill(out: usize, rows: i32): void {
  for (let word = 0; word < BLOCK_ROWS / 64; word++) {
    const left = rows - word * 64;
    store<u64>(out + ((<usize>word) << 3), left >= 64 ? ~(<u64>0) : left <= 0 ? 0 : ((<u64>1) << left) - 1);
  }
}

/** The clear bits of a validity bitmap whose first row is at bit `shift`, below 8, of its first byte. */
export function invalid(bits: usize, shift: i32, out: usize): void {
  for (let at: usize = 0; at < MASK_BYTES; at += 4) store<u32>(out + at, ~(<u32>(load<u64>(bits + at) >> shift)));
}

/** Lists the positions of the set bits, and gives their count. */
export function positions(mask: usize, out: usize): i32 {
  let next = out;
  for (let at: usize = 0; at < MASK_BYTES; at += 8) {
    for (let word = load<u64>(mask + at); word != 0; word &= word - 1, next += 4) {
      store<u32>(next, <u32>(at << 3) + <u32>ctz(word));
    }
  }
  return <i32>((next - out) >> 2);
}

/** Counts the set rows by group. Lists those that are among the first `most` of their group, and gives their count. */
export function tally(mask: usize, groups: usize, counts: usize, most: u32, out: usize): i32 {
  let next = out;
  for (let at: usize = 0; at < MASK_BYTES; at += 8) {
    for (let word = load<u64>(mask + at); word != 0; word &= word - 1) {
      const row = (at << 3) + <usize>ctz(word);
      const counter = counts + (load<usize>(groups + (row << 2)) << 2);
      const before = load<u32>(counter);
      store<u32>(counter, before + 1);
      if (before >= most) continue;
      store<u32>(next, <u32>row);
      next += 4;
    }
  }
  return <i32>((next - out) >> 2);
}
