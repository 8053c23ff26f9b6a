import { Table } from 'apache-arrow';
import { plantFaults } from './faults.mjs';
import { shuffledIds } from './random.mjs';
import { int32Vector, utf8Vector } from './vectors.mjs';

const HEX = Buffer.from('0123456789abcdef');
const STRING_LENGTH = 16;

/** One column that must be unique. `ids` is `dense` (shuffled integers) or `random` (16 hexadecimal digits). */
export function unique(spec, below) {
  const { rows, firstRow, ids: kind } = spec;
  const ids = shuffledIds(rows, firstRow, below);
  const { faultAt } = plantFaults(spec, ['order_id'], below);

  // Bad rows are paired off, and both rows of a pair fail.
  let repeated = 0;
  let waiting = -1;
  for (let row = 0; row < rows; row++) {
    if (faultAt(row) === undefined) continue;
    if (waiting < 0) {
      waiting = row;
    } else {
      ids[row] = ids[waiting];
      repeated += 2;
      waiting = -1;
    }
  }
  const table = new Table({ order_id: kind === 'dense' ? int32Vector(ids) : scrambled(ids) });
  return { table, failures: { order_id: repeated }, rules: { type: kind === 'dense' ? 'int' : 'string' } };
}

/** Every step can be undone, so two strings are equal only where their ids are. */
function scrambled(ids) {
  const bytes = new Uint8Array(ids.length * STRING_LENGTH);
  const offsets = new Int32Array(ids.length + 1);
  for (let row = 0; row < ids.length; row++) {
    let bits = ids[row];
    for (let at = 0; at < STRING_LENGTH; at++) {
      if (at % 8 === 0) bits = Math.imul(bits ^ (bits >>> 15), 0x9e3779b1);
      bytes[offsets[row] + at] = HEX[(bits >>> (28 - 4 * (at % 8))) & 15];
    }
    offsets[row + 1] = offsets[row] + STRING_LENGTH;
  }
  return utf8Vector(bytes, offsets);
}
