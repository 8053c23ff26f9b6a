import { asBoolean } from '../../core/expressions/signature.js';
import { expression } from '../arguments.js';
import { check, rowTest, type CheckDefinition } from '../definition.js';

const expr = check({
  name: 'expr',
  summary: 'An expression is true, or unknown, for each row.',
  example: '{ expr: price >= cost, name: margin }',
  on: 'both',
  argument: expression,
  lower: (text, context) => rowTest(asBoolean(context.bind(text)), `satisfy ${text}`),
});

export const EXPRESSION_CHECKS: readonly CheckDefinition[] = [expr];
