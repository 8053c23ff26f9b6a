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

/** Whether a vector's bytes each lie in one of their position's ranges. Layers are `stride` bytes apart. */
function fitsRanges(text: v128, ranges: usize, layers: usize, stride: usize): v128 {
  let fits = inRange(text, v128.load(ranges), v128.load(ranges, 16));
  for (let layer: usize = 1; layer < layers; layer++) {
    ranges += stride;
    fits = v128.or(fits, inRange(text, v128.load(ranges), v128.load(ranges, 16)));
  }
  return fits;
}

function fourFit(starts: usize, ends: usize, first: u32, width: u32): v128 {
  const expected = i32x4.add(i32x4.splat(first), i32x4.mul(i32x4(0, 1, 2, 3), i32x4.splat(width)));
  return v128.and(
    i32x4.eq(v128.load(starts), expected),
    i32x4.eq(v128.load(ends), i32x4.add(expected, i32x4.splat(width))),
  );
}

/** Sixteen rows of the right width that lie back to back are just `width` vectors, and all of them usually match. */
function sixteenMatch(base: usize, starts: usize, ends: usize, width: u32, cycle: usize, layers: usize): bool {
  const first = load<u32>(starts);
  let fits = v128.and(
    v128.and(fourFit(starts, ends, first, width), fourFit(starts + 16, ends + 16, first + 4 * width, width)),
    v128.and(
      fourFit(starts + 32, ends + 32, first + 8 * width, width),
      fourFit(starts + 48, ends + 48, first + 12 * width, width),
    ),
  );
  for (let at: usize = 0; at < <usize>width * 16; at += 16) {
    fits = v128.and(
      fits,
      inline.always(fitsRanges(v128.load(base + first + at), cycle + 2 * at, layers, (<usize>width + 1) * 32)),
    );
  }
  return i8x16.all_true(fits);
}

/**
 * The rows that are `width` bytes long, with each byte in one of its position's ranges. A layer of `ranges` is pairs of
 * vectors, of least bytes and of how far above them a byte may be: one pair for a lone row, then `width` for sixteen rows.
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
  for (let first: usize = 0; first < rows; first += 16, out += 2, starts += 64, ends += 64) {
    let bits: u32 = 0xffff;
    const whole = first + 16 <= rows;
    if (!(
      whole &&
      (layers == 1
        ? inline.always(sixteenMatch(base, starts, ends, width, ranges + 32, 1))
        : sixteenMatch(base, starts, ends, width, ranges + 32, layers))
    )) {
      bits = 0;
      for (let row: usize = 0; row < 16 && first + row < rows; row++) {
        const start = load<u32>(starts + (row << 2));
        const fits = i8x16.all_true(fitsRanges(v128.load(base + start), ranges, layers, (<usize>width + 1) * 32));
        bits |= (u32(fits) & u32(load<u32>(ends + (row << 2)) - start == width)) << (<u32>row);
      }
    }
    store<u16>(out, bits);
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
