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
import { queriesOf, sqlObstacle } from '../sql/queries.js';
import { Run } from '../sql/query.js';
import { RowQuery, type Setting } from '../sql/row-query.js';
import type { SqlSource } from '../sql/source.js';
import { read } from '../sql/stored.js';
import { groupsByPattern } from '../sql/summary-queries.js';
import { DUCKDB } from './dialect.js';
import { sourceInPlace } from './in-place.js';
import { fillKeyTable, keyRelation, paramType } from './key-table.js';
import { loadedSource, loadFrame } from './loaded.js';
import type { Session } from './session.js';
import { stage } from './staged.js';
import { isJudgedInOrder, verdictCopy } from './verdict-copy.js';

const LARGEST_COPY = 1 << 30;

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
    const [run, staging] = this.arrange(kept, this.context, emptyStates(kept));
    const copy = staging ? [{ purpose: 'the needed columns, read once and numbered', text: staging }] : [];
    return [...copy, ...queriesOf(run, () => true)].map(({ purpose, text }) => `-- ${purpose}\n${text.text};`);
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
    const [run, staging] = this.arrange(kept, context, states);
    if (staging) await session.run(staging);
    const queries = queriesOf(run, (rule) => states.rules[rule]!.failed.some((count) => count > 0));
    for (let step = queries.next(); !step.done;) {
      const query = step.value;
      for (const make of this.pending.splice(0)) await make();
      step = queries.next(await session.run(query.text, (row) => query.take(row), query.mostRows));
    }
    return states;
  }

  /**
   * Rules that compare rows, and grouped counts, each go over the rows again, and so do samples where rows have no numbers.
   * A file is then parsed just once, into a copy: of the verdicts if those serve, or else of the columns, by the statement
   * that is given too. One that is too large to copy for the samples alone is counted where it is.
   */
  private arrange(plan: Plan, context: RunContext, states: States): [Run, Sql?] {
    const { table, source, frame } = this.own;
    const { rules, aggregates, fields } = plan;
    const inPlace = new Run(this.setting(plan, source), context, states);
    if (table !== undefined) return [inPlace];
    const rereads = rules.some(({ kind }) => kind !== 'test') || aggregates.some(isGrouped);
    const isSmallText =
      !source.cheapNumbers &&
      rules.length > 0 &&
      frame.relation?.kind !== 'query' &&
      frame.relation!.bytes <= LARGEST_COPY;
    if (!rereads && !isSmallText) return [inPlace];
    const name = this.session.tableName();
    if (isJudgedInOrder(plan) && groupsByPattern(inPlace))
      return [new Run({ ...inPlace.setting, copy: verdictCopy(name, plan) }, context, states)];
    const staging = stage(name, source, fields);
    return [new Run(this.setting(plan, staging.source), context, states), staging.statement];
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
