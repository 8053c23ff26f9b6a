// Text of few different values crosses to DuckDB as an ENUM. Its Parquet writer stores that as the same dictionary of
// strings, but does not hash each cell twice to find it, which takes ten times as long as the coding here.
import type { BuiltChunk, VectorData } from './chunk-data.js';
import { INLINE_BYTES } from './plain-gather.js';

const MOST_MEMBERS = 4096;
const TABLE_BITS = 14;
/** Up to this many members, DuckDB's codes are one byte. */
const NARROW_MEMBERS = 255;
const MIX = 0x9e3779b1 | 0;

export interface EnumColumn {
  readonly members: readonly string[];
  /** For each chunk. */
  readonly codes: readonly (Uint8Array | Uint16Array)[];
}

function hashOf(bytes: Uint8Array, from: number, to: number): number {
  let hash = 0;
  for (let at = from; at < to; at++) hash = Math.imul(hash ^ bytes[at]!, MIX);
  return hash;
}

function startsWith(bytes: Uint8Array, at: number, text: Uint8Array): boolean {
  for (let i = 0; i < text.length; i++) if (bytes[at + i] !== text[i]) return false;
  return true;
}

class Members {
  readonly texts: Buffer[] = [];
  /** Codes + 1. */
  private readonly table = new Uint16Array(1 << TABLE_BITS);
  /** Each member's slot: its length and its bytes, or for a long one its length, its start and a hash. */
  private readonly keys = new Int32Array(4 * MOST_MEMBERS);

  /** Gives false if there are too many. A missing value's code stays 0. */
  code(buffer: ArrayBuffer, { data, validity, heap }: VectorData, codes: Uint16Array): boolean {
    const { table, keys, texts } = this;
    const [bytes, words] = [new Uint8Array(buffer), new Int32Array(buffer, data![0], 4 * codes.length)];
    for (let row = 0; row < codes.length; row++) {
      if (validity !== undefined && ((bytes[validity[0] + (row >> 3)]! >> (row & 7)) & 1) === 0) continue;
      const length = words[4 * row]!;
      const isLong = length > INLINE_BYTES;
      const start = isLong ? heap![0] + words[4 * row + 2]! : data![0] + 16 * row + 4;
      const a = words[4 * row + 1]!;
      const b = isLong ? hashOf(bytes, start, start + length) : words[4 * row + 2]!;
      const c = words[4 * row + 3]!;
      let at = Math.imul(Math.imul(Math.imul(a, MIX) ^ b, MIX) ^ c, MIX) >>> (32 - TABLE_BITS);
      let code = table[at]! - 1;
      for (; code >= 0; code = table[(at = (at + 1) & (table.length - 1))]! - 1) {
        const key = 4 * code;
        const isAlike = keys[key] === length && keys[key + 1] === a && keys[key + 2] === b && keys[key + 3] === c;
        if (isAlike && (!isLong || startsWith(bytes, start, texts[code]!))) break;
      }
      if (code < 0) {
        if (texts.length === MOST_MEMBERS) return false;
        table[at] = texts.push(Buffer.from(buffer, start, length));
        keys.set([length, a, b, c], 4 * (code = texts.length - 1));
      }
      codes[row] = code;
    }
    return true;
  }
}

/** Undefined unless the column of text suits an ENUM. Its chunks must not have been given to DuckDB yet. */
export function asEnum(chunks: readonly BuiltChunk[], column: number): EnumColumn | undefined {
  const [members, codes] = [new Members(), [] as Uint16Array[]];
  for (const [buffer, { length, vectors }] of chunks) {
    codes.push(new Uint16Array(length));
    if (!members.code(buffer, vectors[column]!, codes.at(-1)!)) return undefined;
  }
  const { texts } = members;
  // DuckDB takes the members as C strings.
  if (texts.length === 0 || texts.some((text) => text.includes(0))) return undefined;
  return {
    members: texts.map(String),
    codes: texts.length > NARROW_MEMBERS ? codes : codes.map((own) => new Uint8Array(own)),
  };
}
