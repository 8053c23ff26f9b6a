import { BoundedMap, entry } from '../memo.js';
import { decodeUtf8 } from '../vector.js';
import { Automaton } from './automaton.js';
import { parsePattern } from './pattern.js';

export interface Matcher {
  test(text: string): boolean;
  testBytes(bytes: Uint8Array, start: number, end: number): boolean;
}

class Backtracker implements Matcher {
  constructor(private readonly expression: RegExp) {}

  test(text: string): boolean {
    return this.expression.test(text);
  }

  testBytes(bytes: Uint8Array, start: number, end: number): boolean {
    return this.expression.test(decodeUtf8(bytes, start, end));
  }
}

const matchers = new BoundedMap<string, Matcher>(256);

export function matcherFor(key: string): Matcher {
  return entry(matchers, key, () => {
    const { source, flags, tree } = parsePattern(key);
    return tree === undefined ? new Backtracker(new RegExp(source, `u${flags}`)) : new Automaton(tree, flags);
  });
}
