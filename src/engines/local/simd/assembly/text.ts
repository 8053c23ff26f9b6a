// Short strings, each handled as one vector. `base` plus a row's start is the address of its bytes.
const LONGEST_KEY: u32 = 15;
/** A slot is a key, then its code. Code 0 marks a free slot. */
const SLOT_BYTES: usize = 32;
/** From position 16 − n, it has n bytes of ones and then zeros. */
const PREFIXES = memory.data<i8>([
  -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
]);

/** The bytes, then zeros, and last the length. */
function keyOf(address: usize, length: u32): v128 {
  return i8x16.replace_lane(v128.and(v128.load(address), v128.load(PREFIXES + 16 - length)), 15, <i8>length);
}

/** The slot that has the key, or else the free one where it belongs. */
function slotOf(key: v128, table: usize, bits: u32): usize {
  /* eslint-disable no-loss-of-precision -- here these are 64-bit integers */
  const folded = (<u64>i64x2.extract_lane(key, 0)) ^ (<u64>i64x2.extract_lane(key, 1) * 0xff51afd7ed558ccd);
  let index = <usize>(((folded ^ (folded >> 29)) * 0x9e3779b97f4a7c15) >> (64 - bits));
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
  for (let at = from << 2; at < to << 2; at += 4) {
    const start = load<u32>(starts + at);
    const length = load<u32>(ends + at) - start;
    store<u32>(out + at, length > LONGEST_KEY ? 0 : load<u32>(slotOf(keyOf(base + start, length), table, bits), 16));
  }
}

function inRange(text: v128, low: v128, span: v128): v128 {
  return i8x16.le_u(i8x16.sub(text, low), span);
}

/**
 * The rows that are `width` bytes long, with each byte in one of its position's ranges. `ranges` holds `layers` pairs of
 * vectors: for each position a least byte, and how far above it a byte may be.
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
  const low = v128.load(ranges);
  const span = v128.load(ranges, 16);
  for (let first: usize = 0; first < rows; first += 32, out += 4) {
    let bits: u32 = 0;
    for (let row = first, last = min(first + 32, rows); row < last; row++) {
      const start = load<u32>(starts + (row << 2));
      const text = v128.load(base + start);
      let fits = inRange(text, low, span);
      for (let layer: usize = 1; layer < layers; layer++) {
        fits = v128.or(fits, inRange(text, v128.load(ranges + layer * 32), v128.load(ranges + layer * 32, 16)));
      }
      bits |= (u32(i8x16.all_true(fits)) & u32(load<u32>(ends + (row << 2)) - start == width)) << (<u32>row);
    }
    store<u32>(out, bits);
  }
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
