// One saved expectation as our checks, with its condition and `mostly` put on them.
import * as z from 'zod';
import { schemaError } from '../../core/errors.js';
import { printTerm } from '../../core/expressions/print-term.js';
import { suggest } from '../../core/suggest.js';
import { at, parseWith } from '../../validators/schema/place.js';
import { conditionOf } from './conditions.js';
import type { Lowering, Step, Table } from './expectation.js';
import { EXPECTATIONS } from './expectations/index.js';
import type { Parameters } from './parameters.js';
import { bothOf } from './terms.js';

const common = z.object({
  mostly: z.number().min(0).max(1).optional(),
  row_condition: z.unknown().optional(),
  condition_parser: z
    .enum(['pandas', 'python', 'spark', 'great_expectations', 'great_expectations__experimental__'])
    .optional(),
});

/** They change no verdict. */
const INERT = [
  'result_format',
  'catch_exceptions',
  'include_config',
  'batch_id',
  'meta',
  'severity',
  'notes',
  'description',
  'library_metadata',
];
/** Switches of 0.18 that we can keep only when they are off. */
const OFF = ['parse_strings_as_datetimes', 'allow_cross_type_comparisons', 'auto', 'include_unexpected_rows'];

export interface Lowered {
  readonly lowering: Lowering;
  /** Its `row_condition`, as our expression. */
  readonly where?: string;
}

const isOfHeader = ({ check }: Step): boolean =>
  ['columnCount', 'columnSet', 'columnOrder'].some((name) => name in check);

/** Throws for an expectation that cannot be run. */
export function lowerExpectation(type: string, written: Parameters, table: Table): Lowered {
  const definition = EXPECTATIONS.get(type.toLowerCase());
  if (definition === undefined)
    throw schemaError(`fugato cannot run ${type}.${suggest(type, EXPECTATIONS.keys()).replace(/ Choose from.*/s, '')}`);
  const given = Object.entries(written).filter(
    ([key, value]) =>
      value !== null && value !== undefined && !INERT.includes(key) && !(OFF.includes(key) && value === false),
  );
  const own = Object.fromEntries(given.filter(([key]) => !Object.hasOwn(common.shape, key)));
  const { mostly, row_condition, condition_parser } = at(['kwargs'], () =>
    parseWith(common, Object.fromEntries(given)),
  );
  const kwargs = at(['kwargs'], () => parseWith(z.strictObject(definition.kwargs), own, Object.keys(common.shape)));
  const condition = at(['kwargs', 'row_condition'], () => conditionOf(row_condition, condition_parser, table));
  const lowering = definition.lower(kwargs, table);
  const where = condition && printTerm(condition);
  const filtered = (step: Step, more?: object): Step => ({
    ...step,
    check: {
      ...step.check,
      ...(condition && !isOfHeader(step) && { where: bothOf(step.check.where, condition) }),
      ...more,
    },
  });
  if (lowering.kind === 'rows')
    return {
      where,
      lowering: { ...lowering, rule: filtered(lowering.rule, mostly !== undefined && mostly < 1 ? { mostly } : {}) },
    };
  const [rules, measures] = [lowering.rules, lowering.measures ?? []].map((steps) =>
    steps.map((step) => filtered(step)),
  );
  return { where, lowering: { ...lowering, rules: rules!, measures } };
}
