// Look-ups by a code: a dictionary's, or a partition's. A code past `last` reads the entry at `last`.
import { BLOCK_ROWS } from './masks';

function codeAt(codes: usize, row: usize, last: usize): usize {
  return min(load<usize>(codes + (row << 2)), last);
}

function fourCodes(codes: usize, nth: usize, last: v128): v128 {
  return i32x4.min_u(v128.load(codes + nth * 16), last);
}

/** The rows whose byte in `table` is not zero. */
export function flagged(codes: usize, table: usize, last: usize, out: usize): void {
  const end = out + <usize>(BLOCK_ROWS / 8);
  if (last < 16) {
    // A table this small fits one vector.
    const entries = i8x16.ne(v128.load(table), i8x16.splat(0));
    const cap = i32x4.splat(<i32>last);
    for (; out < end; out += 2, codes += 64) {
      const low = i16x8.narrow_i32x4_u(fourCodes(codes, 0, cap), fourCodes(codes, 1, cap));
      const high = i16x8.narrow_i32x4_u(fourCodes(codes, 2, cap), fourCodes(codes, 3, cap));
      store<u16>(out, i8x16.bitmask(i8x16.swizzle(entries, i8x16.narrow_i16x8_u(low, high))));
    }
    return;
  }
  for (; out < end; out += 4, codes += 128) {
    let bits: u32 = 0;
    for (let row: usize = 0; row < 32; row++) bits |= (<u32>load<u8>(table + codeAt(codes, row, last))) << (<u32>row);
    store<u32>(out, bits);
  }
}

function twoFloats(codes: usize, row: usize, table: usize, last: usize): v128 {
  const first = v128.load64_zero(table + (codeAt(codes, row, last) << 3));
  return v128.load64_lane(table + (codeAt(codes, row + 1, last) << 3), first, 1);
}

export function gatherFloats(codes: usize, table: usize, last: usize, out: usize): void {
  for (const end = out + <usize>(BLOCK_ROWS * 8); out < end; out += 32, codes += 16) {
    v128.store(out, twoFloats(codes, 0, table, last));
    v128.store(out, twoFloats(codes, 2, table, last), 16);
  }
}

/** Whether two rows' values lie between their codes' ends. `table` holds the lower and the upper of each code. */
function twoWithin(values: usize, codes: usize, row: usize, table: usize, last: usize): v128 {
  const first = v128.load(table + (codeAt(codes, row, last) << 4));
  const second = v128.load(table + (codeAt(codes, row + 1, last) << 4));
  const both = v128.load(values + (row << 3));
  return v128.and(
    f64x2.le(v128.shuffle<f64>(first, second, 0, 2), both),
    f64x2.le(both, v128.shuffle<f64>(first, second, 1, 3)),
  );
}

/** The rows whose value lies between its code's two ends. It is the commonest rule of a partition. */
export function between(values: usize, codes: usize, table: usize, last: usize, out: usize): void {
  for (const end = out + <usize>(BLOCK_ROWS / 8); out < end; out++, values += 64, codes += 32) {
    const low = v128.shuffle<i32>(
      inline.always(twoWithin(values, codes, 0, table, last)),
      inline.always(twoWithin(values, codes, 2, table, last)),
      0,
      2,
      4,
      6,
    );
    const high = v128.shuffle<i32>(
      inline.always(twoWithin(values, codes, 4, table, last)),
      inline.always(twoWithin(values, codes, 6, table, last)),
      0,
      2,
      4,
      6,
    );
    store<u8>(out, i32x4.bitmask(low) | (i32x4.bitmask(high) << 4));
  }
}

function countRow(entry: usize, row: usize, groups: usize, counts: usize): void {
  store<usize>(groups + (row << 2), entry - 1);
  const counter = counts + ((entry - 1) << 2);
  store<u32>(counter, load<u32>(counter) + 1);
}

/**
 * Writes each row's group, which `table` holds plus one, and counts the groups' rows. Stops at a code whose group is not
 * known yet, and gives the row that it reached.
 */
export function assign(
  codes: usize,
  from: usize,
  to: usize,
  table: usize,
  last: usize,
  groups: usize,
  counts: usize,
): usize {
  let row = from;
  // Four look-ups at a time do not wait for each other's counts.
  for (; row + 4 <= to; row += 4) {
    const a = load<usize>(table + (codeAt(codes, row, last) << 2));
    const b = load<usize>(table + (codeAt(codes, row + 1, last) << 2));
    const c = load<usize>(table + (codeAt(codes, row + 2, last) << 2));
    const d = load<usize>(table + (codeAt(codes, row + 3, last) << 2));
    if (<isize>((a - 1) | (b - 1) | (c - 1) | (d - 1)) < 0) break;
    countRow(a, row, groups, counts);
    countRow(b, row + 1, groups, counts);
    countRow(c, row + 2, groups, counts);
    countRow(d, row + 3, groups, counts);
  }
  for (; row < to; row++) {
    const entry = load<usize>(table + (codeAt(codes, row, last) << 2));
    if (entry == 0) return row;
    countRow(entry, row, groups, counts);
  }
  return to;
}
