import type { Header } from '../../core/header.js';
import type { Field } from '../../core/values/data-type.js';
import { setField } from '../../core/values/given.js';
import { cellToValue } from '../../core/values/present.js';
import type { Cell } from '../../core/values/value.js';
import { cellsOf, type Block, type Values } from './block.js';

export type Row = Record<string, unknown>;

/** Few enough that the objects stay in the processor's cache from one column to the next. */
const STEP_ROWS = 1024;

/** As `Infer` promises them. In a column of numbers, NaN stands for a missing one. */
function plainValues(values: Values, field: Field): ArrayLike<unknown> {
  const { type } = field;
  const isPlainNumber = type.kind === 'float' || (type.kind === 'int' && !type.bigint);
  if (isPlainNumber && values instanceof Float64Array) return values;
  const cells = cellsOf(values, field);
  if (['string', 'boolean', 'any'].includes(type.kind)) return cells;
  return cells.map((cell) => cellToValue(cell as Cell, type, 'plain'));
}

/** Fresh objects that have every column, with null for a missing value. */
export function rowsOf({ length, columns }: Block, header: Header): Row[] {
  const blank: Row = {};
  for (const { name } of header) setField(blank, name, null);
  const lists = header.map((field, i) => plainValues(columns[i]!, field));
  const rows = new Array<Row>(length);
  for (let from = 0; from < length; from += STEP_ROWS) {
    const to = Math.min(from + STEP_ROWS, length);
    for (let i = from; i < to; i++) rows[i] = { ...blank };
    header.forEach(({ name }, column) => {
      const list = lists[column]!;
      if (list instanceof Float64Array) {
        for (let i = from; i < to; i++) if (!Number.isNaN(list[i])) rows[i]![name] = list[i];
      } else for (let i = from; i < to; i++) rows[i]![name] = list[i];
    });
  }
  return rows;
}

/** As a Danfo.js DataFrame of the given class. */
export function danfoOf(block: Block, header: Header, DataFrame: unknown): object {
  const rows = rowsOf(block, header).map((row) => header.map(({ name }) => row[name]));
  return new (DataFrame as new (rows: unknown[][], options: object) => object)(rows, {
    columns: header.map(({ name }) => name),
  });
}
