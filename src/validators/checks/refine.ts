// Users' plain functions. They run in the calling thread on every engine, and one that throws never counts as a pass.
import * as z from 'zod';
import { FugatoError, messageOf } from '../../core/errors.js';
import { literal, type Expr, type ExprOf } from '../../core/expressions/expr.js';
import { call, not } from '../../core/expressions/unify.js';
import type { Shown } from '../../core/plan.js';
import { keyLabel } from '../../core/report.js';
import { ANY, BOOLEAN, SCALAR } from '../../core/values/data-type.js';
import { setField } from '../../core/values/given.js';
import { cellToValue, holdsSensitive } from '../../core/values/present.js';
import { compareValues, isMistyped, type Cell, type Value } from '../../core/values/value.js';
import { check, gather, rowTest, type CheckContext, type CheckDefinition } from '../definition.js';
import { plural } from '../wording.js';

const LOOKUP_BATCH = 1000;

type UserFunction = (...args: unknown[]) => unknown;
const userFunction = z.custom<UserFunction>(
  (value) => typeof value === 'function',
  'expected a function, so this check cannot stand in a schema file',
);

function threw(name: string, where: string, cause: unknown, places: readonly Shown[]): FugatoError {
  // The user's own error may quote the value.
  const hidden = places.some(({ field }) => holdsSensitive(field));
  return new FugatoError(
    'CHECK_THREW',
    `The check "${name}" threw ${where}${hidden ? '.' : `: ${messageOf(cause)}`}`,
    hidden ? undefined : { cause },
  );
}

function verdictOf(result: unknown): boolean {
  if (typeof result === 'boolean') return result;
  if (!(result instanceof Promise))
    throw new TypeError(`it must return true or false, and returned ${result === null ? 'null' : typeof result}.`);
  result.catch(() => undefined);
  throw new TypeError('it returned a promise. Use .lookup for a check that must wait.');
}

/** Whether a cell is of the type that `Infer` promises, so that a user's function may be given it. */
function isSound(cell: Cell): boolean {
  return Array.isArray(cell) ? (cell as Cell[]).every(isSound) : !isMistyped(cell);
}

/** An expression that gives `use` the typed row, or the typed value. It is unknown for one that breaks its declaration. */
function typed(
  context: CheckContext,
  places: readonly Shown[],
  use: (subject: unknown, row: number) => unknown,
): ExprOf<'apply'> {
  const onColumn = context.place !== undefined;
  const complete = places.map((place) => context.completeness(place));
  return {
    kind: 'apply',
    type: BOOLEAN,
    refs: places.map(({ ref }) => ref),
    run: (cells, cursor) => {
      if ((onColumn && cells[0] === null) || !cells.every((cell, i) => isSound(cell) && complete[i]!(cell)))
        return null;
      const values = places.map(({ field, ref }, i) =>
        cellToValue(cells[i]!, field.type, 'plain', ref.steps.length === 0 ? cursor.given?.(ref.column) : undefined),
      );
      if (onColumn) return use(values[0], cursor.row);
      const row = {};
      places.forEach(({ label }, i) => setField(row, label, values[i]));
      return use(row, cursor.row);
    },
  };
}

const refine = check({
  name: 'refine',
  summary:
    'A function returns true for each value, or on the table for each row. It is not called for one that is missing or mistyped.',
  example: '',
  on: 'both',
  argument: userFunction,
  lower: (test, context) => {
    const places = context.place ? [context.place] : context.declaredColumns();
    const expr = typed(context, places, (subject, row) => {
      try {
        return verdictOf(test(subject));
      } catch (cause) {
        throw threw(context.name, `on row ${row}`, cause, places);
      }
    });
    return rowTest(expr, `pass ${context.name}`, { shown: places });
  },
});

const refinePartition = check({
  name: 'refinePartition',
  summary:
    'A function returns true for the rows and the key of each partition, or for all rows if there are no partitions. The rows are held in memory.',
  example: '',
  on: 'table',
  argument: userFunction,
  lower: (test, context) => {
    const places = context.declaredColumns();
    const rows = gather('collect', { ...typed(context, places, (row) => row), type: ANY });
    return {
      kind: 'measure',
      must: `pass ${context.name}`,
      aggregates: [rows],
      judge: (gathered) => {
        const { key } = gathered;
        const own = gathered.get(rows);
        try {
          const pass = verdictOf(test([...own], key));
          return {
            pass,
            message: `${plural(own.length, 'row')} together ${pass ? 'passed' : 'failed'} ${context.name}`,
          };
        } catch (cause) {
          throw threw(
            context.name,
            key === null ? 'on the whole table' : `on the partition ${keyLabel(key)}`,
            cause,
            places,
          );
        }
      },
    };
  },
});

/** A Set tells equal Dates apart, and 1 from 1n, which is what a database's driver may answer with. */
function comparable(value: unknown): unknown {
  if (value instanceof Date) return value.getTime();
  return typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

async function refusedBy(ask: UserFunction, values: readonly unknown[]): Promise<boolean[]> {
  const answer = await ask([...values]);
  if (answer instanceof Set) {
    const valid = new Set(Array.from(answer, comparable));
    return values.map((value) => !valid.has(comparable(value)));
  }
  if (Array.isArray(answer) && answer.length === values.length && answer.every((one) => typeof one === 'boolean'))
    return answer.map((one) => !one);
  throw new TypeError('it must return true or false for each value, or a Set of the valid ones.');
}

const lookup = check({
  name: 'lookup',
  summary: `An async function is given the distinct values, ${LOOKUP_BATCH} at a time, and returns a boolean for each, or a Set of the valid ones.`,
  example: '',
  on: 'column',
  types: SCALAR,
  argument: userFunction,
  lower: (ask, { value, place, name }) => {
    const frequencies = gather('frequencies', value);
    const refused = (members: readonly Value[]): Expr => call('in', BOOLEAN, value, literal(members, value.type));
    return {
      kind: 'staged',
      waits: true,
      must: `pass ${name}`,
      aggregates: [frequencies],
      test: async (gathered) => {
        const distinct: Value[] = gathered
          .get(frequencies)
          .map(({ values }) => values[0]!)
          .sort(compareValues);
        const bad: Value[] = [];
        for (let from = 0; from < distinct.length; from += LOOKUP_BATCH) {
          const batch = distinct.slice(from, from + LOOKUP_BATCH);
          gathered.signal?.throwIfAborted();
          try {
            const verdicts = await refusedBy(
              ask,
              batch.map((one) => cellToValue(one, value.type, 'plain')),
            );
            bad.push(...batch.filter((_, i) => verdicts[i]));
          } catch (cause) {
            // Row numbers are known only to the next pass, so the error is thrown from there.
            const run: ExprOf<'apply'>['run'] = ([cell], { row }) => {
              if (batch.includes(cell as Value))
                throw threw(name, `on the batch of values that has that of row ${row}`, cause, [place!]);
              return null;
            };
            return { kind: 'apply', type: BOOLEAN, refs: [place!.ref], run };
          }
        }
        return bad.length === 0 ? call('eq', BOOLEAN, value, value) : not(refused(bad));
      },
    };
  },
});

export const FUNCTION_CHECKS: readonly CheckDefinition[] = [refine, refinePartition, lookup];
