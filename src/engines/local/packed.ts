import type { Literal } from '../../core/expressions/expr.js';
import { entry } from '../../core/memo.js';

const tables = new WeakMap<readonly Literal[], ArrayLike<unknown>>();

/** A table of constants in the form that is quickest to index. */
export function packed(table: readonly Literal[]): ArrayLike<unknown> {
  return entry(tables, table, () => {
    if (table.every((value) => typeof value === 'number')) return Float64Array.from(table);
    return table.every((value) => typeof value === 'boolean') ? Uint8Array.from(table, Number) : table;
  });
}
