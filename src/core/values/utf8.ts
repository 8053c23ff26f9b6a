import { Unsupported } from '../unsupported.js';
import type { VectorOf } from '../vector.js';

export class NotUtf8 extends Unsupported {}

export function checkUtf8(text: string): string {
  if (/\p{Surrogate}/u.test(text)) throw new NotUtf8('text holds half of a surrogate pair, which UTF-8 cannot');
  return text;
}

const encoder = new TextEncoder();

/** Strings as one vector, in which null is empty. */
export function utf8Of(texts: readonly (string | null)[]): VectorOf<'utf8'> {
  const all = texts.join('');
  const bytes = encoder.encode(all);
  const isAscii = bytes.length === all.length;
  const offsets = new Int32Array(texts.length + 1);
  texts.forEach((own, i) => {
    const text = own ?? '';
    offsets[i + 1] =
      offsets[i]! + (isAscii ? text.length : encoder.encodeInto(checkUtf8(text), bytes.subarray(offsets[i])).written);
  });
  return { form: 'utf8', bytes, starts: offsets.subarray(0, -1), ends: offsets.subarray(1) };
}
