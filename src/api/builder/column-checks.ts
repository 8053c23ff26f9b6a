import type { TypeKind } from '../../core/values/data-type.js';
import type { CheckDefinition } from '../../validators/definition.js';
import type { CheckDocument } from '../../validators/schema/document.js';
import type { OwnCheck } from './define-check.js';
import { OWN_VALUE, type Expression } from './expression.js';
import type {
  Bounds,
  CheckOptions,
  ColumnLike,
  Condition,
  ConstantOf,
  NumberKind,
  Only,
  OrderedKind,
  RowCheckOptions,
  ScalarKind,
  SetBounds,
  TimeKind,
  UnknownColumns,
} from './kinds.js';
import type { ColumnStatistics, StatOptions } from './statistics.js';
import { add, addAlternatives, addCondition, addFunction, addWithOptions, conditionText, listOf } from './written.js';

type Options = RowCheckOptions;
type Pattern = RegExp | string;
type Ordered<K> = Only<K, OrderedKind, 'values of this type have no order'>;
type Numeric<K> = Only<K, NumberKind, 'this check is for columns of numbers'>;
type Textual<K> = Only<K, 'string', 'this check is for columns of strings'>;
type Temporal<K> = Only<K, TimeKind, 'this check is for columns of dates and timestamps'>;
type Listed<K> = Only<K, 'list', 'this check is for columns of lists'>;
type Scalar<K> = Only<K, ScalarKind, 'this check is not for lists and structs'>;
type OrderOptions = Options & { readonly strict?: boolean; readonly orderBy?: string | readonly string[] };
type Item = string | number | bigint | boolean | Date;

/** A column's checks. Each gives a new column, and leaves this one as it is. The reference of checks has their meaning. */
export abstract class ColumnChecks<K extends TypeKind, T> {
  /** @internal */
  abstract withCheck(check: CheckDocument, custom?: readonly CheckDefinition[]): this;

  eq(value: ConstantOf<K>, options?: Options): this {
    return add(this, 'eq', value, options);
  }
  ne(value: ConstantOf<K>, options?: Options): this {
    return add(this, 'ne', value, options);
  }
  gt(this: Ordered<K>, bound: ConstantOf<K>, options?: Options): this {
    return add(this, 'gt', bound, options);
  }
  ge(this: Ordered<K>, bound: ConstantOf<K>, options?: Options): this {
    return add(this, 'ge', bound, options);
  }
  lt(this: Ordered<K>, bound: ConstantOf<K>, options?: Options): this {
    return add(this, 'lt', bound, options);
  }
  le(this: Ordered<K>, bound: ConstantOf<K>, options?: Options): this {
    return add(this, 'le', bound, options);
  }
  /** Both ends are included. */
  between(this: Ordered<K>, low: ConstantOf<K>, high: ConstantOf<K>, options?: Options): this {
    return add(this, 'between', [low, high], options);
  }
  in(values: Iterable<ConstantOf<K>>, options?: Options): this {
    return add(this, 'in', listOf(values), options);
  }
  notIn(values: Iterable<ConstantOf<K>>, options?: Options): this {
    return add(this, 'notIn', listOf(values), options);
  }
  finite(this: Numeric<K>, options?: Options): this {
    return add(this, 'finite', true, options);
  }
  multipleOf(this: Numeric<K>, step: number | bigint | string, options?: Options): this {
    return add(this, 'multipleOf', step, options);
  }
  /** At most so many standard deviations from the mean, or with `lt` less than that. */
  zScore(
    this: Numeric<K>,
    most: number | { readonly lt: number; readonly oneSided?: boolean },
    options?: Options,
  ): this {
    return add(this, 'zScore', most, options);
  }
  /** At most so many interquartile ranges outside the quartiles. */
  withinIqr(this: Numeric<K>, times: number, options?: Options): this {
    return add(this, 'withinIqr', times, options);
  }

  isNull(options?: Options): this {
    return add(this, 'isNull', true, options);
  }
  requiredIf(condition: Condition, options?: Options): this {
    return add(this, 'requiredIf', conditionText(condition), options);
  }
  /** Where this column has a value, so have the others. */
  requires(columns: string | readonly string[], options?: Options): this {
    return add(this, 'requires', columns, options);
  }
  /** Where this column has a value, the others have none. */
  excludes(columns: string | readonly string[], options?: Options): this {
    return add(this, 'excludes', columns, options);
  }

  /** Searches, as `RegExp.test` does. Anchor the pattern to match the whole value. */
  matches(this: Textual<K>, pattern: Pattern, options?: Options): this {
    return add(this, 'matches', pattern, options);
  }
  matchesAny(this: Textual<K>, patterns: readonly Pattern[], options?: Options): this {
    return add(this, 'matchesAny', patterns, options);
  }
  matchesAll(this: Textual<K>, patterns: readonly Pattern[], options?: Options): this {
    return add(this, 'matchesAll', patterns, options);
  }
  notMatches(this: Textual<K>, patterns: Pattern | readonly Pattern[], options?: Options): this {
    return add(this, 'notMatches', patterns, options);
  }
  /** As in SQL: `%` is any text, and `_` one character. */
  like(this: Textual<K>, pattern: string, options?: Options): this {
    return add(this, 'like', pattern, options);
  }
  likeAny(this: Textual<K>, patterns: readonly string[], options?: Options): this {
    return add(this, 'likeAny', patterns, options);
  }
  likeAll(this: Textual<K>, patterns: readonly string[], options?: Options): this {
    return add(this, 'likeAll', patterns, options);
  }
  notLike(this: Textual<K>, patterns: string | readonly string[], options?: Options): this {
    return add(this, 'notLike', patterns, options);
  }
  startsWith(this: Textual<K>, text: string, options?: Options): this {
    return add(this, 'startsWith', text, options);
  }
  endsWith(this: Textual<K>, text: string, options?: Options): this {
    return add(this, 'endsWith', text, options);
  }
  contains(this: Textual<K>, text: string, options?: Options): this {
    return add(this, 'contains', text, options);
  }
  /** Code points of a string, or items of a list. */
  length(
    this: Only<K, 'string' | 'list', 'length is for strings and lists'>,
    bounds: number | Bounds,
    options?: Options,
  ): this {
    return add(this, 'length', bounds, options);
  }
  email(this: Textual<K>, options?: Options): this {
    return add(this, 'email', true, options);
  }
  url(this: Textual<K>, options?: Options): this {
    return add(this, 'url', true, options);
  }
  uuid(this: Textual<K>, options?: Options): this {
    return add(this, 'uuid', true, options);
  }
  creditCard(this: Textual<K>, options?: Options): this {
    return add(this, 'creditCard', true, options);
  }
  ssn(this: Textual<K>, options?: Options): this {
    return add(this, 'ssn', true, options);
  }
  ip(this: Textual<K>, { version, ...options }: Options & { readonly version?: 4 | 6 } = {}): this {
    return add(this, 'ip', version ?? true, options);
  }
  /** In strftime's notation, such as `%d/%m/%Y`. */
  dateFormat(this: Textual<K>, formats: string | readonly string[], options?: Options): this {
    return add(this, 'dateFormat', formats, options);
  }
  parsesAs(this: Textual<K>, type: 'int' | 'float' | 'boolean' | 'date', options?: Options): this {
    return add(this, 'parsesAs', type, options);
  }
  json(this: Textual<K>, options?: Options): this {
    return add(this, 'json', true, options);
  }
  jsonSchema(
    this: Only<K, 'string' | 'any' | 'list', 'jsonSchema is for strings, lists and any'>,
    schema: object,
    options?: Options,
  ): this {
    return add(this, 'jsonSchema', schema, options);
  }

  notFuture(this: Temporal<K>, options?: Options): this {
    return add(this, 'notFuture', true, options);
  }
  /** Each value is at most this old, as in `30d`. */
  maxAge(this: Temporal<K>, duration: string, options?: Options): this {
    return add(this, 'maxAge', duration, options);
  }
  /** The newest value is at most this old, as in `10m`. */
  fresh(this: Temporal<K>, duration: string, options?: CheckOptions): this {
    return add(this, 'fresh', duration, options);
  }

  includes(this: Listed<K>, items: Item | readonly Item[], options?: Options): this {
    return add(this, 'includes', items, options);
  }
  uniqueItems(this: Listed<K>, options?: Options): this {
    return add(this, 'uniqueItems', true, options);
  }

  increasing(this: Ordered<K>, options?: OrderOptions): this {
    return addWithOptions(this, 'increasing', ['strict', 'orderBy'], options);
  }
  decreasing(this: Ordered<K>, options?: OrderOptions): this {
    return addWithOptions(this, 'decreasing', ['strict', 'orderBy'], options);
  }
  distinctValues(this: Scalar<K>, bounds: SetBounds<ConstantOf<K>>, options?: CheckOptions): this {
    return add(this, 'distinctValues', bounds, options);
  }
  histogram(
    this: Scalar<K>,
    options?: CheckOptions & {
      readonly bins?: readonly ConstantOf<K>[];
      readonly shares?: Readonly<Record<string, Bounds>> | readonly (Bounds | null)[];
    },
  ): this {
    return addWithOptions(this, 'histogram', ['bins', 'shares'], options);
  }
  /** Each value is found in the frame of this name, in the column `references`, by default of this column's name. */
  foreignKey(
    this: Scalar<K>,
    frame: string,
    { references, ...options }: Options & { readonly references?: string } = {},
  ): this {
    return add(this, 'foreignKey', { frame, references }, options);
  }

  /** @example fg.int().anyOf([fg.int().lt(0), fg.int().between(10, 20)]) */
  anyOf(alternatives: readonly ColumnLike<K>[], options?: Options): this {
    return addAlternatives(this, 'anyOf', alternatives, options);
  }
  allOf(alternatives: readonly ColumnLike<K>[], options?: Options): this {
    return addAlternatives(this, 'allOf', alternatives, options);
  }
  oneOf(alternatives: readonly ColumnLike<K>[], options?: Options): this {
    return addAlternatives(this, 'oneOf', alternatives, options);
  }
  noneOf(alternatives: readonly ColumnLike<K>[], options?: Options): this {
    return addAlternatives(this, 'noneOf', alternatives, options);
  }

  /**
   * A check from `defineCheck`, or a condition on the value and its row. As text, the value is `self()`.
   *
   * @example fg.int().check('even', (value) => value.mod(2).eq(0))
   */
  check(own: OwnCheck<K>, options?: Options): this;
  check(
    name: string,
    condition: string | ((value: Expression<K>, row: UnknownColumns) => Expression<'boolean'>),
    options?: Options,
  ): this;
  check(...args: unknown[]): this {
    return addCondition(
      this,
      args.map((arg) =>
        typeof arg === 'function'
          ? (row: unknown): unknown => (arg as (...args: unknown[]) => unknown)(OWN_VALUE, row)
          : arg,
      ),
    );
  }

  /**
   * A plain function of each value that is present. It runs in the calling thread, whatever the engine.
   *
   * @example fg.string().refine('luhn', isLuhn)
   */
  refine(test: (value: NonNullable<T>) => boolean, options?: Options): this;
  refine(name: string, test: (value: NonNullable<T>) => boolean, options?: Options): this;
  refine(...args: unknown[]): this {
    return addFunction(this, 'refine', args);
  }

  /**
   * Asks about the distinct values, a batch at a time. The answer has a boolean for each, or is a Set of the valid ones.
   *
   * @example fg.string().lookup('knownSku', async (skus) => new Set(await catalog.existing(skus)))
   */
  lookup(ask: Ask<T>, options?: Options): this;
  lookup(name: string, ask: Ask<T>, options?: Options): this;
  lookup(...args: unknown[]): this {
    return addFunction(this, 'lookup', args);
  }

  /**
   * Bounds on a statistic. With none, it is only recorded.
   *
   * @example fg.float().stat('mean', { ge: 5, le: 20 })
   */
  stat<S extends keyof ColumnStatistics>(
    statistic: S,
    options?: StatOptions<ColumnStatistics[S], UnknownColumns>,
  ): this {
    return add(this, 'stat', statistic, options);
  }
}

type Answer<T> = readonly boolean[] | ReadonlySet<T>;
type Ask<T> = (values: NonNullable<T>[]) => Answer<T> | Promise<Answer<T>>;
