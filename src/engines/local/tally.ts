import type { RunSettings } from '../../core/engine.js';
import type { Plan } from '../../core/plan.js';
import type { Sample } from '../../core/report.js';
import { addRow, type RowSet } from '../../core/row-set.js';
import { scopeIndex, type States } from '../../core/states.js';
import type { Json } from '../../core/values/value.js';

/** Records failures in the states: counts, first rows, and which rows are invalid. */
export class Tally {
  /** Marks the rows of the current block that are invalid. */
  private marks = new Uint8Array(0);
  private readonly marked: number[] = [];

  /** `invalid` is kept where a row can be failed again after its block, and must not count twice. */
  constructor(
    private readonly plan: Plan,
    private readonly states: States,
    private readonly settings: RunSettings,
    readonly invalid: RowSet | undefined,
  ) {}

  /** Takes one rule's failures in a block, as positions in it. They come in row order, so samples only append. */
  failBlock(
    rule: number,
    positions: Int32Array,
    groups: Int32Array,
    firstRow: number,
    valueAt: (position: number) => Json,
  ): void {
    const { scope, invalidates } = this.plan.rules[rule]!;
    const { failed, samples, rows } = this.states.rules[rule]!;
    const most = this.settings.samples;
    if (this.marks.length < groups.length) this.marks = new Uint8Array(groups.length);
    const { marks, marked } = this;
    let wanted = scope === 'frame' ? most - (samples.get(0)?.length ?? 0) : Infinity;
    for (let i = 0; i < positions.length; i++) {
      const position = positions[i]!;
      const group = groups[position]!;
      if (failed[group]!++ < most && wanted-- > 0) {
        this.samplesOf(rule, group).push({ row: firstRow + position, value: valueAt(position) });
      }
      if (!invalidates || marks[position] === 1) continue;
      marks[position] = 1;
      marked.push(position);
    }
    if (invalidates && this.settings.trace) for (const position of positions) addRow(rows, firstRow + position);
  }

  endBlock(groups: Int32Array, firstRow: number): void {
    const { marks, marked, invalid } = this;
    const { invalidRows } = this.states;
    for (let i = 0; i < marked.length; i++) {
      const position = marked[i]!;
      marks[position] = 0;
      if (invalid === undefined || addRow(invalid, firstRow + position)) invalidRows[groups[position]!]!++;
    }
    marked.length = 0;
  }

  /** Takes one failure of a rule that compares rows, in any order. */
  failRow(rule: number, group: number, row: number, value: Json): void {
    const state = this.states.rules[rule]!;
    state.failed[group]!++;
    const samples = this.samplesOf(rule, group);
    let at = samples.length;
    while (at > 0 && samples[at - 1]!.row! > row) at--;
    if (at < this.settings.samples) samples.splice(at, 0, { row, value });
    if (samples.length > this.settings.samples) samples.pop();
    if (!this.plan.rules[rule]!.invalidates) return;
    if (this.settings.trace) addRow(state.rows, row);
    if (addRow(this.invalid!, row)) this.states.invalidRows[group]!++;
  }

  private samplesOf(rule: number, group: number): Sample[] {
    const { samples } = this.states.rules[rule]!;
    const index = scopeIndex(this.plan.rules[rule]!.scope, group);
    let found = samples.get(index);
    if (found === undefined) samples.set(index, (found = []));
    return found;
  }
}
