import { setField } from '../../core/values/given.js';
import { readerOf, type OutputColumn, type Selection } from './selection.js';

export function buildRows(
  columns: readonly OutputColumn[],
  selection: Selection,
  style: 'plain' | 'exact' = 'plain',
): Record<string, unknown>[] {
  const readers = columns.map((column) => readerOf(column, selection, style));
  return selection.indices.map((index) => {
    const row = {};
    readers.forEach((read, column) => {
      const value = read(index);
      if (value !== undefined) setField(row, columns[column]!.name, value);
    });
    return row;
  });
}
