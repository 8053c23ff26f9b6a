// Cuts rows into the partitions or batches that a function is called on, and bundles those into shares.
import { LargeMap } from '../../core/large-map.js';
import { compareTuples, tupleKey, type Value } from '../../core/values/value.js';
import { cellsOf, type Block } from '../../sources/blocks/block.js';
import { Chain } from '../../sources/blocks/chain.js';
import type { Call, Share } from './call.js';
import { sortByCode } from './presort.js';

type Blocks = AsyncIterable<Block> | Iterable<Block>;

const MOST_SHARE_ROWS = 32_768;
const SHARES_FOR_CALLER = 16;

/** Small partitions travel together, but in enough shares to keep each caller busy to the end. */
export function shareRows(rowCount: number, callers: number): number {
  return Math.min(MOST_SHARE_ROWS, Math.ceil(rowCount / (callers * SHARES_FOR_CALLER)));
}

function keyReader({ columns }: Block, { by, input }: Call): { cells: (readonly Value[])[]; at(index: number): Value } {
  const cells = by!.map((column) => cellsOf(columns[column]!, input[column]!) as readonly Value[]);
  const [only] = cells;
  return { cells, at: cells.length === 1 ? (i) => only![i]! : (i) => tupleKey(cells.map((list) => list[i]!)) };
}

/** For batches, or for rows that come with their keys together. It holds just the rows that it has not yet given. */
export async function* sharesInTurn(blocks: Blocks, call: Call, rows: number): AsyncGenerator<Share> {
  const chain = new Chain(call.input);
  let [start, ends] = [0, [] as number[]];
  let last: Value | undefined;
  const share = (): Share => {
    const [from, to] = [start, ends.at(-1)!];
    const made = { block: chain.slice(from, to), ends: ends.map((end) => end - from) };
    [start, ends] = [to, []];
    chain.forget(to);
    return made;
  };
  for await (const block of blocks) {
    const first = chain.length;
    const keys = call.by && keyReader(block, call);
    chain.add(block);
    for (let i = 0; i < block.length; i++) {
      const key = keys ? keys.at(i) : Math.floor((first + i) / call.batchRows);
      if (key !== last && last !== undefined && ends.push(first + i) && first + i - start >= rows) yield share();
      last = key;
    }
  }
  if (ends.push(chain.length) && chain.length > start) yield share();
}

/** For rows in any order, which it holds all at once. The keys come in ascending order, the missing one last. */
export async function* sharesByKey(blocks: Blocks, call: Call, rows: number): AsyncGenerator<Share> {
  const chain = new Chain(call.input);
  const known = new LargeMap<Value, number>();
  const keys: Value[][] = [];
  const coded: Int32Array[] = [];
  for await (const block of blocks) {
    chain.add(block);
    const reader = keyReader(block, call);
    const codes = new Int32Array(block.length);
    for (let i = 0; i < block.length; i++) {
      const key = reader.at(i);
      let code = known.get(key);
      if (code === undefined) known.set(key, (code = keys.push(reader.cells.map((list) => list[i]!)) - 1));
      codes[i] = code;
    }
    coded.push(codes);
  }
  const places = new Int32Array(keys.length);
  [...keys.keys()].sort((a, b) => compareTuples(keys[a]!, keys[b]!)).forEach((code, place) => (places[code] = place));
  const all = new Int32Array(chain.length);
  let filled = 0;
  for (const codes of coded.splice(0)) for (const code of codes) all[filled++] = places[code]!;
  const [order, ends] = sortByCode(undefined, all, keys.length);
  for (let first = 0, from = 0; first < ends.length;) {
    let next = first + 1;
    while (next < ends.length && ends[next - 1]! - from < rows) next++;
    const to = ends[next - 1]!;
    yield {
      block: chain.take(order.subarray(from, to)),
      ends: Array.from(ends.subarray(first, next), (end) => end - from),
    };
    [first, from] = [next, to];
  }
}
