import { z } from 'zod';
import { INT } from '../../core/values/data-type.js';
import { matching, pattern } from '../arguments.js';
import { boundsOf, withinBounds, wordBounds } from '../bounds.js';
import { check, fn, rowTest, type CheckDefinition } from '../definition.js';
import { showPattern, showValue } from '../wording.js';

const matches = check({
  name: 'matches',
  summary: 'A JavaScript pattern is found in each value. Anchor it to match the whole value.',
  example: "{ matches: '^[A-Z]{3}$' }",
  on: 'column',
  types: ['string'],
  argument: pattern,
  lower: (argument, { value }) => rowTest(matching(value, argument), `match ${showPattern(argument)}`),
});

const notMatches = check({
  name: 'notMatches',
  summary: 'The pattern is found in no value.',
  example: '{ notMatches: { pattern: test, flags: i } }',
  on: 'column',
  types: ['string'],
  argument: pattern,
  lower: (argument, { value }) => rowTest(fn('not', matching(value, argument)), `not match ${showPattern(argument)}`),
});

const substrings = Object.entries({ startsWith: 'start with', endsWith: 'end with', contains: 'contain' }).map(
  ([name, verb]) =>
    check({
      name,
      summary: `Each value must ${verb} the text, which is taken as it is.`,
      example: `{ ${name}: SKU }`,
      on: 'column',
      types: ['string'],
      argument: z.string(),
      lower: (text, { value }) => rowTest(fn(name, value, text), `${verb} ${showValue(text)}`),
    }),
);

const length = check({
  name: 'length',
  summary:
    'The count of code points in a string, or of items in a list, keeps the bounds. A number is an exact length.',
  example: '{ length: { ge: 1, le: 20 } }',
  on: 'column',
  types: ['string', 'list'],
  argument: z.union([z.int().min(0), boundsOf(z.int())]),
  lower: (argument, { value }) => {
    const bounds = typeof argument === 'number' ? { eq: argument } : argument;
    return rowTest(withinBounds(fn('length', value), bounds), `have a length that is ${wordBounds(bounds, INT)}`);
  },
});

export const TEXT_CHECKS: readonly CheckDefinition[] = [matches, notMatches, ...substrings, length];
