// Sorts a gate's rows in the calling thread.
import { changedMeanwhile } from '../../../core/frame.js';
import { namesOf } from '../../../core/header.js';
import type { Block } from '../../../sources/blocks/block.js';
import { Chain } from '../../../sources/blocks/chain.js';
import { blockOf } from '../../../sources/blocks/from-batch.js';
import { MisfitError } from '../../../sources/blocks/read.js';
import type { Output } from '../../../io/write/collectors.js';
import { readPieces, type Piece } from '../../../io/write/piece.js';
import type { Outcome } from '../../../validators/passes.js';
import { shapeOf } from '../../give-back.js';
import { Sorter } from '../../../engines/local/router.js';
import type { Validation } from '../../validation.js';
import type { GateColumns } from './gate-columns.js';

export interface Passage {
  /** Which rows go on. A malformed one never does. */
  readonly passes: 'all' | 'valid' | 'none';
  readonly withholds: boolean;
  readonly quarantine?: Output;
}

export const wentMissing = (column: string): string =>
  `Values of "${column}" that are not of its type went on as missing.`;

function blockFrom(
  piece: Piece,
  indices: readonly number[],
  { header, declared }: GateColumns,
  { frame, context }: Validation,
): Block {
  const passing = new Uint8Array(piece.batch.length);
  for (const index of indices) passing[index] = 1;
  const vectors = namesOf(header).map((name) => piece.vector(name));
  const block = blockOf({ length: piece.batch.length, vectors }, header, (field, index, given) => {
    if (!passing[index]) return;
    // The schema has judged a scalar's type, and the gate lets it through. Nothing has judged the rest.
    if (
      !declared.has(field.name) ||
      (typeof given === 'object' && field.type.kind !== 'any' && field.stored !== undefined)
    )
      throw new MisfitError(frame.label, field, frame.unordered ? null : piece.firstRow + index, given);
    context.note(wentMissing(field.name));
  });
  return indices.length === block.length ? block : new Chain(header, [block]).take(indices);
}

/** Gives the rows that go on, and writes the others to the quarantine as it goes. */
export async function* sortRows(
  validation: Validation,
  outcome: Outcome,
  columns: GateColumns,
  { passes, withholds, quarantine }: Passage,
): AsyncGenerator<Block> {
  const { frame, context } = validation;
  const sorter = new Sorter(outcome, withholds, context.limits);
  let rowCount = 0;
  for await (const piece of readPieces(
    frame,
    { ...shapeOf(validation), valid: namesOf(columns.header) },
    context.signal,
  )) {
    rowCount += piece.batch.length;
    const [valid, invalid] = sorter.sort(piece);
    if (invalid.indices.length > 0) await quarantine?.add(invalid);
    if (passes === 'none') continue;
    const indices =
      passes === 'valid' ? valid.indices : piece.all().filter((index) => !piece.batch.malformed?.has(index));
    if (indices.length > 0) yield blockFrom(piece, indices, columns, validation);
  }
  if (rowCount !== outcome.states.rowCount) throw changedMeanwhile(frame.label);
  await frame.checkUnchanged?.();
}
