// Python's classes of characters, as JavaScript writes them under the u flag.
import type { CharRange } from '../../core/patterns/char-ranges.js';

const raw = String.raw;

/** Each is what stands between brackets, so that it can join a larger class. */
export const UNICODE_CLASSES: Readonly<Record<string, string>> = {
  d: raw`\p{Nd}`,
  D: raw`\P{Nd}`,
  w: raw`\p{L}\p{N}_`,
  W: raw`\p{M}\p{S}\p{Z}\p{C}\p{Pd}\p{Ps}\p{Pe}\p{Pi}\p{Pf}\p{Po}\u203f\u2040\u2054\ufe33\ufe34\ufe4d-\ufe4f\uff3f`,
  s: raw`\t-\r\x1c-\x1f\x85\p{Z}`,
  S: raw`\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\p{L}\p{M}\p{N}\p{P}\p{S}\p{Cf}\p{Cs}\p{Co}\p{Cn}`,
};

export const ASCII_CLASSES: Readonly<Record<string, string>> = {
  d: raw`\d`,
  D: raw`\D`,
  w: raw`\w`,
  W: raw`\W`,
  s: raw`\t-\r `,
  S: raw`\x00-\x08\x0e-\x1f!-\u{10ffff}`,
};

export function charSource(code: number, inClass: boolean): string {
  const char = String.fromCodePoint(code);
  if ((inClass ? /[\\\]^[-]/ : /[\\^$.*+?()[\]{}|]/).test(char)) return `\\${char}`;
  if (char === '\n') return raw`\n`;
  return /[ -~\p{L}\p{N}]/u.test(char) ? char : `\\u{${code.toString(16)}}`;
}

export function rangesSource(ranges: readonly CharRange[]): string {
  return ranges
    .map(([first, last]) => charSource(first, true) + (first === last ? '' : `-${charSource(last, true)}`))
    .join('');
}

/** `\b` and `\B`, where `word` is a class. */
export function boundary(word: string, negate: boolean): string {
  const [same, other] = [`(?=${word})`, `(?!${word})`];
  return `(?:(?<=${word})${negate ? same : other}|(?<!${word})${negate ? other : same})`;
}
