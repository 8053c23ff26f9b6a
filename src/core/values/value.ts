export type Json = null | boolean | number | string | readonly Json[] | { readonly [key: string]: Json };

/**
 * A scalar as checks see it; null is missing. Ints, decimals (unscaled), dates and timestamps are all an `Integer`,
 * and a value of type `any` is its JSON text.
 */
export type Value = null | boolean | number | bigint | string;

/** A value of the wrong type, as it was given. */
export interface Mistyped {
  readonly given: Json;
}

/** What a cast yields. A list is its items' cells; a struct is its fields' cells, then its unknown fields' names. */
export type Cell = Value | Mistyped | readonly Cell[];

export function isMistyped(cell: Cell): cell is Mistyped {
  return typeof cell === 'object' && cell !== null && !Array.isArray(cell);
}

/** By code point. JavaScript's own `<` goes by UTF-16 unit, which puts an emoji before U+FF5E. */
export function compareStrings(a: string, b: string): number {
  const length = Math.min(a.length, b.length);
  for (let i = 0; i < length; i++) {
    if (a.charCodeAt(i) !== b.charCodeAt(i)) return a.codePointAt(i)! - b.codePointAt(i)!;
  }
  return a.length - b.length;
}

/** Orders two values of one type, the missing one last. */
export function compareValues(a: Value, b: Value): number {
  if (a === b) return 0;
  if (a === null || b === null) return a === null ? 1 : -1;
  if (typeof a === 'string') return compareStrings(a, b as string);
  return a < b ? -1 : 1;
}

export function compareTuples(a: readonly Value[], b: readonly Value[]): number {
  for (let i = 0; i < a.length; i++) {
    const order = compareValues(a[i]!, b[i]!);
    if (order !== 0) return order;
  }
  return 0;
}

/** A Map key that is equal just when two tuples of the same types are. */
export function tupleKey(values: readonly Value[]): Value {
  if (values.length === 1) return values[0]!;
  let key = '';
  for (const value of values) key += typeof value === 'string' ? `${value.length}:${value}` : `=${String(value)};`;
  return key;
}

export function codePointCount(text: string): number {
  let count = 0;
  for (let i = 0; i < text.length; i += text.codePointAt(i)! > 0xffff ? 2 : 1) count++;
  return count;
}
