// Outputs in memory, each in the form in which the data came.
import { setField } from '../../core/values/given.js';
import { isArrow } from '../../sources/arrow/shapes.js';
import { isColumns, isDanfo, type DanfoData } from '../../sources/columns.js';
import type { Shape } from './piece.js';
import { buildRows } from './rows.js';
import { readerOf, type OutputColumn, type Selection } from './selection.js';

export interface Output<T = unknown> {
  add(selection: Selection): void | Promise<void>;
  finish(): T;
}

export function rowCollector(columns: readonly OutputColumn[]): {
  add(selection: Selection): void;
  finish(): object[];
} {
  const rows: object[] = [];
  return {
    add(selection) {
      for (const row of buildRows(columns, selection)) rows.push(row);
    },
    finish: () => rows,
  };
}

function columnCollector(columns: readonly OutputColumn[]): Output<unknown[][]> {
  const lists = columns.map((): unknown[] => []);
  return {
    add(selection) {
      columns.forEach((column, i) => {
        const read = readerOf(column, selection, 'plain');
        for (const index of selection.indices) lists[i]!.push(read(index) ?? null);
      });
    },
    finish: () => lists,
  };
}

/** Rows keep their labels in the index. Danfo has no type for a list, so the checks that a row broke are one text. */
function danfoCollector(like: DanfoData, columns: readonly OutputColumn[]): Output {
  const [rows, index]: [unknown[][], DanfoData['index']] = [[], []];
  return {
    add(selection) {
      const readers = columns.map((column) => readerOf(column, selection, 'plain'));
      for (const at of selection.indices) {
        rows.push(
          readers.map((read, i) =>
            columns[i]!.role === 'failures' ? (read(at) as string[]).join('; ') : (read(at) ?? null),
          ),
        );
        index.push(like.index[selection.piece.firstRow + at]!);
      }
    },
    finish() {
      const DataFrame = like.constructor as new (rows: unknown[][], options: object) => object;
      return new DataFrame(rows, { columns: columns.map(({ name }) => name), index });
    },
  };
}

/** Files, streams and database tables come back as rows. */
export async function collectorFor(data: unknown, columns: readonly OutputColumn[], shape: Shape): Promise<Output> {
  if (isArrow(data)) return (await import('./arrow.js')).arrowCollector(data, columns, shape);
  if (isDanfo(data)) return danfoCollector(data, columns);
  if (!isColumns(data)) return rowCollector(columns);
  const lists = columnCollector(columns);
  return {
    ...lists,
    finish() {
      const object = {};
      lists.finish().forEach((list, i) => setField(object, columns[i]!.name, list));
      return object;
    },
  };
}
