import { FugatoError } from '../errors.js';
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
    try {
      return this.expression.test(text);
    } catch (cause) {
      // JavaScript compiles a pattern only now, and backtracks on a stack that a long text can fill.
      const shown = this.expression.source.slice(0, 100);
      const problem = `The pattern /${shown}/ is too large for JavaScript on a text of ${text.length} characters.`;
      throw new FugatoError('LIMIT_EXCEEDED', `${problem} Split it, or simplify it.`, { cause });
    }
  }

  testBytes(bytes: Uint8Array, start: number, end: number): boolean {
    return this.test(decodeUtf8(bytes, start, end));
  }
}

const matchers = new BoundedMap<string, Matcher>(256);

export function matcherFor(key: string): Matcher {
  return entry(matchers, key, () => {
    const { source, flags, tree } = parsePattern(key);
    return tree === undefined ? new Backtracker(new RegExp(source, `u${flags}`)) : new Automaton(tree, flags);
  });
}
