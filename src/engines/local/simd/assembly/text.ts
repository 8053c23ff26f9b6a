// Short strings, each handled as one vector. `base` plus a row's start is the address of its bytes.
const LONGEST_KEY: u32 = 15;
const WORD_BYTES: u32 = 8;
/** How many rows the general look-up takes when the one for short text keeps stopping. */
const PATIENCE: usize = 32;
/** A slot is a key, whose last byte is its length, then its code. Code 0 marks a free slot. */
const SLOT_BYTES: usize = 32;
/** From position 16 − n, it has n bytes of ones and then zeros. */
const PREFIXES = memory.data<i8>([
  -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
]);

/** The bytes, then zeros, and last the length. */
function keyOf(address: usize, length: u32): v128 {
  return i8x16.replace_lane(v128.and(v128.load(address), v128.load(PREFIXES + 16 - length)), 15, <i8>length);
}

/* eslint-disable no-loss-of-precision -- here these are 64-bit integers */
function homeOf(word: u64, shift: u64): usize {
  return <usize>((word * 0x9e3779b97f4a7c15) >> shift);
}

/** The slot that has the key, or else the free one where it belongs. Text of one word starts from that word's home. */
function slotOf(key: v128, table: usize, bits: u32): usize {
  const rest = ((<u64>i64x2.extract_lane(key, 1)) << 8) * 0xff51afd7ed558ccd;
  let index = homeOf((<u64>i64x2.extract_lane(key, 0)) ^ rest ^ (rest >> 29), 64 - bits);
  let slot = table + index * SLOT_BYTES;
  while (v128.any_true(v128.xor(v128.load(slot), key)) && load<u32>(slot, 16) != 0) {
    index = (index + 1) & ((1 << bits) - 1);
    slot = table + index * SLOT_BYTES;
  }
  return slot;
}

/** Adds text to a table of 2^bits slots. */
export function remember(address: usize, length: u32, table: usize, bits: u32, code: u32): void {
  const key = keyOf(address, length);
  const slot = slotOf(key, table, bits);
  v128.store(slot, key);
  store<u32>(slot, code, 16);
}

/** Writes codes while the text is at most a word long and is found in its home slot. Gives the offset where that ended. */
function recallShort(
  base: usize,
  starts: usize,
  ends: usize,
  at: usize,
  end: usize,
  table: usize,
  shift: u64,
  out: usize,
): usize {
  for (; at < end; at += 4) {
    const start = load<u32>(starts + at);
    const length = load<u32>(ends + at) - start;
    if (length > WORD_BYTES) break;
    const word = load<u64>(base + start) & load<u64>(PREFIXES + 16 - length);
    const slot = table + homeOf(word, shift) * SLOT_BYTES;
    if (load<u64>(slot) != word) break;
    if (<u32>load<u8>(slot, LONGEST_KEY) != length) break;
    store<u32>(out + at, load<u32>(slot, 16));
  }
  return at;
}

/** Writes each row's code, or 0 for text that the table lacks. */
export function recall(
  base: usize,
  starts: usize,
  ends: usize,
  from: usize,
  to: usize,
  table: usize,
  bits: u32,
  out: usize,
): void {
  const end = to << 2;
  for (let at = from << 2; at < end;) {
    const stopped = recallShort(base, starts, ends, at, end, table, 64 - bits, out);
    const resume = min(end, stopped + 4 * (stopped - at < 16 ? PATIENCE : 1));
    for (at = stopped; at < resume; at += 4) {
      const start = load<u32>(starts + at);
      const length = load<u32>(ends + at) - start;
      store<u32>(out + at, length > LONGEST_KEY ? 0 : load<u32>(slotOf(keyOf(base + start, length), table, bits), 16));
    }
  }
}

/** Whether the rows lie back to back, and each is `width` bytes long. */
export function haveWidth(starts: usize, ends: usize, rows: usize, width: u32): bool {
  const first = load<u32>(starts);
  const widths = i32x4.splat(width);
  let expected = i32x4.add(i32x4.splat(first), i32x4.mul(i32x4(0, 1, 2, 3), widths));
  let misfits = i32x4.splat(0);
  let row: usize = 0;
  for (const stride = i32x4.shl(widths, 2); row + 4 <= rows; row += 4, expected = i32x4.add(expected, stride)) {
    misfits = v128.or(misfits, v128.xor(v128.load(starts + (row << 2)), expected));
    misfits = v128.or(misfits, v128.xor(v128.load(ends + (row << 2)), i32x4.add(expected, widths)));
  }
  for (; row < rows; row++) {
    const start = first + <u32>row * width;
    if (load<u32>(starts + (row << 2)) != start || load<u32>(ends + (row << 2)) != start + width) return false;
  }
  return !v128.any_true(misfits);
}

/** Zero in each byte of the text that lies in its position's range. */
function excess(text: usize, low: v128, span: v128): v128 {
  return i8x16.sub_sat_u(i8x16.sub(v128.load(text), low), span);
}

/** Zero in each byte that lies in one of its position's ranges. `low` and `span` are the first layer. */
function leastExcess(text: usize, low: v128, span: v128, ranges: usize, layers: usize): v128 {
  let least = excess(text, low, span);
  if (layers == 1) return least;
  for (let layer: usize = 1; layer < layers; layer++) {
    ranges += 32;
    least = i8x16.min_u(least, excess(text, v128.load(ranges), v128.load(ranges, 16)));
  }
  return least;
}

/** The verdicts on four rows, one in each 32-bit lane. */
function fourMatch(
  base: usize,
  starts: usize,
  ends: usize,
  widths: v128,
  low: v128,
  span: v128,
  ranges: usize,
  layers: usize,
): v128 {
  const a = inline.always(leastExcess(base + load<usize>(starts), low, span, ranges, layers));
  const b = inline.always(leastExcess(base + load<usize>(starts, 4), low, span, ranges, layers));
  const c = inline.always(leastExcess(base + load<usize>(starts, 8), low, span, ranges, layers));
  const d = inline.always(leastExcess(base + load<usize>(starts, 12), low, span, ranges, layers));
  // Narrowing saturates, so what is not zero stays so.
  const excesses = i8x16.narrow_i16x8_s(i8x16.narrow_i16x8_s(a, b), i8x16.narrow_i16x8_s(c, d));
  const misfits = v128.xor(i32x4.sub(v128.load(ends), v128.load(starts)), widths);
  return i32x4.eq(v128.or(excesses, misfits), i32x4.splat(0));
}

function matchLayers(
  base: usize,
  starts: usize,
  ends: usize,
  rows: usize,
  width: u32,
  ranges: usize,
  layers: usize,
  out: usize,
): void {
  const widths = i32x4.splat(width);
  const low = v128.load(ranges);
  const span = v128.load(ranges, 16);
  for (; rows >= 8; rows -= 8, out++, starts += 32, ends += 32) {
    const first = inline.always(fourMatch(base, starts, ends, widths, low, span, ranges, layers));
    const second = inline.always(fourMatch(base, starts + 16, ends + 16, widths, low, span, ranges, layers));
    store<u8>(out, i32x4.bitmask(first) | (i32x4.bitmask(second) << 4));
  }
  // Past the last row the offsets are stale, and must not be followed.
  let bits: u32 = 0;
  for (let row: usize = 0; row < rows; row++) {
    const start = load<u32>(starts + (row << 2));
    if (load<u32>(ends + (row << 2)) - start != width) continue;
    if (!v128.any_true(leastExcess(base + start, low, span, ranges, layers))) bits |= 1 << (<u32>row);
  }
  if (rows > 0) store<u8>(out, bits);
}

/**
 * The rows that are `width` bytes long, with each byte in one of its position's ranges. A layer of `ranges` is two vectors:
 * the least bytes, and how far above them a byte may be.
 */
export function matchFixed(
  base: usize,
  starts: usize,
  ends: usize,
  rows: usize,
  width: u32,
  ranges: usize,
  layers: usize,
  out: usize,
): void {
  // The usual single layer gets a loop with no other loop in it.
  if (layers == 1) inline.always(matchLayers(base, starts, ends, rows, width, ranges, 1, out));
  else matchLayers(base, starts, ends, rows, width, ranges, layers, out);
}

function stirLow(product: u32): u32 {
  return product ^ (product >> 15);
}

function stirHigh(high: u32, word: u32, product: u32): u32 {
  const own = (high + word) * 0x85ebca6b;
  return (own ^ (own >> 13)) + product;
}

/** Writes the finished hash of each listed row. It must stay the twin of `Hasher` in core/values/hash.ts. */
export function hashText(
  base: usize,
  starts: usize,
  ends: usize,
  rows: usize,
  count: usize,
  firstLow: u32,
  firstHigh: u32,
  out: usize,
): void {
  for (let nth: usize = 0; nth < count; nth++) {
    const at = load<usize>(rows + (nth << 2)) << 2;
    const length = load<u32>(ends + at) - load<u32>(starts + at);
    let next = base + load<usize>(starts + at);
    let low = firstLow;
    let high = firstHigh;
    for (const whole = next + (length & ~3); next < whole; next += 4) {
      const product = (low ^ load<u32>(next)) * 0x9e3779b1;
      high = stirHigh(high, load<u32>(next), product);
      low = stirLow(product);
    }
    const tail = (load<u32>(next) & ((1 << ((length & 3) << 3)) - 1)) | (length << 24);
    const last = (low ^ tail) * 0x9e3779b1;
    high = stirHigh(high, tail, last);
    store<u32>(out + (nth << 3), stirLow((stirLow(last) ^ (high >> 16)) * 0x9e3779b1));
    store<u32>(out + (nth << 3), high * 0x9e3779b1, 4);
  }
}
