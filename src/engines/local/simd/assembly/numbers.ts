// Comparisons of a block's numbers, sixteen rows at a time. An operand with a step of 0 is a constant, written out 16 times.
import { BLOCK_ROWS } from './masks';

const LESS: i32 = 0;
const AT_MOST: i32 = 1;
const EQUAL: i32 = 2;

/** One bit from each lane of four vectors whose lanes are all ones or all zeros. */
function packBits(a: v128, b: v128, c: v128, d: v128): i32 {
  return i8x16.bitmask(i8x16.narrow_i16x8_s(i16x8.narrow_i32x4_s(a, b), i16x8.narrow_i32x4_s(c, d)));
}

function holds<T>(test: i32, a: v128, b: v128): v128 {
  return test == LESS ? v128.lt<T>(a, b) : test == AT_MOST ? v128.le<T>(a, b) : v128.eq<T>(a, b);
}

/** The verdicts on four rows, one in each 32-bit lane. */
function four<T>(test: i32, a: usize, b: usize, nth: usize): v128 {
  const at = nth * 4 * sizeof<T>();
  const first = holds<T>(test, v128.load(a + at), v128.load(b + at));
  if (sizeof<T>() == 4) return first;
  return v128.shuffle<i32>(first, holds<T>(test, v128.load(a + at, 16), v128.load(b + at, 16)), 0, 2, 4, 6);
}

function compare<T>(test: i32, a: usize, aStep: usize, b: usize, bStep: usize, out: usize): void {
  for (const end = out + <usize>(BLOCK_ROWS / 8); out < end; out += 2) {
    store<u16>(
      out,
      packBits(four<T>(test, a, b, 0), four<T>(test, a, b, 1), four<T>(test, a, b, 2), four<T>(test, a, b, 3)),
    );
    a += aStep * 16 * sizeof<T>();
    b += bStep * 16 * sizeof<T>();
  }
}

// Each test gets a loop of its own, with no branch in it.
function compareBy<T>(test: i32, a: usize, aStep: usize, b: usize, bStep: usize, out: usize): void {
  if (test == LESS) inline.always(compare<T>(LESS, a, aStep, b, bStep, out));
  else if (test == AT_MOST) inline.always(compare<T>(AT_MOST, a, aStep, b, bStep, out));
  else inline.always(compare<T>(EQUAL, a, aStep, b, bStep, out));
}

export function compareInts(test: i32, a: usize, aStep: usize, b: usize, bStep: usize, out: usize): void {
  compareBy<i32>(test, a, aStep, b, bStep, out);
}

export function compareFloats(test: i32, a: usize, aStep: usize, b: usize, bStep: usize, out: usize): void {
  compareBy<f64>(test, a, aStep, b, bStep, out);
}

export function intsToFloats(ints: usize, out: usize): void {
  for (let at: usize = 0; at < <usize>(BLOCK_ROWS * 4); at += 8) {
    v128.store(out + 2 * at, f64x2.convert_low_i32x4_s(v128.load64_zero(ints + at)));
  }
}

/** Widens integers of one or two bytes to four. */
export function widen(small: usize, width: i32, signed: bool, out: usize): void {
  for (const end = out + <usize>(BLOCK_ROWS * 4); out < end; out += 32, small += <usize>(8 * width)) {
    const shorts = width == 2 ? v128.load(small) : signed ? v128.load8x8_s(small) : v128.load8x8_u(small);
    v128.store(out, signed ? i32x4.extend_low_i16x8_s(shorts) : i32x4.extend_low_i16x8_u(shorts));
    v128.store(out, signed ? i32x4.extend_high_i16x8_s(shorts) : i32x4.extend_high_i16x8_u(shorts), 16);
  }
}

/** Each double that is a 32-bit integer as that integer, and any other as -1. */
export function floatsToCodes(floats: usize, out: usize): void {
  for (let at: usize = 0; at < <usize>(BLOCK_ROWS * 4); at += 8) {
    const values = v128.load(floats + 2 * at);
    const ints = i32x4.trunc_sat_f64x2_s_zero(values);
    const inexact = f64x2.ne(f64x2.convert_low_i32x4_s(ints), values);
    v128.store64_lane(out + at, v128.or(ints, v128.shuffle<i32>(inexact, inexact, 0, 2, 0, 2)), 0);
  }
}

/** False if the block surely has no NaN, which it finds sooner than a comparison could say where one is. */
export function mayHaveNaN(floats: usize): bool {
  let a = f64x2.splat(0);
  let b = a;
  for (const end = floats + <usize>(BLOCK_ROWS * 8); floats < end; floats += 128) {
    a = f64x2.add(
      a,
      f64x2.add(
        f64x2.add(v128.load(floats), v128.load(floats, 16)),
        f64x2.add(v128.load(floats, 32), v128.load(floats, 48)),
      ),
    );
    b = f64x2.add(
      b,
      f64x2.add(
        f64x2.add(v128.load(floats, 64), v128.load(floats, 80)),
        f64x2.add(v128.load(floats, 96), v128.load(floats, 112)),
      ),
    );
  }
  return v128.any_true(v128.or(f64x2.ne(a, a), f64x2.ne(b, b)));
}
