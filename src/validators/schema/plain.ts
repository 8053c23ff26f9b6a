import { schemaError } from '../../core/errors.js';
import { ExactValue, givenToJson, isRecord } from '../../core/values/given.js';

const DEEPEST = 200;

/** A copy that JSON can hold, functions aside: dates, bigints and patterns become what a schema file would have. */
export function toPlain(value: unknown, depth: number = 0): unknown {
  if (depth > DEEPEST) throw schemaError('The schema is nested too deeply, or holds itself.');
  if (value instanceof ExactValue) return value.text;
  if (value instanceof RegExp) {
    const flags = value.flags.replace(/[ugd]/g, '');
    return flags === '' ? value.source : { pattern: value.source, flags };
  }
  if (Array.isArray(value) || value instanceof Set) return Array.from(value, (item) => toPlain(item, depth + 1));
  if (isRecord(value)) {
    const entries = Object.entries(value).filter(([, part]) => part !== undefined);
    return Object.fromEntries(entries.map(([key, part]) => [key, toPlain(part, depth + 1)]));
  }
  return typeof value === 'function' ? value : Number.isNaN(value) ? 'NaN' : givenToJson(value);
}

export function deepFreeze<T>(value: T): T {
  if (typeof value !== 'object' || value === null || Object.isFrozen(value)) return value;
  for (const part of Object.values(value)) deepFreeze(part);
  return Object.freeze(value);
}
