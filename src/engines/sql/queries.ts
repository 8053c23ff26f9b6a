// The queries of one run. Each comes with the code that adds its result's rows to the states.
import { EMPTY_STATES, mergeAggregate } from '../../core/aggregates.js';
import type { RunSettings } from '../../core/engine.js';
import type { Cursor } from '../../core/expressions/interpret.js';
import { LargeMap } from '../../core/large-map.js';
import { entry } from '../../core/memo.js';
import { columnsOf, type Aggregate, type Rule } from '../../core/plan.js';
import { addRow } from '../../core/row-set.js';
import { addGroup, scopeIndex, type States } from '../../core/states.js';
import { tupleKey, type Value } from '../../core/values/value.js';
import { join, sql, type Sql } from '../code.js';
import { checkPartitionCount } from '../local/grouper.js';
import { samplerFor } from '../sampler.js';
import { groupedAggregate, isGrouped, simpleAggregate } from './aggregate-sql.js';
import { Unsupported } from './dialect.js';
import { RowQuery, type Setting } from './row-query.js';
import { storedParts, toCell, toValue } from './source.js';

export interface Query {
  readonly purpose: string;
  readonly text: Sql;
  take(row: readonly unknown[]): void;
}

/** Why a step cannot be written in SQL, if it cannot. */
export function sqlObstacle(setting: Setting, step: Rule | Aggregate): string | undefined {
  try {
    const rows = new RowQuery(setting);
    if ('shown' in step) rows.verdict(step);
    else if (isGrouped(step)) rows.values(step);
    else simpleAggregate(step, rows.values(step), setting.dialect);
    if ([...columnsOf(step)].some((name) => !setting.source.columns.has(name)))
      return 'nested values in memory are judged where they are';
    return undefined;
  } catch (error) {
    if (error instanceof Unsupported) return error.message;
    throw error;
  }
}

export class Queries {
  private readonly groups = new LargeMap<Value, number>();

  constructor(
    private readonly setting: Setting,
    private readonly settings: RunSettings,
    private readonly states: States,
  ) {
    setting.plan.keys.forEach((key, group) => this.groups.set(tupleKey(key), group));
  }

  /** Lazy, since which rows are fetched depends on what the first query counted. */
  *all(failed: (rule: number) => boolean): Generator<Query> {
    const { plan } = this.setting;
    yield this.summary();
    for (const [index, aggregate] of plan.aggregates.entries())
      if (isGrouped(aggregate)) yield this.grouped(aggregate, index);
    const failing = [...plan.rules.keys()].filter(failed);
    if (failing.length > 0 && this.settings.samples > 0) yield this.samples(failing);
    const invalidating = failing.filter((rule) => plan.rules[rule]!.invalidates);
    if (invalidating.length > 0 && this.settings.trace) yield this.trace(invalidating);
  }

  /** Takes the keys off the front of a fetched row. */
  private groupOf(row: unknown[], keys: number): number {
    if (keys === 0) return 0;
    const key = row.splice(0, keys).map(toValue);
    return entry(this.groups, tupleKey(key), () => {
      checkPartitionCount(this.setting.plan, this.states.unlisted.length + 1, this.settings.limits);
      return addGroup(this.setting.plan, this.states, key);
    });
  }

  private summary(): Query {
    const { setting, states } = this;
    const { plan } = setting;
    const rows = new RowQuery(setting);
    const verdicts = plan.rules.map((rule) => rows.verdict(rule));
    const fatal = verdicts.filter((_, i) => plan.rules[i]!.invalidates);
    const simple = [...plan.aggregates.entries()]
      .filter(([, aggregate]) => !isGrouped(aggregate))
      .map(([index, aggregate]) => ({
        index,
        aggregate,
        ...simpleAggregate(aggregate, rows.values(aggregate), setting.dialect),
      }));
    const countFalse = (verdict: Sql): Sql => sql`COUNT(NULLIF(${verdict}, TRUE))`;
    const columns = [
      ...rows.keys,
      sql`COUNT(*)`,
      fatal.length === 0 ? sql`0` : sql`COUNT(CASE WHEN NOT (${join(fatal, ' AND ')}) THEN 1 END)`,
      ...verdicts.flatMap((verdict) => [sql`COUNT(${verdict})`, countFalse(verdict)]),
      ...simple.flatMap((one) => one.columns),
    ];
    return {
      purpose: 'counts and statistics',
      text: sql`${rows.finish()}
SELECT ${columns} FROM judged${rows.keys.length === 0 ? sql`` : sql` GROUP BY ${rows.keys}`}`,
      take: (fetched) => {
        const row = [...fetched];
        const group = this.groupOf(row, rows.keys.length);
        let at = 0;
        const next = (): number => Number(row[at++]);
        states.rowCount += states.rows[group] = next();
        states.invalidRows[group] = next();
        states.rules.forEach(({ evaluated, failed }, i) => {
          evaluated[scopeIndex(plan.rules[i]!.scope, group)]! += next();
          failed[group] = next();
        });
        for (const one of simple) {
          const { aggregate } = one;
          const [into, index] = [states.aggregates[one.index]!, scopeIndex(aggregate.scope, group)];
          const state = one.decode(row.slice(at, (at += one.columns.length)));
          into[index] = mergeAggregate(aggregate, into[index] ?? EMPTY_STATES[aggregate.kind], state);
        }
      },
    };
  }

  private grouped(aggregate: Aggregate, index: number): Query {
    const rows = new RowQuery(this.setting);
    const keys = aggregate.scope === 'partition' ? rows.keys : [];
    const grouped = groupedAggregate(aggregate, keys, rows.values(aggregate));
    const into = this.states.aggregates[index]!;
    return {
      purpose: `grouped counts for ${aggregate.label}`,
      text: sql`${rows.finish()}
${grouped.query}`,
      take: (fetched) => {
        const row = [...fetched];
        const group = this.groupOf(row, keys.length);
        into[group] = grouped.decode(row, into[group]);
      },
    };
  }

  /** One row for each failure of these rules, with the rule's position as `rule`. */
  private failures(rows: RowQuery, rules: readonly number[], columns: readonly Sql[]): Sql {
    const verdicts = rules.map((rule) => rows.verdict(this.setting.plan.rules[rule]!));
    const broken = this.setting.dialect.nested.spread(
      verdicts.map((verdict, i) => sql`CASE WHEN NOT ${verdict} THEN ${rules[i]!} END`),
    );
    return sql`SELECT * FROM (SELECT ${[sql`${broken} AS rule`, rows.rowNumber, ...columns]} FROM judged
  WHERE NOT (${join(verdicts, ' AND ')})) AS spread WHERE rule IS NOT NULL`;
  }

  private samples(rules: readonly number[]): Query {
    const { plan, source, now } = this.setting;
    const rows = new RowQuery(this.setting);
    // A nested sample is found by running the test again, which may read more than is shown.
    const needed = new Set(
      rules.flatMap((rule) => {
        const { shown } = plan.rules[rule]!;
        return shown.some(({ ref }) => ref.steps.length > 0)
          ? [...columnsOf(plan.rules[rule]!)]
          : shown.map(({ ref }) => ref.column);
      }),
    );
    const parts: Sql[] = [];
    const cells = new Map(
      plan.fields
        .filter(({ name }) => needed.has(name))
        .map((field) => {
          const stored = source.columns.get(field.name)!;
          const [from, to] = [parts.length, parts.push(...storedParts(stored))];
          return [field.name, (fetched: readonly unknown[]) => toCell(stored, field, fetched.slice(from, to))];
        }),
    );
    const failures = this.failures(rows, rules, [sql`slot`, ...rows.keys, ...parts]);
    const scoped = rules.filter((rule) => plan.rules[rule]!.scope === 'partition').map((rule) => sql`${rule}`);
    const within =
      scoped.length === 0 ? [] : rows.keys.map((key) => sql`CASE WHEN rule IN (${scoped}) THEN ${key} END`);
    const samplers = new Map(rules.map((rule) => [rule, samplerFor(plan, plan.rules[rule]!)]));
    return {
      purpose: 'the first failing rows, of just the checks that failed',
      text: sql`${rows.finish()}
SELECT ${[sql`rule, rn, slot`, ...rows.keys, ...parts]} FROM (
  SELECT *, ROW_NUMBER() OVER (PARTITION BY ${[sql`rule`, ...within]} ORDER BY rn) AS nth FROM (${failures}) AS failures
) AS numbered WHERE nth <= ${this.settings.samples} ORDER BY rn`,
      take: (fetched) => {
        const rest = [...fetched];
        const [rule, row, slot] = rest.splice(0, 3).map(Number) as [number, number, number];
        const index = scopeIndex(plan.rules[rule]!.scope, this.groupOf(rest, rows.keys.length));
        const cursor: Cursor = { row, slot, now, cell: (name) => cells.get(name)!(rest) };
        entry(this.states.rules[rule]!.samples, index, () => []).push({ row, value: samplers.get(rule)!(cursor) });
      },
    };
  }

  private trace(rules: readonly number[]): Query {
    const rows = new RowQuery(this.setting);
    const failures = this.failures(rows, rules, []);
    return {
      purpose: 'the numbers of all invalid rows',
      text: sql`${rows.finish()}
${failures}`,
      take: ([rule, row]) => void addRow(this.states.rules[Number(rule)]!.rows, Number(row)),
    };
  }
}
