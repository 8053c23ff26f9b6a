// The data, typed and coerced, in the form in which it came.
import type { SyncFrame } from '../core/frame.js';
import { isArrow } from '../sources/arrow/shapes.js';
import { validRows } from '../sources/output/rows.js';
import { columnsToRead, Piece, readPieces, type Shape } from '../sources/output/piece.js';
import type { Validation } from './validation.js';

export function shapeOf({ frame, rulebook, compiled }: Validation): Shape {
  const declared = [...rulebook.fields.values()].filter(({ name }) => !rulebook.undeclared.has(name));
  const fields = new Map(declared.map((field) => [field.name, field]));
  const defaults = declared.filter((field) => field.default !== undefined && !frame.columns.includes(field.name));
  const kept =
    compiled.document.unknownColumns === 'drop' ? frame.columns.filter((name) => fields.has(name)) : frame.columns;
  return { given: frame.columns, valid: [...kept, ...defaults.map(({ name }) => name)], fields };
}

/** For a frame that is in memory. */
export function rowsBack(validation: Validation): object[] {
  const shape = shapeOf(validation);
  return [...(validation.frame as SyncFrame).batches(columnsToRead(shape))].flatMap((batch) => {
    const piece = new Piece(batch, 0, shape);
    return validRows(piece, piece.all());
  });
}

export async function giveBack(data: unknown, validation: Validation): Promise<unknown> {
  const shape = shapeOf(validation);
  if (isArrow(data)) return (await import('../sources/output/arrow.js')).coerceTable(data, shape);
  const rows: object[] = [];
  for await (const piece of readPieces(validation.frame, shape, validation.context.signal)) {
    for (const row of validRows(piece, piece.all())) rows.push(row);
  }
  return rows;
}
