import type { Header } from '../../core/header.js';
import { cellsOf, isTexts, type Block, type Texts, type Values } from './block.js';

/** For each row to take: which block has it, and where. */
interface Picks {
  readonly which: Int32Array;
  readonly at: Int32Array;
}

function takeNumbers(parts: readonly Float64Array[], { which, at }: Picks): Float64Array {
  const taken = new Float64Array(at.length);
  for (let i = 0; i < at.length; i++) taken[i] = parts[which[i]!]![at[i]!]!;
  return taken;
}

/** Undefined if they are too long for 32-bit offsets. */
function takeTexts(parts: readonly Texts[], { which, at }: Picks): Texts | undefined {
  const [offsets, starts] = [new Int32Array(at.length + 1), new Int32Array(at.length)];
  let [missing, size] = [undefined as Uint8Array | undefined, 0];
  for (let i = 0; i < at.length; i++) {
    const part = parts[which[i]!]!;
    offsets[i + 1] = size += part.offsets[at[i]! + 1]! - (starts[i] = part.offsets[at[i]!]!);
    if (part.missing?.[at[i]!]) (missing ??= new Uint8Array(at.length))[i] = 1;
  }
  if (size >= 2 ** 31) return undefined;
  const bytes = new Uint8Array(size);
  for (let i = 0; i < at.length; i++) {
    const from = parts[which[i]!]!.bytes;
    const end = offsets[i + 1]!;
    for (let to = offsets[i]!, start = starts[i]!; to < end;) bytes[to++] = from[start++]!;
  }
  return { bytes, offsets, missing };
}

function takeCells(parts: readonly (readonly unknown[])[], { which, at }: Picks): unknown[] {
  const taken = new Array<unknown>(at.length);
  for (let i = 0; i < at.length; i++) taken[i] = parts[which[i]!]![at[i]!];
  return taken;
}

/** Blocks end to end, from which any rows can be taken as one block. */
export class Chain {
  length = 0;
  private readonly blocks: Block[] = [];
  private readonly starts: number[] = [];
  /** The columns whose blocks differ in form, as lists. */
  private readonly listed = new WeakMap<Values, readonly unknown[]>();

  constructor(
    private readonly header: Header,
    blocks: readonly Block[] = [],
  ) {
    for (const block of blocks) this.add(block);
  }

  add(block: Block): void {
    if (block.length === 0) return;
    this.blocks.push(block);
    this.starts.push(this.length);
    this.length += block.length;
  }

  /** Frees the blocks that lie wholly before a position. */
  forget(before: number): void {
    while (this.blocks.length > 0 && this.starts[0]! + this.blocks[0]!.length <= before) {
      this.blocks.shift();
      this.starts.shift();
    }
  }

  slice(from: number, to: number): Block {
    const whole = this.blocks[this.starts.indexOf(from)];
    if (whole?.length === to - from) return whole;
    const positions = new Float64Array(to - from);
    for (let i = 0; i < positions.length; i++) positions[i] = from + i;
    return this.take(positions);
  }

  take(positions: ArrayLike<number>): Block {
    const { blocks, starts } = this;
    const picks = { which: new Int32Array(positions.length), at: new Int32Array(positions.length) };
    for (let i = 0, block = 0; i < positions.length; i++) {
      const position = positions[i]!;
      if (position < starts[block]!) block = 0;
      while (block + 1 < starts.length && position >= starts[block + 1]!) block++;
      picks.which[i] = block;
      picks.at[i] = position - starts[block]!;
    }
    const columns = this.header.map((field, column): Values => {
      const parts = blocks.map((block) => block.columns[column]!);
      if (parts.length === 0) return [];
      if (parts.every((part) => part instanceof Float64Array)) return takeNumbers(parts, picks);
      const list = (part: Values): readonly unknown[] =>
        this.listed.get(part) ?? this.listed.set(part, cellsOf(part, field)).get(part)!;
      return (parts.every(isTexts) && takeTexts(parts, picks)) || takeCells(parts.map(list), picks);
    });
    return { length: positions.length, columns };
  }
}
