import { entry } from '../../core/memo.js';
import type { Value } from '../../core/values/value.js';
import { sumOf } from './categories.js';

export interface Contingency {
  /** Pearson's chi-square statistic. */
  readonly statistic: number;
  readonly rows: number;
  readonly columns: number;
  readonly total: number;
}

/** Of a table given by its cells that are not zero. `corrected` applies Yates's correction to a table of 2 by 2. */
export function contingencyOf(
  cells: readonly (readonly [row: Value, column: Value, count: number])[],
  corrected: boolean,
): Contingency {
  const [rows, columns] = [new Map<Value, { sum: number }>(), new Map<Value, { sum: number }>()];
  for (const [row, column, count] of cells) {
    entry(rows, row, () => ({ sum: 0 })).sum += count;
    entry(columns, column, () => ({ sum: 0 })).sum += count;
  }
  const total = sumOf(cells.map(([, , count]) => count));
  const expected = cells.map(([row, column]) => (rows.get(row)!.sum * columns.get(column)!.sum) / total);
  const shape = { rows: rows.size, columns: columns.size, total };
  if (corrected && rows.size === 2 && columns.size === 2) {
    const gap = Math.max(0, Math.abs(cells[0]![2] - expected[0]!) - 0.5);
    const margins = [...rows.values(), ...columns.values()].reduce((product, { sum }) => product * sum, 1);
    return { ...shape, statistic: (gap * gap * total ** 3) / margins };
  }
  // An empty cell adds just what it was expected to hold.
  const empty = cells.length === rows.size * columns.size ? 0 : total - sumOf(expected);
  return {
    ...shape,
    statistic: sumOf(cells.map(([, , count], i) => (count - expected[i]!) ** 2 / expected[i]!)) + empty,
  };
}
