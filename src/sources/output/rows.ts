import { setField } from '../../core/values/given.js';
import type { Piece } from './piece.js';

export function buildRows(
  names: readonly string[],
  readers: readonly ((index: number) => unknown)[],
  indices: readonly number[],
): Record<string, unknown>[] {
  return indices.map((index) => {
    const row = {};
    readers.forEach((read, column) => {
      const value = read(index);
      // A field that a row did not have stays away.
      if (value !== undefined) setField(row, names[column]!, value);
    });
    return row;
  });
}

export function validRows(piece: Piece, indices: readonly number[]): Record<string, unknown>[] {
  const { valid } = piece.shape;
  return buildRows(
    valid,
    valid.map((name) => piece.validReader(name, 'plain')),
    indices,
  );
}
