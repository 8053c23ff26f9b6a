// Operators on a column's UTF-8 bytes, which never make a string.
import type { ExprOf, Literal } from '../../core/expressions/expr.js';
import { charRanges, isAsciiClass } from '../../core/patterns/char-ranges.js';
import { matcherFor } from '../../core/patterns/matcher.js';
import { escapePattern, parsePattern, patternKey, type PatternNode } from '../../core/patterns/pattern.js';
import { join, js, type Js } from '../code.js';
import { ByteTable } from './byte-table.js';
import type { ColumnCode } from './column-code.js';
import type { Program } from './program.js';

type Utf8 = NonNullable<ColumnCode['utf8']>;

const WIDEST = 40;

/** The class of each position, if the node always takes the same count of characters. */
function positionsOf(node: PatternNode): string[] | undefined {
  if (node.kind === 'char') return [node.source];
  if (node.kind === 'anchor' || node.kind === 'choice') return undefined;
  if (node.kind === 'repeat' && (node.min !== node.max || node.min > WIDEST)) return undefined;
  const parts = (node.kind === 'repeat' ? new Array<PatternNode>(node.min).fill(node.part) : node.parts).map(
    positionsOf,
  );
  return parts.includes(undefined) ? undefined : (parts.flat() as string[]);
}

/** For a pattern such as `^[A-Z]{3}-\d{5}$`: for each position, a flag for each byte that may stand there. */
export function fixedWidthTable(key: string): Uint8Array | undefined {
  const { tree, flags } = parsePattern(key);
  if (tree?.kind !== 'sequence' || tree.parts.length < 2) return undefined;
  const [first, last] = [tree.parts[0]!, tree.parts.at(-1)!];
  if (first.kind !== 'anchor' || first.anchor !== 'start' || last.kind !== 'anchor' || last.anchor !== 'end')
    return undefined;
  const classes = positionsOf({ kind: 'sequence', parts: tree.parts.slice(1, -1) });
  if (!classes?.length || classes.length > WIDEST || !classes.every((source) => isAsciiClass(source, flags)))
    return undefined;
  const table = new Uint8Array(classes.length * 256);
  classes.forEach((source, position) => {
    for (const [low, high] of charRanges(source, flags)) table.fill(1, position * 256 + low, position * 256 + high + 1);
  });
  return table;
}

function matchBytes(program: Program, { bytes, start, end }: Utf8, key: string): Js {
  const table = fixedWidthTable(key);
  if (table === undefined) return js`${program.constant(matcherFor(key))}.testBytes(${bytes}, ${start}, ${end})`;
  const flags = program.constant(table);
  const width = table.length / 256;
  // Unlike an automaton's steps, these look-ups do not wait for each other.
  const tests = Array.from({ length: width }, (_, at) => js`${flags}[${at * 256} + ${bytes}[${start} + ${at}]]`);
  return js`(${end} - ${start} === ${width} && (${join(tests, ' & ')}) === 1)`;
}

function countCodePoints(bytes: Uint8Array, start: number, end: number): number {
  let count = 0;
  for (let i = start; i < end; i++) if ((bytes[i]! & 0xc0) !== 0x80) count++;
  return count;
}

/** The call's value, if it can be had from the bytes of its first argument. */
export function textCode(program: Program, { operator, args }: ExprOf<'call'>, utf8: Utf8): Js | undefined {
  const { bytes, start, end } = utf8;
  if (operator === 'length') return js`${program.constant(countCodePoints)}(${bytes}, ${start}, ${end})`;
  const constant: Literal = args.length === 2 && args[1]!.kind === 'literal' ? args[1]!.value : null;
  if (constant === null) return undefined;
  const text = constant as string;
  switch (operator) {
    case 'matches':
      return matchBytes(program, utf8, text);
    case 'startsWith':
    case 'endsWith':
    case 'contains': {
      const source =
        (operator === 'startsWith' ? '^' : '') + escapePattern(text) + (operator === 'endsWith' ? '$' : '');
      return matchBytes(program, utf8, patternKey(source));
    }
    case 'eq':
    case 'ne':
    case 'in': {
      const table = program.constant(ByteTable.of(operator === 'in' ? (constant as string[]) : [text]));
      return js`(${table}.find(${bytes}, ${start}, ${end}) ${operator === 'ne' ? js`<` : js`>=`} 0)`;
    }
    default:
      return undefined;
  }
}
