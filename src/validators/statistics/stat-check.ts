// The `stat` check: a statistic held to bounds, which may be the same statistic of another frame.
import { z } from 'zod';
import { literal, type Expr } from '../../core/expressions/expr.js';
import { evaluateOn } from '../../core/expressions/interpret.js';
import { placeholder } from '../../core/expressions/unify.js';
import { entry } from '../../core/memo.js';
import { cellToJson, HIDDEN } from '../../core/values/present.js';
import type { Value } from '../../core/values/value.js';
import { otherFrame, scalar } from '../arguments.js';
import { boundsShape, isBare, listBounds, showBounds, withinBounds, type Bounds } from '../bounds.js';
import { fn, fnOf, type CheckContext, type CheckDefinition, type Gathered, type MeasureCheck } from '../definition.js';
import { showMeasured, showValue } from '../wording.js';
import type { Measurement, Statistic } from './statistic.js';

const otherValue = otherFrame.extend({ times: z.number().optional() });
const bound = z.union([scalar, otherValue], 'expected a value, or another frame as in { frame: orders }');
type Bound = z.infer<typeof bound>;
type OtherValue = z.infer<typeof otherValue>;

const isOther = (limit: Bound): limit is OtherValue => typeof limit === 'object';

function valueOf(measurement: Measurement, gathered: Gathered): Value {
  const value = measurement.value(gathered);
  return Number.isNaN(value) ? null : value;
}

function lower(statistic: Statistic, options: Bounds<Bound>, context: CheckContext): MeasureCheck {
  const measurement = statistic.measure(options, context);
  const { type, aggregates, label = statistic.name } = measurement;
  const hidden = statistic.reveals === true && context.place?.field.sensitive === true;
  const limits = listBounds(options);
  const others = new Map(
    limits.flatMap(([, limit]) => (isOther(limit) ? [[limit, context.elsewhere(limit, aggregates)] as const] : [])),
  );

  const show = (value: Value): string => {
    if (value === null) return 'no value';
    if (hidden) return HIDDEN;
    return type.kind === 'float' ? showMeasured(value as number) : showValue(cellToJson(value, type), isBare(type));
  };
  const showLimit = (limit: Bound): string => {
    if (!isOther(limit)) return showValue(limit, isBare(type));
    return `${limit.times === undefined ? '' : `${limit.times} times `}that of ${limit.frame}`;
  };
  const otherOf = (limit: OtherValue, gathered: Gathered): Value =>
    valueOf(measurement, {
      ...gathered,
      malformed: 0,
      get: (aggregate) => gathered.from(others.get(limit)!, aggregates.indexOf(aggregate)) as never,
    });
  const testOf = (valueIn: (limit: OtherValue) => Value): ((value: Value) => Value) => {
    const subject = placeholder(type);
    const scaled = (limit: OtherValue): Expr => {
      const other = literal(valueIn(limit), type);
      return limit.times === undefined ? other : fn('multiply', other, limit.times);
    };
    if (others.size === 0) return evaluateOn(withinBounds(subject, options as Bounds));
    return evaluateOn(
      fnOf(
        'and',
        limits.map(([name, limit]) => fn(name, subject, isOther(limit) ? scaled(limit) : limit)),
      ),
    );
  };

  const fixedTest = testOf(() => null);
  const wanted = showBounds(options, showLimit);
  return {
    kind: 'measure',
    aggregates,
    references: [...(measurement.references ?? []), ...others.values()],
    must: limits.length === 0 ? `record its ${label}` : `have a ${label} that is ${wanted}`,
    judge: (gathered) => {
      const value = valueOf(measurement, gathered);
      const observed = hidden && value !== null ? HIDDEN : cellToJson(value, type);
      const found = value === null ? `${label} has no value` : `${label} is ${show(value)}`;
      if (limits.length === 0) return { pass: true, observed, message: found };
      const test = others.size === 0 ? fixedTest : testOf((limit) => otherOf(limit, gathered));
      const pass = test(value) === true;
      const there = [...new Set([...others.keys()].map((limit) => ` (${show(otherOf(limit, gathered))})`))].join('');
      return { pass, observed, message: `${found}, ${pass ? 'which is' : 'and should be'} ${wanted}${there}` };
    },
  };
}

const definitions = new WeakMap<Statistic, CheckDefinition>();

/** Its argument is the whole written check, less the options that all checks take. */
export function statCheck(statistic: Statistic): CheckDefinition {
  return entry(definitions, statistic, () => ({
    ...statistic,
    argument: z.strictObject({ stat: z.string(), ...boundsShape(bound), ...statistic.options }),
    lower: (options: unknown, context: CheckContext) => lower(statistic, options as Bounds<Bound>, context),
  }));
}
