import type { TypeKind } from '../../core/values/data-type.js';
import type { CheckDocument } from '../../validators/schema/document.js';
import { conditionText } from './expression.js';
import type {
  Bounds,
  CheckOptions,
  Condition,
  ConstantOf,
  NumberKind,
  Only,
  OrderedKind,
  RowCheckOptions,
  StatBounds,
} from './kinds.js';
import type { ColumnStatistics } from './statistics.js';
import { listOf, writeCheck } from './written.js';

type Options = RowCheckOptions;
type Ordered<K> = Only<K, OrderedKind, 'values of this type have no order'>;
type Numeric<K> = Only<K, NumberKind, 'this check is for columns of numbers'>;
type Textual<K> = Only<K, 'string', 'this check is for columns of strings'>;

/** A column's checks. Each gives a new column, and leaves this one as it is. The reference of checks has their meaning. */
export abstract class ColumnChecks<K extends TypeKind> {
  /** @internal */
  abstract withCheck(check: CheckDocument): this;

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

  /** Searches, as `RegExp.test` does. Anchor the pattern to match the whole value. */
  matches(this: Textual<K>, pattern: RegExp | string, options?: Options): this {
    return add(this, 'matches', pattern, options);
  }
  notMatches(this: Textual<K>, pattern: RegExp | string, options?: Options): this {
    return add(this, 'notMatches', pattern, options);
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

  /** A condition on the row that is reported under this column. */
  check(name: string, condition: Condition, options?: Options): this {
    return add(this, 'expr', conditionText(condition), { name, ...options });
  }

  /**
   * Bounds on a statistic. With none, it is only recorded.
   *
   * @example fg.float().stat('mean', { ge: 5, le: 20 })
   */
  stat<S extends keyof ColumnStatistics>(
    statistic: S,
    options?: StatBounds & CheckOptions & ColumnStatistics[S],
  ): this {
    return add(this, 'stat', statistic, options);
  }
}

function add<T>(column: unknown, name: string, argument: unknown, options: Options | undefined): T {
  return (column as ColumnChecks<TypeKind>).withCheck(writeCheck(name, argument, options)) as T;
}
