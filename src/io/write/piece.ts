import { Pacer } from '../../core/abort.js';
import type { Batch, Frame } from '../../core/frame.js';
import { entry } from '../../core/memo.js';
import type { Field } from '../../core/values/data-type.js';
import { cellToValue, givenToPlain, type Style } from '../../core/values/present.js';
import { cellAt, type TypedVector, type Vector } from '../../core/vector.js';
import { castVector } from '../../sources/cast-vector.js';
import { givenAt } from '../../sources/given-at.js';

/** The columns of what is given back. */
export interface Shape {
  /** The frame's own, which invalid rows keep. */
  readonly given: readonly string[];
  /** Those of valid rows: without what is dropped, and with what defaults supply. */
  readonly valid: readonly string[];
  readonly fields: ReadonlyMap<string, Field>;
  readonly storedTypes: Frame['storedTypes'];
  readonly unordered?: boolean;
}

export function columnsToRead({ given, valid }: Shape): string[] {
  return [...new Set([...given, ...valid])];
}

/** A batch with all its columns, on its way out. */
export class Piece {
  private readonly vectors: ReadonlyMap<string, Vector>;
  private readonly casts = new Map<string, TypedVector>();

  /** The batch has the vectors of `columnsToRead`. */
  constructor(
    readonly batch: Batch,
    readonly firstRow: number,
    readonly shape: Shape,
  ) {
    this.vectors = new Map(columnsToRead(shape).map((name, i) => [name, batch.vectors[i]!]));
  }

  all(): number[] {
    return Array.from({ length: this.batch.length }, (_, i) => i);
  }

  vector(name: string): Vector {
    return this.vectors.get(name)!;
  }

  typed(field: Field): TypedVector {
    return entry(this.casts, field.name, () => castVector(this.vector(field.name), field, this.batch.length));
  }

  givenReader(name: string, style: Style): (index: number) => unknown {
    const vector = this.vector(name);
    return style === 'exact' ? (index) => givenAt(vector, index) : (index) => givenToPlain(givenAt(vector, index));
  }

  /** Reads a column of valid rows: coerced if it is declared, else as it was given. */
  validReader(name: string, style: Style): (index: number) => unknown {
    const field = this.shape.fields.get(name);
    if (field === undefined) return this.givenReader(name, style);
    const [vector, typed] = [this.vector(name), this.typed(field)];
    const keepsGiven = ['any', 'list', 'struct'].includes(field.type.kind);
    return (index) =>
      cellToValue(cellAt(typed, field, index), field.type, style, keepsGiven ? givenAt(vector, index) : undefined);
  }
}

export async function* readPieces(frame: Frame, shape: Shape, signal?: AbortSignal): AsyncGenerator<Piece> {
  let firstRow = 0;
  const pacer = new Pacer();
  for await (const batch of frame.batches(columnsToRead(shape))) {
    if (pacer.isDue) await pacer.pause();
    signal?.throwIfAborted();
    yield new Piece(batch, firstRow, shape);
    firstRow += batch.length;
  }
}
