// A column on its way into a database's table.
import { Unsupported } from '../core/unsupported.js';
import type { Value } from '../core/values/value.js';
import { isValid, type VectorOf } from '../core/vector.js';

/** How a column is held in a table. `wide` is an integer of 38 digits or more. */
export type SlotType = 'boolean' | 'bigint' | 'wide' | 'double' | 'text';

export class NotUtf8 extends Unsupported {}

export function checkUtf8(text: string): string {
  if (/\p{Surrogate}/u.test(text)) throw new NotUtf8('text holds half of a surrogate pair, which UTF-8 cannot');
  return text;
}

export interface ColumnFeed {
  readonly type: SlotType;
  valueAt(index: number): Value;
  /** For text, its bytes, where it has them. They save making a string. */
  readonly utf8?: {
    readonly bytes: Uint8Array;
    readonly starts: Int32Array;
    readonly ends: Int32Array;
    readonly isPresent: (index: number) => boolean;
  };
}

export function textFeed(vector: VectorOf<'utf8'>): ColumnFeed {
  const isPresent = (i: number): boolean =>
    isValid(vector.validity, i) && (!vector.spelling || vector.ends[i]! > vector.starts[i]!);
  return { type: 'text', valueAt: () => null, utf8: { ...vector, isPresent } };
}

export function firstPositions(length: number): Int32Array {
  const positions = new Int32Array(length);
  for (let i = 0; i < length; i++) positions[i] = i;
  return positions;
}
