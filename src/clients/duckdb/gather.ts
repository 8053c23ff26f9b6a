// The loops that copy selected rows into DuckDB's layout. Those that take `bits` clear the bit of each missing value.
import { isValid, type NumberArray, type Validity, type VectorOf } from '../../core/vector.js';

/** A string's 16-byte slot holds its length, then up to this many bytes, or else a prefix and a pointer. */
export const INLINE_BYTES = 12;

/** For each length up to `INLINE_BYTES`, the bits of the slot's three words that it fills. */
const MASKS = Int32Array.from({ length: 4 * (INLINE_BYTES + 1) }, (_, at) => {
  const bytes = Math.max(0, Math.min(4, (at >> 2) - 4 * (at & 3)));
  return bytes === 4 ? -1 : (1 << (8 * bytes)) - 1;
});

/** Gives the count of missing values. */
export function gatherBits({ bits: from, offset }: Validity, rows: Int32Array, bits: Uint8Array): number {
  let missing = 0;
  for (let nth = 0; nth < rows.length; nth++) {
    const bit = offset + rows[nth]!;
    const isMissing = ~(from[bit >> 3]! >> (bit & 7)) & 1;
    bits[nth >> 3]! ^= isMissing << (nth & 7);
    missing += isMissing;
  }
  return missing;
}

export function gatherWords(from: Int32Array, words: number, rows: Int32Array, to: Int32Array): void {
  if (words === 2) {
    for (let nth = 0; nth < rows.length; nth++) {
      to[2 * nth] = from[2 * rows[nth]!]!;
      to[2 * nth + 1] = from[2 * rows[nth]! + 1]!;
    }
    return;
  }
  for (let nth = 0, at = 0; nth < rows.length; nth++)
    for (let word = 0; word < words; word++) to[at++] = from[rows[nth]! * words + word]!;
}

/** Gives the count of missing values. */
export function gatherFloats(
  values: NumberArray,
  validity: Validity | undefined,
  rows: Int32Array,
  to: Float64Array,
  bits: Uint8Array,
): number {
  let missing = 0;
  for (let nth = 0; nth < rows.length; nth++) {
    const value = values[rows[nth]!]!;
    to[nth] = value;
    if (value === value && (validity === undefined || isValid(validity, rows[nth]!))) continue;
    bits[nth >> 3]! &= ~(1 << (nth & 7));
    to[nth] = 0;
    missing++;
  }
  return missing;
}

/** Whole numbers as integers of two or four words. */
export function widenToWords(values: Float64Array, words: number, to: Int32Array): void {
  for (let nth = 0, at = 0; nth < values.length; nth++, at += words) {
    const value = values[nth]!;
    const high = Math.floor(value * 2 ** -32) | 0;
    to[at] = value;
    to[at + 1] = high;
    if (words === 4) to[at + 2] = to[at + 3] = high >> 31;
  }
}

export function gatherLengths(
  { starts, ends, validity, spelling }: VectorOf<'utf8'>,
  rows: Int32Array,
  lengths: Int32Array,
  bits: Uint8Array,
): [heapSize: number, missing: number] {
  const emptyIsMissing = spelling !== undefined;
  let heapSize = 0;
  let missing = 0;
  for (let nth = 0; nth < rows.length; nth++) {
    const row = rows[nth]!;
    let length = ends[row]! - starts[row]!;
    if ((length === 0 && emptyIsMissing) || (validity !== undefined && !isValid(validity, row))) {
      bits[nth >> 3]! &= ~(1 << (nth & 7));
      length = 0;
      missing++;
    }
    lengths[nth] = length;
    if (length > INLINE_BYTES) heapSize += length;
  }
  return [heapSize, missing];
}

/** The four bytes from `at`, with zeros for those past the end. */
function lastWord(bytes: Uint8Array, at: number): number {
  return (bytes[at] ?? 0) | ((bytes[at + 1] ?? 0) << 8) | ((bytes[at + 2] ?? 0) << 16) | ((bytes[at + 3] ?? 0) << 24);
}

/** Writes each string's slot, and to the heap those that do not fit one. */
export function writeSlots(
  { bytes, starts }: VectorOf<'utf8'>,
  rows: Int32Array,
  lengths: Int32Array,
  buffer: ArrayBuffer,
  slotsAt: number,
  heapAt: number,
): void {
  const from = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const [slots, heap] = [new Int32Array(buffer, slotsAt), new DataView(buffer, heapAt)];
  const lastSafe = bytes.length - INLINE_BYTES;
  let used = 0;
  for (let nth = 0, at = 0; nth < rows.length; nth++, at += 4) {
    const start = starts[rows[nth]!]!;
    const length = lengths[nth]!;
    slots[at] = length;
    if (length > INLINE_BYTES) {
      slots[at + 1] = from.getInt32(start, true);
      slots[at + 2] = used;
      slots[at + 3] = 0;
      for (let done = 0; done < length - 4; done += 4) heap.setInt32(used + done, from.getInt32(start + done, true), true);
      used += length;
      heap.setInt32(used - 4, from.getInt32(start + length - 4, true), true);
    } else if (start <= lastSafe) {
      slots[at + 1] = from.getInt32(start, true) & MASKS[4 * length]!;
      slots[at + 2] = from.getInt32(start + 4, true) & MASKS[4 * length + 1]!;
      slots[at + 3] = from.getInt32(start + 8, true) & MASKS[4 * length + 2]!;
    } else {
      for (let word = 0; word < 3; word++) slots[at + 1 + word] = lastWord(bytes, start + 4 * word) & MASKS[4 * length + word]!;
    }
  }
}
