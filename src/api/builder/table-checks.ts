import type { CheckDefinition } from '../../validators/definition.js';
import type { CheckDocument } from '../../validators/schema/document.js';
import { conditionText } from './expression.js';
import type { CheckOptions, Columns, Condition, ExpressionsOf, RowCheckOptions, StatBounds } from './kinds.js';
import type { TableStatistics } from './statistics.js';
import { writeCheck } from './written.js';

export type NameOf<C extends Columns> = keyof C & string;
type Options<C extends Columns> = RowCheckOptions<ExpressionsOf<C>>;

/** A schema's checks on whole rows and on the table. Each gives a new schema, and leaves this one as it is. */
export abstract class TableChecks<C extends Columns> {
  /** @internal */
  abstract withCheck(check: CheckDocument, definition?: CheckDefinition): this;

  /**
   * A condition on each row. It is an expression, so it runs inside any engine.
   *
   * @example Order.check('margin', (row) => row.price.ge(row.cost))
   */
  check(name: string, condition: Condition<ExpressionsOf<C>>, options?: Options<C>): this {
    return this.add('expr', conditionText(condition), { name, ...options });
  }

  /** No two rows have the same values in these columns. */
  unique(columns: readonly NameOf<C>[], options?: Options<C>): this {
    return this.add('unique', columns, options);
  }
  uniqueRows(options?: Options<C>): this {
    return this.add('uniqueRows', true, options);
  }

  /** @example Order.stat('rowCount', { ge: 1 }) */
  stat<S extends keyof TableStatistics>(
    statistic: S,
    options?: StatBounds & CheckOptions<ExpressionsOf<C>> & TableStatistics[S],
  ): this {
    return this.add('stat', statistic, options);
  }

  private add(name: string, argument: unknown, options: CheckOptions<never> | undefined): this {
    return this.withCheck(writeCheck(name, argument, options));
  }
}
