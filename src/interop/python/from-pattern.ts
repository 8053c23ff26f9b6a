import { parsePythonPattern, type Branches, type PythonNode } from './parse-pattern.js';

/** Whether nothing comes before or after a part. There an anchor may eat its newline, and so needs no look-around. */
interface Edges {
  readonly first: boolean;
  readonly last: boolean;
}

const INSIDE: Edges = { first: false, last: false };

function printNode(node: PythonNode, edges: Edges): string {
  switch (node.kind) {
    case 'atom':
    case 'assertion':
      return node.source;
    case 'dollar':
      return edges.last ? '\\n?$' : '(?=\\n?$)';
    case 'lineEnd':
      return edges.last ? '(?:\\n|$)' : '(?![^\\n])';
    case 'lineStart':
      return edges.first ? '(?:^|\\n)' : '(?<![^\\n])';
    case 'group':
      return `${node.open}${print(node.branches, isLookAround(node) ? INSIDE : edges)})`;
    case 'repeat': {
      const part = printNode(node.part, node.times === '?' ? edges : INSIDE);
      return (isLookAround(node.part) ? `(?:${part})` : part) + node.times;
    }
  }
}

function isLookAround(node: PythonNode): boolean {
  return node.kind === 'group' && /[=!]/.test(node.open);
}

function print(branches: Branches, { first, last }: Edges): string {
  const printBranch = (nodes: readonly PythonNode[]): string =>
    nodes.map((node, i) => printNode(node, { first: first && i === 0, last: last && i === nodes.length - 1 })).join('');
  return branches.map(printBranch).join('|');
}

/**
 * A pattern for `matches`, with no flags, that passes the strings in which `re.search` or `re.match` finds `source`.
 * Throws `CannotConvert` if there is none.
 */
export function fromPythonPattern(source: string, method: 'search' | 'match'): string {
  const branches = parsePythonPattern(source);
  // A group that is referred to must not eat a newline.
  const first = method === 'search' && !/\\[1-9]|\(\?P=/.test(source);
  const body = print(branches, { first, last: true });
  if (method === 'search') return body;
  return branches.length > 1 ? `^(?:${body})` : body.startsWith('^') ? body : `^${body}`;
}
