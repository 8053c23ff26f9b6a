// The builder writes the schema file's document, check by check.
import { schemaError } from '../../core/errors.js';
import { isRecord } from '../../core/values/given.js';
import type { CheckDocument } from '../../validators/schema/document.js';
import { conditionText } from './expression.js';
import type { CheckOptions } from './kinds.js';

export function writeCheck(name: string, argument: unknown, options: CheckOptions<never> = {}): CheckDocument {
  if (argument === undefined) throw schemaError(`${name} was given undefined.`);
  const { where } = options ?? {};
  if (!isRecord(options)) throw schemaError(`The options of ${name} must be an object, such as { message: '…' }.`);
  return { [name]: argument, ...options, ...(where !== undefined && { where: conditionText(where) }) };
}

/** Takes the keys that belong to a check's argument out of its options. */
export function splitOptions(
  options: object | undefined,
  keys: readonly string[],
): [argument: object | undefined, options: CheckOptions<never>] {
  const entries = Object.entries(options ?? {});
  const own = entries.filter(([key]) => keys.includes(key));
  return [
    own.length === 0 ? undefined : Object.fromEntries(own),
    Object.fromEntries(entries.filter(([key]) => !keys.includes(key))),
  ];
}

/** Lists may come as any iterable. */
export function listOf<T>(values: Iterable<T>): unknown {
  return typeof values === 'object' && values !== null && Symbol.iterator in values ? [...values] : values;
}
