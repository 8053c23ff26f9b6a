// Comparisons of a block's numbers, sixteen rows at a time. An operand with a step of 0 is a constant, written out 16 times.
import { BLOCK_ROWS } from './masks';

const LESS: i32 = 0;
const AT_MOST: i32 = 1;

// A test is a type argument, so that each gets a loop of its own. The optimiser joins loops that differ only in a value.
class Less {}
class AtMost {}
class Equal {}

/** One bit from each lane of four vectors whose lanes are all ones or all zeros. */
function packBits(a: v128, b: v128, c: v128, d: v128): i32 {
  return i8x16.bitmask(i8x16.narrow_i16x8_s(i16x8.narrow_i32x4_s(a, b), i16x8.narrow_i32x4_s(c, d)));
}

function holds<T, Test>(a: v128, b: v128): v128 {
  if (idof<Test>() == idof<Less>()) return v128.lt<T>(a, b);
  return idof<Test>() == idof<AtMost>() ? v128.le<T>(a, b) : v128.eq<T>(a, b);
}

/** The verdicts on four rows, one in each 32-bit lane. */
function four<T, Test>(a: usize, b: usize): v128 {
  const first = holds<T, Test>(v128.load(a), v128.load(b));
  if (sizeof<T>() == 4) return first;
  return v128.shuffle<i32>(first, holds<T, Test>(v128.load(a, 16), v128.load(b, 16)), 0, 2, 4, 6);
}

function compare<T, Test>(a: usize, aStep: usize, b: usize, bStep: usize, out: usize): void {
  const bytes = 4 * sizeof<T>();
  const aStride = aStep * 4 * bytes;
  const bStride = bStep * 4 * bytes;
  for (const end = out + <usize>(BLOCK_ROWS / 8); out < end; out += 2, a += aStride, b += bStride) {
    const first = inline.always(four<T, Test>(a, b));
    const second = inline.always(four<T, Test>(a + bytes, b + bytes));
    const third = inline.always(four<T, Test>(a + 2 * bytes, b + 2 * bytes));
    const fourth = inline.always(four<T, Test>(a + 3 * bytes, b + 3 * bytes));
    store<u16>(out, packBits(first, second, third, fourth));
  }
}

function compareBy<T>(test: i32, a: usize, aStep: usize, b: usize, bStep: usize, out: usize): void {
  if (test == LESS) compare<T, Less>(a, aStep, b, bStep, out);
  else if (test == AT_MOST) compare<T, AtMost>(a, aStep, b, bStep, out);
  else compare<T, Equal>(a, aStep, b, bStep, out);
}

export function compareInts(test: i32, a: usize, aStep: usize, b: usize, bStep: usize, out: usize): void {
  compareBy<i32>(test, a, aStep, b, bStep, out);
}

export function compareFloats(test: i32, a: usize, aStep: usize, b: usize, bStep: usize, out: usize): void {
  compareBy<f64>(test, a, aStep, b, bStep, out);
}

function inside<T>(values: v128, low: v128, high: v128): v128 {
  return v128.and(v128.le<T>(low, values), v128.le<T>(values, high));
}

function fourInside<T>(values: usize, low: v128, high: v128): v128 {
  const first = inside<T>(v128.load(values), low, high);
  if (sizeof<T>() == 4) return first;
  return v128.shuffle<i32>(first, inside<T>(v128.load(values, 16), low, high), 0, 2, 4, 6);
}

/** The rows whose value lies between two constants, or equals one of them. */
function within<T>(values: usize, low: v128, high: v128, out: usize): void {
  const bytes = 4 * sizeof<T>();
  for (const end = out + <usize>(BLOCK_ROWS / 8); out < end; out += 2, values += 4 * bytes) {
    const first = inline.always(fourInside<T>(values, low, high));
    const second = inline.always(fourInside<T>(values + bytes, low, high));
    const third = inline.always(fourInside<T>(values + 2 * bytes, low, high));
    const fourth = inline.always(fourInside<T>(values + 3 * bytes, low, high));
    store<u16>(out, packBits(first, second, third, fourth));
  }
}

export function withinInts(values: usize, low: usize, high: usize, out: usize): void {
  within<i32>(values, v128.load(low), v128.load(high), out);
}

export function withinFloats(values: usize, low: usize, high: usize, out: usize): void {
  within<f64>(values, v128.load(low), v128.load(high), out);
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
