// Plainly written numbers, from text. It must agree with core/values/number-text.ts on all that it takes.
import { nearestDouble } from './nearest-double';
import { powerOfTen, wholePowerOfTen } from './powers';

const MINUS: u8 = 0x2d;
const PLUS: u8 = 0x2b;
const ZERO: u32 = 0x30;
/** All numbers of this many digits fit 64 bits. */
const MOST_DIGITS: i32 = 19;

/* eslint-disable no-loss-of-precision -- here these are 64-bit integers */
/** A word of eight digits from 0 to 9, the first in its lowest byte. */
function valueOf(word: u64): u32 {
  word = (word * 10 + (word >> 8)) & 0x00ff00ff00ff00ff;
  word = (word * 100 + (word >> 16)) & 0x0000ffff0000ffff;
  return <u32>(word * 10000 + (word >> 32));
}

/** Digits times a power of ten, if that is whole. It is exact wherever it is within the safe range. */
function scaled(digits: u64, exponent: i32): f64 {
  if (abs(exponent) > 18) return NaN;
  if (exponent >= 0) return <f64>digits * powerOfTen(exponent);
  const unit = wholePowerOfTen(-exponent);
  return digits % unit == 0 ? <f64>(digits / unit) : NaN;
}

/** A number with no sign, a byte at a time. */
function parseAny(at: usize, end: usize, mark: u8, scale: i32, fives: usize): f64 {
  let digits: u64 = 0;
  let significant = 0;
  let count = 0;
  let point = -1;
  for (; at < end; at++) {
    const digit = <u32>load<u8>(at) - ZERO;
    if (digit <= 9) {
      digits = digits * 10 + digit;
      significant += <i32>(significant > 0 || digit > 0);
      count++;
    } else if (load<u8>(at) == mark && point < 0) point = count;
    else break;
  }
  if (count == 0 || significant > MOST_DIGITS || count > 300) return NaN;
  let exponent = 0;
  if (at < end) {
    if ((load<u8>(at++) | 0x20) != 0x65) return NaN;
    const sign = load<u8>(at);
    if (sign == MINUS || sign == PLUS) at++;
    if (at >= end || end - at > 3) return NaN;
    for (; at < end; at++) {
      if (<u32>load<u8>(at) - ZERO > 9) return NaN;
      exponent = exponent * 10 + <i32>(<u32>load<u8>(at) - ZERO);
    }
    if (sign == MINUS) exponent = -exponent;
  }
  if (point >= 0) exponent -= count - point;
  return scale < 0 ? nearestDouble(digits, exponent, fives) : scaled(digits, exponent + scale);
}

/** The same for one to eight bytes, all at once. */
function parseShort(at: usize, length: usize, mark: u8, scale: i32, fives: usize): f64 {
  let word = (load<u64>(at) ^ 0x3030303030303030) << (64 - ((<u64>length) << 3));
  const others = ((word + 0x7676767676767676) | word) & 0x8080808080808080;
  let places = 0;
  if (others != 0) {
    const bit = ctz(others) - 7;
    if (<u8>(word >> bit) != (mark ^ <u8>ZERO) || (others & (others - 1)) != 0 || length == 1)
      return parseAny(at, at + length, mark, scale, fives);
    word = (word & (0xffffffffffffff00 << bit)) | ((word & (((<u64>1) << bit) - 1)) << 8);
    places = 7 - <i32>(bit >> 3);
  }
  const digits = <i32>inline.always(valueOf(word));
  if (scale < 0) return <f64>digits / inline.always(powerOfTen(places));
  if (<u32>(scale - places) > 18) return scaled(digits, scale - places);
  return <f64>digits * inline.always(powerOfTen(scale - places));
}

/**
 * Writes each cell's number, or NaN if it is empty. `scale` is a decimal's, 0 for an int and -1 for a float. The rows that
 * it cannot read, or whose value is out of the range, are listed in `odd`. Gives their count.
 */
export function parseNumbers(
  base: usize,
  starts: usize,
  ends: usize,
  rows: usize,
  mark: u8,
  scale: i32,
  least: f64,
  greatest: f64,
  fives: usize,
  out: usize,
  odd: usize,
): usize {
  let count: usize = 0;
  for (let row: usize = 0; row < rows; row++) {
    let at = base + load<usize>(starts + (row << 2));
    const end = base + load<usize>(ends + (row << 2));
    let value: f64 = NaN;
    if (at != end) {
      const sign = load<u8>(at);
      at += <usize>(sign == MINUS) | <usize>(sign == PLUS);
      value =
        end - at - 1 < 8
          ? inline.always(parseShort(at, end - at, mark, scale, fives))
          : parseAny(at, end, mark, scale, fives);
      // Only a float has a negative zero.
      if (sign == MINUS) value = scale < 0 ? -value : 0 - value;
      if (!(value >= least && value <= greatest)) store<usize>(odd + (count++ << 2), row);
    }
    store<f64>(out + (row << 3), value);
  }
  return count;
}
