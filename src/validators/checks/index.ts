import type { CheckDefinition } from '../definition.js';
import { COMPARISON_CHECKS } from './comparison.js';
import { EXPRESSION_CHECKS } from './expr.js';
import { TEXT_CHECKS } from './text.js';
import { UNIQUE_CHECKS } from './unique.js';

/** The built-in checks, under the headings of the reference. */
export const CHECK_FAMILIES: Readonly<Record<string, readonly CheckDefinition[]>> = {
  Values: COMPARISON_CHECKS,
  Text: TEXT_CHECKS,
  Uniqueness: UNIQUE_CHECKS,
  'Several columns': EXPRESSION_CHECKS,
};

export const CHECKS: ReadonlyMap<string, CheckDefinition> = new Map(
  Object.values(CHECK_FAMILIES).flatMap((family) => family.map((definition) => [definition.name, definition] as const)),
);
