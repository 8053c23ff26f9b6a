// The primitive operations, each with its meaning in plain JavaScript. Kernels and SQL dialects must agree with these.
import { FugatoError } from '../errors.js';
import { LargeMap } from '../large-map.js';
import { matcherFor, type Matcher } from '../patterns/matcher.js';
import { trimSpaces } from '../values/cast.js';
import { sketchSlot } from '../values/hash.js';
import * as exact from '../values/integer.js';
import { isInCalendar, MILLIS_PER_DAY } from '../values/time.js';
import { instantToWall } from '../values/timezone.js';
import { codePointCount, compareValues, tupleKey, type Value } from '../values/value.js';

type Integer = exact.Integer;
export type ValueSet = LargeMap<Value, true>;

const real = (value: number): number | null => (Number.isNaN(value) ? null : value);

function datePart(read: (date: Date) => number): (day: Integer) => number | null {
  return (day) => (isInCalendar(day) ? read(new Date(Number(day) * MILLIS_PER_DAY)) : null);
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** Each `replace` around another can multiply the length of a text. */
const MOST_GROWTH = 2_000_000;

function replace(text: string, from: string, to: string): string {
  if (from === '') return text;
  const parts = text.split(from);
  if ((parts.length - 1) * (to.length - from.length) <= MOST_GROWTH) return parts.join(to);
  const most = MOST_GROWTH.toLocaleString('en-US');
  throw new FugatoError('LIMIT_EXCEEDED', `replace would add over ${most} characters to one text.`);
}

/** Operators whose result is unknown when any argument is. They are never called with one. */
export const STRICT = {
  not: (a: boolean): boolean => !a,
  eq: (a: Value, b: Value): boolean => a === b,
  ne: (a: Value, b: Value): boolean => a !== b,
  lt: (a: Value, b: Value): boolean => compareValues(a, b) < 0,
  le: (a: Value, b: Value): boolean => compareValues(a, b) <= 0,
  gt: (a: Value, b: Value): boolean => compareValues(a, b) > 0,
  ge: (a: Value, b: Value): boolean => compareValues(a, b) >= 0,
  in: (a: Value, set: ValueSet): boolean => set.get(a) === true,

  addExact: exact.add,
  subtractExact: exact.subtract,
  multiplyExact: exact.multiply,
  modExact: (a: Integer, b: Integer): Integer | null => (b === 0 ? null : exact.remainder(a, b)),
  absExact: (a: Integer): Integer => (a < 0 ? -a : a),
  /** The divisor is a positive constant. */
  floorDivide: exact.floorDivide,
  toFloat: (a: Integer): number => Number(a),

  add: (a: number, b: number): number | null => real(a + b),
  subtract: (a: number, b: number): number | null => real(a - b),
  multiply: (a: number, b: number): number | null => real(a * b),
  divide: (a: number, b: number): number | null => (b === 0 ? null : real(a / b)),
  mod: (a: number, b: number): number | null => real(a % b),
  power: (a: number, b: number): number | null => {
    // As in C and SQL, and unlike JavaScript, 1 to an infinite power is 1.
    if (Math.abs(a) === 1 && !Number.isFinite(b)) return 1;
    return a === 0 && b < 0 ? null : real(a ** b);
  },
  sqrt: (a: number): number | null => real(Math.sqrt(a)),
  ln: (a: number): number | null => (a > 0 ? Math.log(a) : null),
  abs: Math.abs,
  exp: Math.exp,
  floor: Math.floor,
  ceil: Math.ceil,
  /** Halves go away from zero. */
  round: (a: number): number => (a < 0 ? -Math.round(-a) : Math.round(a)),

  length: codePointCount,
  lower: (a: string): string => a.toLowerCase(),
  upper: (a: string): string => a.toUpperCase(),
  trim: trimSpaces,
  concat: (a: string, b: string): string => a + b,
  /** Counts code points from 1. */
  substring: (a: string, start: Integer, count: Integer): string | null =>
    start < 1 || count < 0 ? null : [...a].slice(Number(start) - 1, Number(start) - 1 + Number(count)).join(''),
  replace,
  startsWith: (a: string, b: string): boolean => a.startsWith(b),
  endsWith: (a: string, b: string): boolean => a.endsWith(b),
  contains: (a: string, b: string): boolean => a.includes(b),
  matches: (a: string, matcher: Matcher): boolean => matcher.test(a),
  isJson,

  year: datePart((date) => date.getUTCFullYear()),
  month: datePart((date) => date.getUTCMonth() + 1),
  day: datePart((date) => date.getUTCDate()),
  wallTime: instantToWall,

  size: (list: readonly unknown[]): number => list.length,
  tuple: (...values: Value[]): Value => tupleKey(values),
  /** A HyperLogLog register and rank. Engines may hash differently. */
  sketchSlot,
} as const;

/**
 * `and` and `or` take any number of arguments; `when` takes pairs of a condition and a value, then the value otherwise.
 * `least` and `greatest` take two, and pass over one that is unknown.
 */
export type LazyOperator = 'and' | 'or' | 'isNull' | 'when' | 'coalesce' | 'least' | 'greatest';
export type Operator = keyof typeof STRICT | LazyOperator;

export function isStrict(operator: Operator): operator is keyof typeof STRICT {
  return Object.hasOwn(STRICT, operator);
}

/** Operators whose second argument is a constant that is turned into something quicker before any row is seen. */
export const PREPARE: Partial<Record<Operator, (constant: never) => unknown>> = {
  matches: matcherFor,
  in: (members: readonly Value[]): ValueSet => {
    const set: ValueSet = new LargeMap();
    for (const member of members) set.set(member, true);
    return set;
  },
};
