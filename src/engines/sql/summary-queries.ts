// The query that counts. Where rows are numbered for free, it fetches the samples in the same scan.
import { EMPTY_STATES, mergeAggregate } from '../../core/aggregates.js';
import { entry } from '../../core/memo.js';
import { scopeIndex } from '../../core/states.js';
import { join, sql, type Sql } from '../code.js';
import { isGrouped, simpleAggregate } from './aggregate-sql.js';
import { samplingOf } from './failure-queries.js';
import type { Query, Run } from './query.js';
import { RowQuery } from './row-query.js';

/** A pattern of failures is one BIGINT. */
const MOST_RULES = 62;
const MOST_SAMPLES = 1000;
const MOST_ROWS = 500_000;

/** What both forms of the query count: rows, evaluated rows, and the simple aggregates. `take` gives the count of rows. */
function totals(
  { setting: { plan, dialect }, states }: Run,
  rows: RowQuery,
): { columns: Sql[]; take(group: number, fetched: readonly unknown[]): number } {
  const columns: Sql[] = [];
  const positions = new Map<string, number>();
  const place = (column: Sql): number => entry(positions, column.text, () => columns.push(column) - 1);
  const all = place(sql`COUNT(*)`);
  const evaluated = plan.rules.map((rule) => place(rows.countOfEvaluated(rule)));
  const simple = plan.aggregates.flatMap((aggregate, index) => {
    const one = isGrouped(aggregate) ? undefined : simpleAggregate(aggregate, rows.values(aggregate), dialect);
    return one ? [{ index, aggregate, one, places: one.columns.map(place) }] : [];
  });
  return {
    columns,
    take(group, fetched) {
      const count = Number(fetched[all]);
      states.rowCount += count;
      states.rows[group]! += count;
      plan.rules.forEach(
        ({ scope }, i) => (states.rules[i]!.evaluated[scopeIndex(scope, group)]! += Number(fetched[evaluated[i]!])),
      );
      for (const { index, aggregate, one, places } of simple) {
        const [into, at] = [states.aggregates[index]!, scopeIndex(aggregate.scope, group)];
        into[at] = mergeAggregate(
          aggregate,
          into[at] ?? EMPTY_STATES[aggregate.kind],
          one.decode(places.map((position) => fetched[position])),
        );
      }
      return count;
    },
  };
}

function fallible({ setting: { plan } }: Run, rows: RowQuery): { rule: number; verdict: Sql; invalidates: boolean }[] {
  return plan.rules.flatMap((rule, i) =>
    rows.canFail(rule) ? [{ rule: i, verdict: rows.verdict(rule), invalidates: rule.invalidates }] : [],
  );
}

export function countsQuery(run: Run): Query {
  const rows = new RowQuery(run.setting);
  const [rules, counted] = [fallible(run, rows), totals(run, rows)];
  const fatal = rules.filter(({ invalidates }) => invalidates).map(({ verdict }) => verdict);
  const failures = [join([sql`TRUE`, ...fatal], ' AND '), ...rules.map(({ verdict }) => verdict)].map(
    (verdict) => sql`COUNT(CASE WHEN NOT (${verdict}) THEN 1 END)`,
  );
  return {
    purpose: 'counts and statistics',
    text: sql`${rows.finish()}
SELECT ${[...rows.keys, ...failures, ...counted.columns]} FROM judged${rows.keys.length === 0 ? sql`` : sql` GROUP BY ${rows.keys}`}`,
    take(fetched) {
      const group = run.groupOf(fetched, rows.keys.length);
      const [invalid, ...failed] = fetched.splice(0, failures.length).map(Number);
      run.states.invalidRows[group] = invalid!;
      rules.forEach(({ rule }, i) => (run.states.rules[rule]!.failed[group] = failed[i]!));
      counted.take(group, fetched);
    },
  };
}

/**
 * Groups the rows by key and by the set of rules that they fail, and keeps the first few of each failing group. A passing
 * row then costs one test, and no count for each rule. Undefined where this form cannot serve.
 */
export function countsAndSamplesQuery(run: Run): Query | undefined {
  const { setting, settings, states } = run;
  const { firstRows } = setting.dialect;
  const rows = new RowQuery(setting);
  const rules = fallible(run, rows);
  if (
    !firstRows ||
    !setting.source.cheapNumbers ||
    rules.length === 0 ||
    rules.length > MOST_RULES ||
    settings.samples > MOST_SAMPLES
  )
    return undefined;
  const [counted, sampling] = [
    totals(run, rows),
    samplingOf(
      run,
      rules.map(({ rule }) => rule),
    ),
  ];
  const bits = rules.map(
    ({ verdict }, i) => sql`CASE WHEN NOT ${verdict} THEN CAST(${1n << BigInt(i)} AS BIGINT) ELSE 0 END`,
  );
  const pattern = sql`CASE WHEN NOT (${join(
    rules.map(({ verdict }) => verdict),
    ' AND ',
  )}) THEN ${join(bits, ' + ')} END`;
  const keys = [...rows.keys, sql`pattern`];
  const first = firstRows({
    from: sql`(SELECT *, ${pattern} AS pattern FROM judged)`,
    keys,
    totals: counted.columns,
    own: [rows.rowNumber, ...sampling.parts],
    condition: sql`pattern IS NOT NULL`,
    count: Math.max(settings.samples, 1),
  });
  return {
    purpose: 'counts, statistics and the first failing rows',
    mostRows: MOST_ROWS,
    text: sql`${rows.finish()}
SELECT * FROM (${first} LIMIT ${MOST_ROWS + 1}) AS listed ORDER BY rn`,
    take(fetched) {
      const group = run.groupOf(fetched, rows.keys.length);
      const failing = BigInt((fetched.shift() ?? 0) as bigint);
      const failed = rules.filter((_, i) => (failing >> BigInt(i)) & 1n);
      const [nth, row, ...parts] = fetched.splice(counted.columns.length);
      if (row !== null) for (const { rule } of failed) sampling.add(rule, group, Number(row), parts);
      if (Number(nth) > 1) return;
      const count = counted.take(group, fetched);
      for (const { rule } of failed) states.rules[rule]!.failed[group]! += count;
      if (failed.some(({ invalidates }) => invalidates)) states.invalidRows[group]! += count;
    },
  };
}
