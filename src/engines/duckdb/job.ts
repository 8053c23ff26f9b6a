import type { RunContext } from '../../core/engine.js';
import { exprKey, type ExprOf } from '../../core/expressions/expr.js';
import type { Frame } from '../../core/frame.js';
import { messageOf } from '../../core/errors.js';
import { entry } from '../../core/memo.js';
import { lookupsOf, type Plan } from '../../core/plan.js';
import { emptyStates, type States } from '../../core/states.js';
import type { Field } from '../../core/values/data-type.js';
import { sql, type Sql } from '../code.js';
import { divide, type Division } from '../hand-over.js';
import { isGrouped } from '../sql/aggregate-sql.js';
import { Unsupported } from '../sql/dialect.js';
import { typeSql } from '../sql/literals.js';
import { Queries, sqlObstacle } from '../sql/queries.js';
import { RowQuery, type Setting } from '../sql/row-query.js';
import type { SqlSource } from '../sql/source.js';
import { read } from '../sql/stored.js';
import { DUCKDB } from './dialect.js';
import { sourceInPlace } from './in-place.js';
import { fillKeyTable, keyRelation, paramType } from './key-table.js';
import { loadedSource, loadFrame } from './loaded.js';
import type { Session } from './session.js';

/** A frame in the database. `table` is set if it must first be loaded there. */
interface Placed {
  readonly frame: Frame;
  readonly fields: readonly Field[];
  readonly source: SqlSource;
  readonly table?: Sql;
  readonly whyLoaded?: string;
}

/** One attempt to run a plan in one session. */
export class Job {
  private readonly others = new Map<string, Placed>();
  private readonly keyTables = new Map<string, Sql>();
  /** Tables that the next query needs. */
  private readonly pending: (() => Promise<void>)[] = [];
  private own!: Placed;

  private constructor(
    private readonly session: Session,
    private readonly plan: Plan,
    private readonly context: RunContext,
  ) {}

  /** `whyLoaded`, if given, keeps every frame from being scanned in place. */
  static async prepare(
    session: Session,
    plan: Plan,
    frame: Frame,
    context: RunContext,
    whyLoaded?: string,
  ): Promise<Job> {
    const job = new Job(session, plan, context);
    job.own = await job.place(frame, plan.fields, whyLoaded, (source) => new RowQuery(job.setting(plan, source)));
    for (const lookup of lookupsOf(plan)) {
      const check = (): void => {
        if (lookup.fields.some(({ type }) => type.kind === 'any')) throw new Unsupported('its values are of any type');
      };
      job.others.set(
        exprKey(lookup),
        await job.place(context.frames.get(lookup.frame)!, lookup.fields, whyLoaded, check),
      );
    }
    return job;
  }

  get whyLoaded(): string | undefined {
    return this.own.whyLoaded;
  }

  divide(): Division {
    const setting = this.setting(this.plan, this.own.source);
    return divide(this.plan, (step) => sqlObstacle(setting, step));
  }

  /** The queries that `run` would send if every check failed. */
  describe(kept: Plan): string[] {
    const queries = new Queries(this.setting(kept, this.own.source), this.context, emptyStates(kept));
    return [
      ...(this.copies(kept)
        ? ['The needed columns are read once, into a temporary table that the queries share.']
        : []),
      ...Array.from(
        queries.all(() => true),
        ({ purpose, text }) => `-- ${purpose}\n${text.text};`,
      ),
    ];
  }

  async run(kept: Plan, context: RunContext): Promise<States> {
    const { session, own } = this;
    const states = emptyStates(kept);
    for (const { table, frame, fields } of this.others.values()) {
      if (table) await loadFrame(session, table, frame, fields, fields, context);
    }
    if (own.table)
      Object.assign(states.malformed, await loadFrame(session, own.table, own.frame, own.fields, kept.fields, context));
    states.rowCount = states.malformed.count;
    const source = this.copies(kept) ? await this.copy(own.source) : own.source;
    const queries = new Queries(this.setting(kept, source), context, states);
    for (const query of queries.all((rule) => states.rules[rule]!.failed.some((count) => count > 0))) {
      for (const make of this.pending.splice(0)) await make();
      await session.run(query.text, (row) => query.take(row));
    }
    return states;
  }

  /** Rules that compare rows, and grouped counts, each go over the rows again. A file is then parsed only once. */
  private copies({ rules, aggregates }: Plan): boolean {
    return this.own.table === undefined && (rules.some(({ kind }) => kind !== 'test') || aggregates.some(isGrouped));
  }

  private async copy(source: SqlSource): Promise<SqlSource> {
    const table = this.session.tableName();
    // DuckDB keeps the order of the rows even when it copies them with all threads, so `rowid` numbers them.
    await this.session.run(sql`CREATE TEMP TABLE ${table} AS ${source.select(false)}`);
    return { columns: source.columns, cheapNumbers: true, select: () => sql`SELECT *, rowid AS rn FROM ${table}` };
  }

  private async place(
    frame: Frame,
    fields: readonly Field[],
    whyLoaded: string | undefined,
    check: (source: SqlSource) => void,
  ): Promise<Placed> {
    try {
      if (whyLoaded !== undefined) throw new Unsupported(whyLoaded);
      const source = await sourceInPlace(frame, fields, this.session.connection, this.context.limits);
      for (const field of fields) {
        try {
          read(source.columns.get(field.name)!, field, DUCKDB);
        } catch (error) {
          throw error instanceof Unsupported
            ? new Unsupported(`of the column "${field.name}", ${error.message}`)
            : error;
        }
      }
      check(source);
      return { frame, fields, source };
    } catch (error) {
      if (!(error instanceof Unsupported)) throw error;
      const table = this.session.tableName();
      return { frame, fields, table, source: loadedSource(table, fields), whyLoaded: messageOf(error) };
    }
  }

  private setting(plan: Plan, source: SqlSource): Setting {
    return {
      plan,
      source,
      dialect: DUCKDB,
      now: this.context.now,
      list: (values, param) => sql`CAST([${values}] AS ${typeSql(paramType(param), DUCKDB)}[])`,
      lookup: (expr: ExprOf<'lookup'>) => {
        const { source: other } = this.others.get(exprKey(expr))!;
        const values = expr.fields.map(
          (field, i) => sql`${read(other.columns.get(field.name)!, field, DUCKDB).value} AS o${i}`,
        );
        return sql`(SELECT ${values} FROM (${other.select(false)}))`;
      },
      keyTable: (params) =>
        entry(this.keyTables, params.map(({ id }) => id).join(), () => {
          const table = this.session.tableName();
          this.pending.push(() => fillKeyTable(this.session, table, plan, params));
          return keyRelation(table, plan, params);
        }),
    };
  }
}
