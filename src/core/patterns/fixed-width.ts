import { charRanges, isAsciiClass, type CharRange } from './char-ranges.js';
import { parsePattern, type PatternNode } from './pattern.js';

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

/** For a pattern such as `^[A-Z]{3}-\d{5}$`: the ASCII characters that may stand at each position. */
export function fixedWidthClasses(key: string): (readonly CharRange[])[] | undefined {
  const { tree, flags } = parsePattern(key);
  if (tree?.kind !== 'sequence' || tree.parts.length < 2) return undefined;
  const [first, last] = [tree.parts[0]!, tree.parts.at(-1)!];
  if (first.kind !== 'anchor' || first.anchor !== 'start' || last.kind !== 'anchor' || last.anchor !== 'end')
    return undefined;
  const classes = positionsOf({ kind: 'sequence', parts: tree.parts.slice(1, -1) });
  if (!classes?.length || classes.length > WIDEST || !classes.every((source) => isAsciiClass(source, flags)))
    return undefined;
  return classes.map((source) => charRanges(source, flags));
}
