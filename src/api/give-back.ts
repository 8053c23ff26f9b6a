// The data, typed and coerced, in the form in which it came.
import type { SyncFrame } from '../core/frame.js';
import { isArrow } from '../sources/arrow/shapes.js';
import { collectorFor, rowCollector } from '../io/write/collectors.js';
import { columnsToRead, Piece, readPieces, type Shape } from '../io/write/piece.js';
import { validColumns } from '../io/write/selection.js';
import type { Validation } from './validation.js';

export function shapeOf({ frame, rulebook, compiled }: Validation): Shape {
  const declared = [...rulebook.fields.values()].filter(({ name }) => !rulebook.undeclared.has(name));
  const fields = new Map(declared.map((field) => [field.name, field]));
  const defaults = declared.filter((field) => field.default !== undefined && !frame.columns.includes(field.name));
  const kept =
    compiled.document.unknownColumns === 'drop' ? frame.columns.filter((name) => fields.has(name)) : frame.columns;
  return {
    given: frame.columns,
    valid: [...kept, ...defaults.map(({ name }) => name)],
    fields,
    storedTypes: frame.storedTypes,
    unordered: frame.unordered,
  };
}

/** For a frame that is in memory. */
export function rowsBack(validation: Validation): object[] {
  const shape = shapeOf(validation);
  const rows = rowCollector(validColumns(shape.valid));
  for (const batch of (validation.frame as SyncFrame).batches(columnsToRead(shape))) {
    const piece = new Piece(batch, 0, shape);
    rows.add({ piece, indices: piece.all() });
  }
  return rows.finish();
}

export async function giveBack(data: unknown, validation: Validation): Promise<unknown> {
  const shape = shapeOf(validation);
  if (isArrow(data)) return (await import('../io/write/arrow.js')).coerceTable(data, shape);
  const output = await collectorFor(data, validColumns(shape.valid), shape);
  for await (const piece of readPieces(validation.frame, shape, validation.context.signal))
    await output.add({ piece, indices: piece.all() });
  await validation.frame.checkUnchanged?.();
  return output.finish();
}
