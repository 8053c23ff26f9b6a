import type { Batch } from '../core/frame.js';
import { entry } from '../core/memo.js';
import { castTo, takesText } from '../core/values/cast.js';
import type { Field } from '../core/values/data-type.js';
import type { Cell } from '../core/values/value.js';
import type { TypedVector, Vector } from '../core/vector.js';
import { castBytes } from './cast-bytes.js';
import { castNumbers } from './cast-numbers.js';
import { givenAt } from './given-at.js';
import { castTextTo } from './text/spelling.js';

export interface TypedBatch extends Pick<Batch, 'length' | 'malformed'> {
  readonly firstRow: number;
  readonly vectors: readonly TypedVector[];
}

function cellReader(vector: Vector, field: Field): (index: number) => Cell {
  const cast = castTo(field);
  const spelling = 'spelling' in vector ? vector.spelling : undefined;
  if (spelling === undefined) return (index) => cast(givenAt(vector, index));
  const castText = castTextTo(field, spelling);
  return (index) => {
    const given = givenAt(vector, index);
    return typeof given === 'string' ? castText(given) : cast(given);
  };
}

function castEach(vector: Vector, field: Field, length: number): Cell[] {
  const read = cellReader(vector, field);
  const cells: Cell[] = [];
  for (let i = 0; i < length; i++) cells.push(read(i));
  return cells;
}

/** Batches of one frame share a dictionary, which is cast once. */
const castEntries = new WeakMap<Vector, WeakMap<Field, Cell[]>>();

function castQuickly(vector: Vector, field: Field, length: number): TypedVector | undefined {
  switch (vector.form) {
    case 'numbers':
      return castNumbers(vector, field.type, length);
    case 'dictionary': {
      const byField = entry(castEntries, vector.entries, () => new WeakMap());
      const entries = entry(byField, field, () => castEach(vector.entries, field, vector.size));
      return { form: 'dictionary', codes: vector.codes, validity: vector.validity, entries };
    }
    case 'utf8':
      if (vector.spelling?.missing?.length) return undefined;
      if (field.type.kind === 'string') return vector;
      return vector.spelling || takesText(field)
        ? castBytes(vector, field.type, length, cellReader(vector, field))
        : undefined;
    default:
      return undefined;
  }
}

/** Casts a column to its field. Where the stored form already is the declared type, nothing is copied. */
export function castVector(vector: Vector, field: Field, length: number): TypedVector {
  if (vector.form === 'rows') return vector;
  const quick = field.default === undefined ? castQuickly(vector, field, length) : undefined;
  return quick ?? { form: 'cells', cells: castEach(vector, field, length) };
}

export function castBatch(
  { vectors, length, malformed }: Batch,
  fields: readonly Field[],
  firstRow: number,
): TypedBatch {
  return { firstRow, length, malformed, vectors: vectors.map((vector, i) => castVector(vector, fields[i]!, length)) };
}
