import type { Value } from './value.js';

const bits = new Float64Array(1);
const words = new Int32Array(bits.buffer);
const encoder = new TextEncoder();

/** A 64-bit hash in two halves, fed value by value. Text hashes the same as a string and as UTF-8 bytes. */
export class Hasher {
  low = 0;
  high = 0;

  reset(seed: number): void {
    this.low = seed ^ 0x243f6a88;
    this.high = Math.imul(seed, 0x9e3779b1) ^ 0x13198a2e;
  }

  addWord(word: number): void {
    const low = Math.imul(this.low ^ word, 0x9e3779b1);
    const high = Math.imul(this.high + word, 0x85ebca6b);
    this.low = low ^ (low >>> 15);
    this.high = (high ^ (high >>> 13)) + low;
    this.high |= 0;
  }

  addNumber(value: number): void {
    bits[0] = value + 0;
    this.addWord(words[0]!);
    this.addWord(words[1]!);
  }

  addBytes(bytes: Uint8Array, start: number, end: number): void {
    let i = start;
    for (; i + 4 <= end; i += 4) {
      this.addWord(bytes[i]! | (bytes[i + 1]! << 8) | (bytes[i + 2]! << 16) | (bytes[i + 3]! << 24));
    }
    let tail = 0;
    for (let shift = 0; i < end; i++, shift += 8) tail |= bytes[i]! << shift;
    this.addWord(tail | ((end - start) << 24));
  }

  addString(text: string): void {
    const { low, high } = this;
    let word = 0;
    for (let i = 0; i < text.length; i++) {
      const char = text.charCodeAt(i);
      if (char > 127) {
        [this.low, this.high] = [low, high];
        const bytes = encoder.encode(text);
        this.addBytes(bytes, 0, bytes.length);
        return;
      }
      word |= char << ((i & 3) * 8);
      if ((i & 3) !== 3) continue;
      this.addWord(word);
      word = 0;
    }
    this.addWord(word | (text.length << 24));
  }

  addValue(value: Value): void {
    if (typeof value === 'number') this.addNumber(value);
    else if (typeof value === 'string') this.addString(value);
    else if (typeof value === 'bigint') this.addString(String(value));
    else this.addWord(value === null ? 0x5bd1e995 : Number(value));
  }

  finish(): void {
    const low = Math.imul(this.low ^ (this.high >>> 16), 0x9e3779b1);
    this.low = low ^ (low >>> 15);
    this.high = Math.imul(this.high, 0x9e3779b1);
  }
}

export const SKETCH_REGISTERS = 1 << 14;
export const SKETCH_RANKS = 64;

const sketchHasher = new Hasher();

/** `register * SKETCH_RANKS + rank`, where a rank of r has the chance 2^-r. */
export function sketchSlot(value: Value): number {
  sketchHasher.reset(0);
  sketchHasher.addValue(value);
  sketchHasher.finish();
  return (sketchHasher.low & (SKETCH_REGISTERS - 1)) * SKETCH_RANKS + Math.clz32(sketchHasher.high) + 1;
}
