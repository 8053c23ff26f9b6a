import { Dictionary, Float64, Int32, Utf8, makeData, makeVector, vectorFromArray } from 'apache-arrow';

export function int32Vector(data) {
  return makeVector(makeData({ type: new Int32(), data }));
}

export function float64Vector(data, nullBitmap) {
  return makeVector(makeData({ type: new Float64(), data, nullBitmap }));
}

export function utf8Vector(bytes, valueOffsets) {
  return makeVector(makeData({ type: new Utf8(), data: bytes.subarray(0, valueOffsets.at(-1)), valueOffsets }));
}

export function dictionaryVector(codes, words) {
  const dictionary = vectorFromArray(words, new Utf8());
  return makeVector(makeData({ type: new Dictionary(new Utf8(), new Int32()), data: codes, dictionary }));
}

/** The values of `dictionaryVector`, spelt out in every row. */
export function plainVector(codes, words) {
  const encoded = words.map((word) => Buffer.from(word));
  const offsets = new Int32Array(codes.length + 1);
  for (let row = 0; row < codes.length; row++) offsets[row + 1] = offsets[row] + encoded[codes[row]].length;
  const bytes = new Uint8Array(offsets.at(-1));
  for (let row = 0; row < codes.length; row++) {
    const word = encoded[codes[row]];
    for (let at = 0; at < word.length; at++) bytes[offsets[row] + at] = word[at];
  }
  return utf8Vector(bytes, offsets);
}
