import type { TypedVector } from '../../../core/vector.js';
import { Column } from './columns.js';
import { BLOCK_ROWS, LONGEST_KEY, type Address } from './primitives.js';
import { NoPrimitive, Tape, type Mask, type Scratch, type Span } from './tape.js';
import { TextTable } from './text-table.js';

/** Integer keys below this index a table directly. */
const SMALL_INTS = 1 << 17;

export interface GroupSink {
  readonly groups: Address;
  /** The group of the row at this index of the batch, which is added if it is new. */
  groupAt(index: number): number;
  /** Where the groups' rows are counted. It may move whenever a group is added. */
  rowCounts(): Address;
}

/** Finds the groups of a key of one column by table look-ups. Only a key that is met for the first time reaches JavaScript. */
export class KeyGroups {
  private readonly tape: Tape;
  private readonly column: Column;
  private readonly missing: Mask;
  private readonly codes: Address;
  private readonly texts?: TextTable;
  /** For each code, its group plus one. The entry at `last` stays 0, for the codes that have none. */
  private table = 0;
  private last = -1;
  private dictionary?: unknown;
  /** Rows that had to be asked about one by one. Too many, and the plain grouper is the quicker. */
  strays = 0;

  /** Throws NoPrimitive for a key that it cannot serve. */
  constructor(scratch: Scratch, index: number, sample: TypedVector) {
    const tape = (this.tape = new Tape(scratch));
    const column = (this.column = new Column(tape, index, sample));
    this.missing = column.missing();
    if (sample.form === 'utf8') {
      const [text, texts] = [column.text(), (this.texts = new TextTable(tape.workspace))];
      this.codes = tape.computed('codes', 4 * BLOCK_ROWS, (out, span) =>
        texts.recall(text, span, 0, span.to - span.from, out),
      );
    } else if (column.numbers().kind === 'ints') this.codes = column.numbers().address;
    else if (sample.form === 'numbers') this.codes = this.wholeNumbers(column.numbers().address);
    else throw new NoPrimitive();
    this.resize(sample.form === 'numbers' ? SMALL_INTS : 64);
  }

  assign(span: Span, sink: GroupSink): void {
    const { workspace } = this.tape;
    const { run } = workspace;
    const rows = span.to - span.from;
    const vector = this.column.vectorOf(span);
    if (vector.form === 'dictionary' && vector.entries !== this.dictionary) {
      this.dictionary = vector.entries;
      if (vector.entries.length > this.last) this.resize(2 * vector.entries.length);
      workspace.ints.fill(0, this.table / 4, this.table / 4 + vector.entries.length);
    }
    this.tape.play(span);
    // What is stored under a missing key means nothing, so those rows get a code that has no group.
    const absent = typeof this.missing === 'number' ? run.positions(this.missing, sink.groups) : 0;
    for (let i = 0; i < absent; i++) workspace.ints[this.codes / 4 + workspace.ints[sink.groups / 4 + i]!] = -1;
    for (
      let at = 0;
      (at = run.assign(this.codes, at, rows, this.table, this.last, sink.groups, sink.rowCounts())) < rows;
      at++
    ) {
      const group = sink.groupAt(span.from + at);
      const code = this.codeAt(span, at);
      const counts = sink.rowCounts();
      if (code >= 0 && code < this.last) workspace.ints[this.table / 4 + code] = group + 1;
      else this.strays++;
      workspace.ints[sink.groups / 4 + at] = group;
      workspace.ints[counts / 4 + group]!++;
    }
  }

  /** The row's code, which for text is given now if it has none. */
  private codeAt(span: Span, position: number): number {
    const { workspace } = this.tape;
    const at = this.codes / 4 + position;
    if (this.texts === undefined || workspace.ints[at] !== 0) return workspace.ints[at]!;
    // An earlier row of this block may have brought the same text.
    this.texts.recall(this.column.text(), span, position, position + 1, this.codes);
    if (workspace.ints[at] !== 0) return workspace.ints[at];
    const { bytes, starts, ends } = this.column.vectorOf<'utf8'>(span);
    const key = bytes.subarray(starts[span.from + position], ends[span.from + position]);
    if (key.length > LONGEST_KEY) return -1;
    const code = this.texts.add(Uint8Array.from(key));
    if (code >= this.last) this.resize(2 * code);
    return code;
  }

  /** 64-bit keys arrive as doubles. One that is not a small whole number gets no code. */
  private wholeNumbers(floats: Address): Address {
    return this.tape.computed('codes', 4 * BLOCK_ROWS, (out) => this.tape.workspace.run.floatsToCodes(floats, out));
  }

  private resize(last: number): void {
    const { workspace } = this.tape;
    const table = workspace.allocateZeros(4 * (last + 1));
    workspace.bytes.copyWithin(table, this.table, this.table + 4 * Math.max(this.last, 0));
    [this.table, this.last] = [table, last];
  }
}
