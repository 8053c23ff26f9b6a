// Arrow in, Arrow out. A column that already has its declared type is passed on untouched.
import * as arrow from 'apache-arrow';
import type { Field } from '../../core/values/data-type.js';
import { cellAt, missingVector } from '../../core/vector.js';
import { recordBatchesOf, TypeId, type ArrowData } from '../arrow/shapes.js';
import { ArrowReader } from '../arrow/vectors.js';
import { castVector } from '../cast-vector.js';
import { arrowData, arrowType } from './arrow-data.js';
import type { Shape } from './piece.js';

function isAlready(stored: arrow.DataType, { type, default: fallback }: Field): boolean {
  const { DataType } = arrow;
  if (fallback !== undefined) return false;
  if (DataType.isDictionary(stored)) return isAlready(stored.dictionary as arrow.DataType, { name: '', type });
  const children = (stored.children as arrow.Field[] | null) ?? [];
  switch (type.kind) {
    case 'int':
      return DataType.isInt(stored);
    case 'float':
      return DataType.isFloat(stored);
    case 'decimal':
      return DataType.isDecimal(stored) && stored.scale === type.scale;
    case 'boolean':
      return DataType.isBool(stored);
    case 'date':
      return DataType.isDate(stored);
    case 'timestamp':
      return DataType.isTimestamp(stored) && (type.timezone === undefined || Boolean(stored.timezone));
    case 'list':
      return children.length === 1 && isAlready(children[0]!.type as arrow.DataType, type.items);
    case 'struct':
      return (
        Number(stored.typeId) === TypeId.Map ||
        (!type.dropsUnknown &&
          type.fields.every((field) =>
            children.every((child) => child.name !== field.name || isAlready(child.type as arrow.DataType, field)),
          ))
      );
    default:
      return true;
  }
}

/** Makes a table of the same copy of the library as `like`, so that the user's own `instanceof` and functions hold. */
export function tableLike<T extends ArrowData>(
  like: T,
  fields: arrow.Field[],
  chunks: readonly [length: number, columns: arrow.Data[]][],
): T {
  const schema = new (like.schema.constructor as typeof arrow.Schema)(fields, like.schema.metadata);
  const Batch = (recordBatchesOf(like)[0]?.constructor ?? arrow.RecordBatch) as typeof arrow.RecordBatch;
  const type = new arrow.Struct(fields);
  const batches = chunks.map(
    ([length, children]) => new Batch(schema, arrow.makeData({ type, length, nullCount: 0, children })),
  );
  return ('batches' in like ? new (like.constructor as typeof arrow.Table)(schema, batches) : batches[0]) as T;
}

export function coerceTable<T extends ArrowData>(data: T, { valid, fields, given }: Shape): T {
  const reader = new ArrowReader((one) => new arrow.Vector([one]));
  const columns = valid.map((name) => {
    const position = given.indexOf(name);
    const [stored, field] = [data.schema.fields[position], fields.get(name)];
    const target = field && !(stored && isAlready(stored.type as arrow.DataType, field)) ? field : undefined;
    return {
      position,
      target,
      field: target ? new arrow.Field(name, arrowType(target.type), true, stored?.metadata) : stored!,
    };
  });
  if (columns.length === given.length && columns.every(({ target }) => target === undefined)) return data;
  const chunks = recordBatchesOf(data).map(({ numRows, data: { children } }): [number, arrow.Data[]] => [
    numRows,
    columns.map(({ position, target }) => {
      const stored = children[position];
      if (target === undefined) return stored!;
      const typed = castVector(stored ? reader.vector(stored, 0, numRows) : missingVector(numRows), target, numRows);
      return arrowData(
        Array.from({ length: numRows }, (_, i) => cellAt(typed, target, i)),
        target.type,
      );
    }),
  ]);
  return tableLike(
    data,
    columns.map(({ field }) => field),
    chunks,
  );
}
