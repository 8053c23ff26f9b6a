import type { ExprOf } from '../../core/expressions/expr.js';
import type { Operator } from '../../core/expressions/operators.js';
import type { CharRange } from '../../core/patterns/char-ranges.js';
import type { Sql } from '../code.js';

/** Thrown while compiling what a dialect cannot express with exactly the right meaning. The message says what. */
export class Unsupported extends Error {}

export type OperatorSql = (args: readonly Sql[], expr: ExprOf<'call'>, dialect: Dialect) => Sql;

/**
 * How one database's SQL differs from the standard's. Dates, timestamps and decimals are plain integers in compiled
 * SQL, so a session's time zone and rounding rules cannot matter.
 */
export interface Dialect {
  readonly name: string;
  readonly types: {
    readonly text: Sql;
    /** An integer of at least 38 digits, whose overflow is an error. */
    readonly wide: Sql;
  };
  /** A string literal. */
  text(value: string): Sql;
  byteLength(text: Sql): Sql;
  /** Operators that the standard lacks, or that mean something else here. */
  readonly operators: Partial<Record<Operator, OperatorSql>>;
  /** True just when one of the conditions is false, where there is a quicker way than to negate their AND. */
  anyFalse?(conditions: readonly Sql[]): Sql;
  /** Another way than IN, for the sets where there is a better one. */
  member?(value: Sql, members: readonly Sql[]): Sql | undefined;
  /** A null, or an error if `condition` holds, on which the engine tries a slower way. */
  doubt(condition: Sql, about: 'reading' | 'computing'): Sql;

  readonly patterns: {
    /** The very start and the very end of the text, and a boundary of ASCII words. */
    readonly anchors: Readonly<Record<'start' | 'end' | 'boundary', string>>;
    readonly mostRepeats: number;
    range(range: CharRange): string;
    search(text: Sql, pattern: string): Sql;
    fullMatch(text: Sql, pattern: string): Sql;
    /** A quicker way for text that has one of some ASCII characters at each position, where there is one. */
    fixedWidth?(text: Sql, classes: readonly (readonly CharRange[])[]): Sql | undefined;
    /** A group of the whole match, or empty text. */
    group(text: Sql, pattern: string, group: number): Sql;
  };
  readonly time: {
    daysOf(date: Sql): Sql;
    dateOf(days: Sql): Sql;
    microsOf(timestamp: Sql): Sql;
    nanosOf(timestamp: Sql): Sql;
  };
  readonly nested: {
    field(struct: Sql, position: number): Sql;
    size(list: Sql): Sql;
    contains(list: Sql, value: Sql): Sql;
    /** False if `test` is false for some `item`, and null if it is null for all. */
    every(list: Sql, item: Sql, test: Sql): Sql;
    /** One row for each of the values. */
    spread(values: readonly Sql[]): Sql;
  };
  readonly json?: {
    /** The text with no spaces, and numbers in their shortest form. */
    text(json: Sql): Sql;
    string(json: Sql): Sql;
    field(object: Sql, name: string): Sql;
    items(array: Sql): Sql;
    hasRepeatedKeys(object: Sql): Sql;
  };
  /**
   * The first rows of a group that meet a condition, where an aggregate can keep them. The first column is `rn`. `spread`
   * gives a row for each, and one for a group that has none: `columns`, its position from 1, then its own columns.
   */
  readonly firstRows?: (
    columns: readonly Sql[],
    condition: Sql,
    count: number,
  ) => { readonly aggregate: Sql; spread(columns: readonly Sql[], grouped: Sql): Sql };
  /** A sum whose rounding errors do not add up. */
  floatSum(value: Sql): Sql;
}
