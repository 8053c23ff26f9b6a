import { schemaError } from '../core/errors.js';
import { ValidationError, type Report } from '../core/report.js';
import type { ReadOptions } from '../core/read-options.js';
import type { ArrowData } from '../sources/arrow/shapes.js';
import type { Data, MemoryData } from '../sources/open.js';
import type { CheckDefinition } from '../validators/definition.js';
import type { CheckDocument, SchemaDocument } from '../validators/schema/document.js';
import { writePartitions, type Cases, type PartitionOptions, type SchemaLike } from './builder/cases.js';
import { writeColumns } from './builder/column.js';
import type { Columns, RowOf } from './builder/kinds.js';
import { TableChecks, type NameOf } from './builder/table-checks.js';
import { Compiled } from './compiled.js';
import { explainValidation } from './explain.js';
import { parseOptions, validateOptions, type ValidateOptions } from './options.js';
import { Validation, type Wants } from './validation.js';

export interface SchemaOptions {
  readonly name?: string;
  readonly description?: string;
  /** What becomes of columns that the schema does not declare. By default they are allowed. */
  readonly unknownColumns?: 'allow' | 'reject' | 'drop';
  readonly read?: ReadOptions;
}

/** The type of a valid row. */
export type Infer<S extends SchemaLike> = S['~row'];

/** Columns and their checks. A schema never changes: each method that adds to it gives a new one. */
export class Schema<C extends Columns = Columns> extends TableChecks<C> implements SchemaLike<RowOf<C>> {
  declare readonly '~row': RowOf<C>;
  readonly #compiled: Compiled;

  /** @internal */
  constructor(written: unknown, custom: Iterable<CheckDefinition>) {
    super();
    this.#compiled = new Compiled(written, custom);
    Object.freeze(this);
  }

  get name(): string | undefined {
    return this.document.name;
  }

  /** @internal */
  get document(): SchemaDocument {
    return this.#compiled.document;
  }

  /** @internal */
  get custom(): ReadonlyMap<string, CheckDefinition> {
    return this.#compiled.custom;
  }

  /** @internal */
  withCheck(check: CheckDocument, definition?: CheckDefinition): this {
    return this.with({ checks: [...(this.document.checks ?? []), check] }, definition ? [definition] : []);
  }

  /**
   * Gives each value of a key its own rules, its own results and its own verdict.
   *
   * @example
   * Order.partitionBy('state', {
   *   FL: { price: fg.float().between(5, 10) },
   *   CA: { price: fg.float().between(10, 15) },
   * });
   */
  partitionBy<const By extends NameOf<C> | readonly NameOf<C>[]>(
    by: By,
    cases?: Cases<C, By>,
    options?: PartitionOptions<C>,
  ): this {
    if (this.document.partitions)
      throw schemaError('The schema is already partitioned. For a key of several columns, pass an array.');
    const [partitions, custom] = writePartitions(this.document, by, cases ?? {}, options ?? {});
    return this.with({ partitions }, custom);
  }

  /**
   * Resolves to a report, however bad the data is. It rejects only if the data cannot be validated at all.
   *
   * @example const report = await Prices.validate('prices/*.parquet', { engine: 'duckdb' });
   */
  async validate(data: Data, options?: ValidateOptions): Promise<Report> {
    const validation = this.begin(options);
    return validation.using(data, async () => validation.report(await validation.run()));
  }

  /** `validate` for data in memory, on the local engine. */
  validateSync(data: MemoryData, options?: ValidateOptions): Report {
    const validation = this.begin(options);
    return validation.report(validation.runSync(data));
  }

  /**
   * Gives the data back typed and coerced, or throws a `ValidationError` that holds the report. Arrow comes back as
   * Arrow, and files as rows.
   *
   * @example const prices = await Prices.assert(rows);
   */
  assert<T extends ArrowData>(data: T, options?: ValidateOptions): Promise<T>;
  assert(data: Data, options?: ValidateOptions): Promise<RowOf<C>[]>;
  async assert(data: Data, options?: ValidateOptions): Promise<unknown> {
    const validation = this.begin(options, { allColumns: true });
    return validation.using(data, async () => {
      const report = validation.report(await validation.run());
      if (!report.success) throw new ValidationError(report);
      return (await import('./give-back.js')).giveBack(data, validation);
    });
  }

  /** Says what `validate` would run, and where: the passes, the SQL, and any check that leaves the engine. */
  async explain(data: Data = [], options?: ValidateOptions): Promise<string> {
    const validation = this.begin(options);
    return validation.using(data, () => explainValidation(validation));
  }

  /** The schema as its file would have it. `loadSchema` reads it back. */
  toJSON(): SchemaDocument {
    const text = JSON.stringify(this.document, (key, value: unknown) => {
      if (typeof value === 'function')
        throw schemaError(`A schema file holds no code, so a schema that uses ${key} cannot be saved as one.`);
      return value;
    });
    return JSON.parse(text) as SchemaDocument;
  }

  private begin(options: ValidateOptions | undefined, wants?: Wants): Validation {
    if (options !== undefined) parseOptions(validateOptions, options);
    return new Validation(this.#compiled, options ?? {}, wants);
  }

  private with<R>(changes: Partial<SchemaDocument>, custom: readonly CheckDefinition[]): R {
    return new Schema({ ...this.document, ...changes }, [...this.custom.values(), ...custom]) as R;
  }
}

/**
 * @example
 * const Order = fg.schema({ id: fg.int().unique(), price: fg.float().gt(0) });
 */
export function schema<C extends Columns>(columns: C, options?: SchemaOptions): Schema<C> {
  const [documents, custom] = writeColumns(columns);
  return new Schema({ ...options, columns: documents }, custom);
}
