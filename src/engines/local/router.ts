import { entry } from '../../core/memo.js';
import { forEachRow } from '../../core/row-set.js';
import { emptyStates, type States } from '../../core/states.js';
import type { Limits } from '../../core/limits.js';
import { tupleKey, type Value } from '../../core/values/value.js';
import { Grouper } from './grouper.js';
import type { Piece } from '../../io/write/piece.js';
import type { Sorting } from '../../io/write/remote.js';
import type { Selection } from '../../io/write/selection.js';
import type { Outcome } from '../../validators/passes.js';
import { sortingOf } from '../../validation/routing.js';

const MALFORMED: readonly string[] = ['rowShape'];

/** Sorts rows into valid and invalid, by the rows that a traced validation named. */
export class Sorter {
  private readonly states: States;
  private readonly grouper: Grouper;
  private readonly sorting: Sorting;
  private readonly withheldKeys: ReadonlySet<Value>;
  private readonly withheld = new Map<number, boolean>();
  private readonly labels = new Map<string, readonly string[]>();

  constructor(
    private readonly outcome: Outcome,
    private readonly withholds: boolean,
    limits: Limits,
  ) {
    this.sorting = sortingOf(outcome, withholds);
    const { plan, withheld } = this.sorting;
    this.states = emptyStates(plan);
    this.grouper = new Grouper(plan, this.states, limits);
    this.withheldKeys = new Set(withheld === 'all' ? [] : withheld.map((key) => tupleKey(key)));
  }

  sort(piece: Piece): [valid: Selection, invalid: Selection] {
    const { length, malformed } = piece.batch;
    const broken = new Map<number, number[]>();
    this.outcome.states.rules.forEach(({ rows }, rule) => {
      if (rows.size > 0)
        forEachRow(rows, piece.firstRow, piece.firstRow + length, (row) =>
          entry(broken, row - piece.firstRow, () => []).push(rule),
        );
    });
    const groups = broken.size > 0 || this.withholds ? this.groupsOf(piece) : undefined;
    const held = [this.sorting.withheldLabel];
    const [valid, failures] = [[] as number[], new Map<number, readonly string[]>()];
    for (let index = 0; index < length; index++) {
      const rules = broken.size === 0 ? undefined : broken.get(index);
      if (malformed?.has(index)) failures.set(index, MALFORMED);
      else if (rules !== undefined) failures.set(index, this.labelsOf(rules, groups![index]!));
      else if (this.withholds && this.isWithheld(groups![index]!)) failures.set(index, held);
      else valid.push(index);
    }
    return [
      { piece, indices: valid },
      { piece, indices: [...failures.keys()], failures },
    ];
  }

  private groupsOf(piece: Piece): Int32Array {
    const { fields, by } = this.outcome.wired.plan;
    const { length, malformed } = piece.batch;
    const groups = new Int32Array(length);
    const vectors = fields.map((field) =>
      by.includes(field.name) ? piece.typed(field) : { form: 'cells' as const, cells: [] },
    );
    this.grouper.assign(vectors, 0, length, [...(malformed?.keys() ?? [])], groups);
    return groups;
  }

  private isWithheld(group: number): boolean {
    const { plan, withheld } = this.sorting;
    if (withheld === 'all' || withheld.length === 0) return withheld === 'all';
    return entry(this.withheld, group, () =>
      this.withheldKeys.has(tupleKey(plan.keys[group] ?? this.states.unlisted[group - plan.keys.length]!)),
    );
  }

  private labelsOf(rules: readonly number[], group: number): readonly string[] {
    const { plan, labels, slotLabels } = this.sorting;
    const slot = Math.min(group, plan.keys.length);
    return entry(this.labels, `${slot} ${rules.join()}`, () => {
      const broken = [...labels, ...(slotLabels[slot] ?? [])].filter(([rule]) => rules.includes(rule));
      return [...new Set(broken.map(([, label]) => label))];
    });
  }
}
