import type { CheckDefinition } from '../../validators/definition.js';
import type { CheckDocument } from '../../validators/schema/document.js';
import type { OwnCheck } from './define-check.js';
import type {
  Bounds,
  CheckOptions,
  Columns,
  Condition,
  ExpressionsOf,
  RowCheckOptions,
  RowOf,
  SetBounds,
} from './kinds.js';
import type { StatOptions, TableStatistics } from './statistics.js';
import { add, addAlternatives, addCondition, addFunction } from './written.js';

export type NameOf<C extends Columns> = keyof C & string;
type Names<C extends Columns> = readonly NameOf<C>[];
type Options<C extends Columns> = RowCheckOptions<ExpressionsOf<C>>;
type Conditions<C extends Columns> = readonly Condition<ExpressionsOf<C>>[];
type HeaderOptions = Omit<CheckOptions, 'where'>;
type Constant = string | number | bigint | boolean | Date;

/** A schema's checks on whole rows and on the table. Each gives a new schema, and leaves this one as it is. */
export abstract class TableChecks<C extends Columns> {
  /** @internal */
  abstract withCheck(check: CheckDocument, custom?: readonly CheckDefinition[]): this;

  /**
   * A condition on each row, or a check from `defineCheck`. It is an expression, so it runs inside any engine.
   *
   * @example Order.check('margin', (row) => row.price.ge(row.cost))
   */
  check(own: OwnCheck<'table'>, options?: Options<C>): this;
  check(name: string, condition: Condition<ExpressionsOf<C>>, options?: Options<C>): this;
  check(...args: unknown[]): this {
    return addCondition(this, args);
  }

  /**
   * A plain function of each row that has its declared types. It runs in the calling thread, whatever the engine.
   *
   * @example Order.refine('deliverable', (row) => zones.covers(row.state, row.zip))
   */
  refine(test: (row: RowOf<C>) => boolean, options?: Options<C>): this;
  refine(name: string, test: (row: RowOf<C>) => boolean, options?: Options<C>): this;
  refine(...args: unknown[]): this {
    return addFunction(this, 'refine', args);
  }

  /** No two rows have the same values in these columns. */
  unique(columns: Names<C>, options?: Options<C>): this {
    return add(this, 'unique', columns, options);
  }
  uniqueRows(options?: Options<C>): this {
    return add(this, 'uniqueRows', true, options);
  }
  /** Each combination of the columns is found in the frame of this name, in the columns `references`, by default of the same names. */
  foreignKey(
    columns: Names<C>,
    frame: string,
    { references, ...options }: Options<C> & { readonly references?: readonly string[] } = {},
  ): this {
    return add(this, 'foreignKey', { frame, columns, references }, options);
  }

  equal(columns: Names<C>, options?: Options<C>): this {
    return add(this, 'equal', columns, options);
  }
  /** Each column is at most the next. */
  ordered(columns: Names<C>, { strict, ...options }: Options<C> & { readonly strict?: boolean } = {}): this {
    return add(this, 'ordered', strict === undefined ? columns : { columns, strict }, options);
  }
  distinctInRow(columns: Names<C>, options?: Options<C>): this {
    return add(this, 'distinctInRow', columns, options);
  }
  combinationIn(columns: Names<C>, values: readonly (readonly Constant[])[], options?: Options<C>): this {
    return add(this, 'combinationIn', { columns, values }, options);
  }
  rowSum(columns: Names<C>, bounds: Bounds<number | bigint | string>, options?: Options<C>): this {
    return add(this, 'rowSum', { columns, ...bounds }, options);
  }
  anyNotNull(columns: Names<C>, options?: Options<C>): this {
    return add(this, 'anyNotNull', columns, options);
  }

  anyOf(conditions: Conditions<C>, options?: Options<C>): this {
    return addAlternatives(this, 'anyOf', conditions, options);
  }
  allOf(conditions: Conditions<C>, options?: Options<C>): this {
    return addAlternatives(this, 'allOf', conditions, options);
  }
  oneOf(conditions: Conditions<C>, options?: Options<C>): this {
    return addAlternatives(this, 'oneOf', conditions, options);
  }
  noneOf(conditions: Conditions<C>, options?: Options<C>): this {
    return addAlternatives(this, 'noneOf', conditions, options);
  }

  columnCount(bounds: number | Bounds, options?: HeaderOptions): this {
    return add(this, 'columnCount', bounds, options);
  }
  columnSet(bounds: SetBounds<string>, options?: HeaderOptions): this {
    return add(this, 'columnSet', bounds, options);
  }
  /** The columns are just these, in this order. With none given, the declared ones stand in their order. */
  columnOrder(columns: readonly string[] | true = true, options?: HeaderOptions): this {
    return add(this, 'columnOrder', columns, options);
  }

  /** @example Order.stat('rowCount', { ge: 1 }).stat('correlation', { columns: ['price', 'cost'], ge: 0.5 }) */
  stat<S extends keyof TableStatistics>(
    statistic: S,
    options?: StatOptions<TableStatistics<NameOf<C>>[S], ExpressionsOf<C>>,
  ): this {
    return add(this, 'stat', statistic, options);
  }
}
