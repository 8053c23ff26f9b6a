import { schemaError } from '../../core/errors.js';
import { printTerm } from '../../core/expressions/print-term.js';
import { callTerm, columnTerm, toTerm, type Constant, type Path, type Term } from '../../core/expressions/term.js';
import type { TypeKind } from '../../core/values/data-type.js';
import type { ConstantOf, NumberKind, Only, OrderedKind, ScalarKind, TimeKind, UnknownColumns } from './kinds.js';

type Alike<K> = K extends NumberKind ? NumberKind : K extends TimeKind ? TimeKind : K;
type Operand<K extends TypeKind> = ExpressionLike<Alike<K>> | ConstantOf<K>;
type NumberOperand = ExpressionLike<NumberKind> | number | bigint;
type TextOperand = ExpressionLike<'string'> | string;
type Test = Expression<'boolean'>;

type Numeric<K> = Only<K, NumberKind, 'this method is for numbers'>;
type Textual<K> = Only<K, 'string', 'this method is for strings'>;
type Temporal<K> = Only<K, TimeKind, 'this method is for dates and timestamps'>;
type Ordered<K> = Only<K, OrderedKind, 'values of this type have no order'>;
type Logical<K> = Only<K, 'boolean', 'this method is for conditions'>;

interface ExpressionLike<K> {
  readonly '~kind': K;
}

/** The calls that the running function has built and not yet used. */
let unused: Set<Expression> | undefined;

function build<K extends TypeKind>(name: string, operands: readonly unknown[]): Expression<K> {
  const terms = operands.map((operand) => {
    if (operand === undefined) throw schemaError(`${name} was given undefined. Write null for a missing value.`);
    if (!(operand instanceof Expression)) return toTerm(operand as Constant);
    unused?.delete(operand as Expression);
    return operand.term;
  });
  const built = new Expression<K>(callTerm(name, terms));
  unused?.add(built);
  return built;
}

/**
 * A computation on one row that any engine can run. Its methods are the functions of `expr` in the schema file.
 *
 * @example Order.check('margin', (row) => row.price.ge(row.cost.multiply(1.1)));
 */
export class Expression<K extends TypeKind = TypeKind> {
  declare readonly '~kind': K;
  /** @internal */
  readonly term: Term;

  /** @internal */
  constructor(term: Term) {
    this.term = term;
  }

  /** @internal */
  [Symbol.toPrimitive](): never {
    throw schemaError(
      `${printTerm(this.term)} is an expression, and JavaScript's operators do not work on one. ` +
        'Write row.price.gt(5) for row.price > 5, or use .refine for a plain function.',
    );
  }

  eq(other: Operand<K>): Test {
    return build('eq', [this, other]);
  }
  ne(other: Operand<K>): Test {
    return build('ne', [this, other]);
  }
  gt(this: Ordered<K>, other: Operand<K>): Test {
    return build('gt', [this, other]);
  }
  ge(this: Ordered<K>, other: Operand<K>): Test {
    return build('ge', [this, other]);
  }
  lt(this: Ordered<K>, other: Operand<K>): Test {
    return build('lt', [this, other]);
  }
  le(this: Ordered<K>, other: Operand<K>): Test {
    return build('le', [this, other]);
  }
  between(this: Ordered<K>, low: Operand<K>, high: Operand<K>): Test {
    return build('between', [this, low, high]);
  }
  in(values: Iterable<Operand<K>>): Test {
    return build('in', [this, ...values]);
  }
  notIn(values: Iterable<Operand<K>>): Test {
    return this.in(values).not();
  }
  isNull(): Test {
    return build('isNull', [this]);
  }
  isNotNull(): Test {
    return this.isNull().not();
  }
  /** The first of the values that is not missing. */
  coalesce(...others: Operand<K>[]): Expression<K> {
    return build('coalesce', [this, ...others]);
  }
  least(this: Ordered<K>, other: Operand<K>): Expression<K> {
    return build('least', [this, other]);
  }
  greatest(this: Ordered<K>, other: Operand<K>): Expression<K> {
    return build('greatest', [this, other]);
  }

  and(this: Logical<K>, ...others: ExpressionLike<'boolean'>[]): Test {
    return build('and', [this, ...others]);
  }
  or(this: Logical<K>, ...others: ExpressionLike<'boolean'>[]): Test {
    return build('or', [this, ...others]);
  }
  not(this: Logical<K>): Test {
    return build('not', [this]);
  }

  /** A date moves by days and a timestamp by seconds. */
  add(this: Only<K, NumberKind | TimeKind, 'add is for numbers and times'>, other: NumberOperand): Expression<K> {
    return build('add', [this, other]);
  }
  /** Two dates differ by days and two timestamps by seconds. */
  subtract(
    this: Only<K, NumberKind | TimeKind, 'subtract is for numbers and times'>,
    other: NumberOperand,
  ): Expression<K>;
  subtract(this: Temporal<K>, other: Operand<TimeKind>): Expression<'decimal'>;
  subtract(other: unknown): unknown {
    return build('subtract', [this, other]);
  }
  multiply(this: Numeric<K>, other: NumberOperand): Expression<K> {
    return build('multiply', [this, other]);
  }
  /** Real division, which is unknown by zero. */
  divide(this: Numeric<K>, other: NumberOperand): Expression<'float'> {
    return build('divide', [this, other]);
  }
  mod(this: Numeric<K>, other: NumberOperand): Expression<K> {
    return build('mod', [this, other]);
  }
  power(this: Numeric<K>, exponent: NumberOperand): Expression<'float'> {
    return build('power', [this, exponent]);
  }
  round(this: Numeric<K>, places: number = 0): Expression<K> {
    return build('round', [this, places]);
  }
  negate(this: Numeric<K>): Expression<K> {
    return build('negate', [this]);
  }
  abs(this: Numeric<K>): Expression<K> {
    return build('abs', [this]);
  }
  sign(this: Numeric<K>): Expression<'int'> {
    return build('sign', [this]);
  }
  floor(this: Numeric<K>): Expression<K> {
    return build('floor', [this]);
  }
  ceil(this: Numeric<K>): Expression<K> {
    return build('ceil', [this]);
  }
  sqrt(this: Numeric<K>): Expression<'float'> {
    return build('sqrt', [this]);
  }
  exp(this: Numeric<K>): Expression<'float'> {
    return build('exp', [this]);
  }
  ln(this: Numeric<K>): Expression<'float'> {
    return build('ln', [this]);
  }
  float(this: Numeric<K>): Expression<'float'> {
    return build('float', [this]);
  }
  isFinite(this: Numeric<K>): Test {
    return build('isFinite', [this]);
  }

  length(this: Only<K, 'string' | 'list', 'length is for strings and lists'>): Expression<'int'> {
    return build('length', [this]);
  }
  lower(this: Textual<K>): Expression<'string'> {
    return build('lower', [this]);
  }
  upper(this: Textual<K>): Expression<'string'> {
    return build('upper', [this]);
  }
  trim(this: Textual<K>): Expression<'string'> {
    return build('trim', [this]);
  }
  concat(this: Textual<K>, ...others: TextOperand[]): Expression<'string'> {
    return build('concat', [this, ...others]);
  }
  replace(this: Textual<K>, from: TextOperand, to: TextOperand): Expression<'string'> {
    return build('replace', [this, from, to]);
  }
  /** Counts code points from 1, as SQL does. */
  substring(this: Textual<K>, ...range: [start: NumberOperand, count?: NumberOperand]): Expression<'string'> {
    return build('substring', [this, ...range]);
  }
  startsWith(this: Textual<K>, text: TextOperand): Test {
    return build('startsWith', [this, text]);
  }
  endsWith(this: Textual<K>, text: TextOperand): Test {
    return build('endsWith', [this, text]);
  }
  contains(this: Textual<K>, text: TextOperand): Test {
    return build('contains', [this, text]);
  }
  like(this: Textual<K>, pattern: string): Test {
    return build('like', [this, pattern]);
  }
  isJson(this: Textual<K>): Test {
    return build('isJson', [this]);
  }
  matches(this: Textual<K>, pattern: RegExp | string): Test {
    return build('matches', [
      this,
      ...(typeof pattern === 'string' ? [pattern] : [pattern.source, pattern.flags].filter(Boolean)),
    ]);
  }

  date(this: Temporal<K>): Expression<'date'> {
    return build('date', [this]);
  }
  year(this: Temporal<K>): Expression<'int'> {
    return build('year', [this]);
  }
  month(this: Temporal<K>): Expression<'int'> {
    return build('month', [this]);
  }
  day(this: Temporal<K>): Expression<'int'> {
    return build('day', [this]);
  }
  /** Monday is 1. */
  dayOfWeek(this: Temporal<K>): Expression<'int'> {
    return build('dayOfWeek', [this]);
  }
  hour(this: Temporal<K>): Expression<'int'> {
    return build('hour', [this]);
  }
  minute(this: Temporal<K>): Expression<'int'> {
    return build('minute', [this]);
  }
  second(this: Temporal<K>): Expression<'int'> {
    return build('second', [this]);
  }

  /** A struct's field. Its type is checked when the schema is built. */
  field(this: Only<K, 'struct', 'only a struct has fields'>, name: string): Expression<UnknownColumns> {
    return inside(this, name);
  }
  /** Each item of a list: the row fails if the condition is false for any. */
  items(this: Only<K, 'list', 'only a list has items'>): Expression<UnknownColumns> {
    return inside(this, null);
  }
}

function inside(parent: unknown, step: string | null): Expression {
  const { term } = parent as Expression;
  if (term.kind !== 'column') throw schemaError(`${printTerm(term)} is not a column, and has no parts.`);
  return new Expression(columnTerm(...([...term.path, step] as Path)));
}

/** `then` where the condition is true, else `otherwise`, which by default is missing. */
export function when<K extends ScalarKind>(
  condition: ExpressionLike<'boolean'>,
  then: ExpressionLike<K>,
  otherwise?: Operand<K> | null,
): Expression<K>;
export function when(
  condition: ExpressionLike<'boolean'>,
  then: number,
  otherwise?: NumberOperand | null,
): Expression<'decimal'>;
export function when(
  condition: ExpressionLike<'boolean'>,
  then: string,
  otherwise?: TextOperand | null,
): Expression<'string'>;
export function when(condition: unknown, then: unknown, otherwise: unknown = null): unknown {
  return build('when', [condition, then, otherwise]);
}

/** The instant of the validation, or its `now` option. */
export function now(): Expression<'timestamp'> {
  return build('now', []);
}

/** The column that a check is on. */
export const OWN_VALUE: Expression = new Expression(callTerm('self', []));

const ROW: unknown = new Proxy(
  {},
  { get: (_, name) => (typeof name === 'string' ? new Expression(columnTerm(name)) : undefined) },
);

/** Runs a user's function that builds a condition, and refuses the ways in which JavaScript would quietly drop a part. */
export function termOf(write: (row: never) => unknown): Term {
  const outer = unused;
  const own = (unused = new Set());
  try {
    const result = write(ROW as never);
    if (!(result instanceof Expression)) {
      throw schemaError(
        'A check must return an expression, as in (row) => row.price.gt(5). Use .refine for a plain function.',
      );
    }
    own.delete(result as Expression);
    for (const { term } of own) {
      throw schemaError(
        `${printTerm(term)} is built and never used. Join conditions with .and() and .or(), since && and || cannot.`,
      );
    }
    return result.term;
  } finally {
    unused = outer;
  }
}
