// Reads the usual spellings of numbers and times straight from UTF-8. Each parser gives NaN for anything else.
import { scaleOf, type DataType } from '../core/values/data-type.js';
import { dayOf, MICROS_PER_DAY, MICROS_PER_SECOND } from '../core/values/time.js';
import { isMistyped, type Cell, type Json } from '../core/values/value.js';
import { isValid, type TypedVector, type VectorOf } from '../core/vector.js';
import { safeRange } from './cast-numbers.js';

type Parser = (bytes: Uint8Array, start: number, end: number) => number;

const [ZERO, MINUS, COLON, SPACE, T, Z, DOT] = [...'0-: TZ.'].map((char) => char.charCodeAt(0)) as [
  number,
  ...number[],
];
/** With this many digits or fewer, the digits and their power of ten are exact doubles, and so is a quotient's rounding. */
const MOST_DIGITS = 15;
const POWERS = Float64Array.from({ length: MOST_DIGITS + 1 }, (_, i) => Number(`1e${i}`));

/** `scale` is a decimal's, 0 for an int, and -1 for a float. */
function parseNumber(bytes: Uint8Array, start: number, end: number, mark: number, scale: number): number {
  const negative = bytes[start] === MINUS;
  let digits = 0;
  let count = 0;
  let point = -1;
  for (let i = negative ? start + 1 : start; i < end; i++) {
    const digit = bytes[i]! - ZERO;
    if (digit >= 0 && digit <= 9) {
      digits = digits * 10 + digit;
      count++;
    } else if (bytes[i] === mark && point < 0) point = count;
    else return NaN;
  }
  if (count === 0 || count > MOST_DIGITS) return NaN;
  const places = point < 0 ? 0 : count - point;
  if (scale < 0) return (negative ? -digits : digits) / POWERS[places]!;
  if (places > scale || count + scale - places > MOST_DIGITS) return NaN;
  return (negative ? 0 - digits : digits) * POWERS[scale - places]!;
}

function twoDigits(bytes: Uint8Array, at: number): number {
  const [tens, ones] = [bytes[at]! - ZERO, bytes[at + 1]! - ZERO];
  return tens >= 0 && tens <= 9 && ones >= 0 && ones <= 9 ? tens * 10 + ones : NaN;
}

function parseDay(bytes: Uint8Array, at: number): number {
  if (bytes[at + 4] !== MINUS || bytes[at + 7] !== MINUS) return NaN;
  return (
    dayOf(twoDigits(bytes, at) * 100 + twoDigits(bytes, at + 2), twoDigits(bytes, at + 5), twoDigits(bytes, at + 8)) ??
    NaN
  );
}

function parseInstant(bytes: Uint8Array, at: number, end: number): number {
  const length = (bytes[end - 1] === Z ? end - 1 : end) - at;
  if (length < 19 || length === 20 || length > 26 || bytes[at + 13] !== COLON || bytes[at + 16] !== COLON) return NaN;
  if ((bytes[at + 10] !== T && bytes[at + 10] !== SPACE) || (length > 19 && bytes[at + 19] !== DOT)) return NaN;
  const [hour, minute, second] = [twoDigits(bytes, at + 11), twoDigits(bytes, at + 14), twoDigits(bytes, at + 17)];
  if (!(hour < 24 && minute < 60 && second < 60)) return NaN;
  let micros = 0;
  for (let i = 20; i < 26; i++) {
    const digit = i < length ? bytes[at + i]! - ZERO : 0;
    micros = digit >= 0 && digit <= 9 ? micros * 10 + digit : NaN;
  }
  return parseDay(bytes, at) * MICROS_PER_DAY + ((hour * 3600 + minute * 60 + second) * MICROS_PER_SECOND + micros);
}

function parserFor(type: DataType, decimalMark: string): Parser | undefined {
  const mark = decimalMark.charCodeAt(0);
  const scale = type.kind === 'float' ? -1 : scaleOf(type);
  if (['int', 'float', 'decimal'].includes(type.kind))
    return (bytes, start, end) => parseNumber(bytes, start, end, mark, scale);
  if (type.kind === 'date') return (bytes, start, end) => (end - start === 10 ? parseDay(bytes, start) : NaN);
  return type.kind === 'timestamp' && type.timezone === undefined ? parseInstant : undefined;
}

/** `general` casts the cell at an index the slow way. Gives undefined if some value is too large for a double. */
export function castBytes(
  vector: VectorOf<'utf8'>,
  type: DataType,
  length: number,
  general: (index: number) => Cell,
): TypedVector | undefined {
  const { bytes, starts, ends, validity, spelling } = vector;
  const parse = parserFor(type, spelling?.decimalMark ?? '.');
  if (parse === undefined) return undefined;
  const [least, greatest] = safeRange(type);
  const values = new Float64Array(length);
  const mistyped = new Map<number, Json>();
  for (let i = 0; i < length; i++) {
    const start = starts[i]!;
    const end = ends[i]!;
    const missing = (start === end && spelling !== undefined) || !isValid(validity, i);
    values[i] = missing ? NaN : parse(bytes, start, end);
    if (missing || (values[i]! >= least && values[i]! <= greatest)) continue;
    const cell = general(i);
    if (typeof cell === 'bigint') return undefined;
    values[i] = typeof cell === 'number' ? cell : NaN;
    if (isMistyped(cell)) mistyped.set(i, cell.given);
  }
  return { form: 'numbers', values, mistyped: mistyped.size > 0 ? mistyped : undefined };
}
