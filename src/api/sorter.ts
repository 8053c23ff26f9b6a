import { entry } from '../core/memo.js';
import { showKey } from '../core/report.js';
import { forEachRow } from '../core/row-set.js';
import { emptyStates, type States } from '../core/states.js';
import type { Limits } from '../core/limits.js';
import { Grouper } from '../engines/local/grouper.js';
import type { Piece } from '../sources/output/piece.js';
import type { Selection } from '../sources/output/selection.js';
import type { Outcome } from '../validators/passes.js';
import type { Wiring } from '../validators/planner.js';

const WITHHELD: readonly string[] = ['withheld'];
const MALFORMED: readonly string[] = ['rowShape'];

const labelOf = ({ check: { name, column } }: Wiring): string => (column === null ? name : `${column}: ${name}`);

/** Sorts rows into valid and invalid, by the rows that a traced validation named. */
export class Sorter {
  private readonly states: States;
  private readonly grouper: Grouper;
  private readonly failedKeys: Set<string>;
  private readonly withholdsAll: boolean;
  private readonly withheld = new Map<number, boolean>();
  private readonly labels = new Map<string, readonly string[]>();

  constructor(
    private readonly outcome: Outcome,
    private readonly withholds: boolean,
    limits: Limits,
  ) {
    const { wired, findings } = outcome;
    this.states = emptyStates(wired.plan);
    this.grouper = new Grouper(wired.plan, this.states, limits);
    this.failedKeys = new Set(
      findings.partitions.filter(({ success }) => !success).map(({ key }) => JSON.stringify(key)),
    );
    // A table with no partitions is one. And with a required column absent, no partition is fit to publish.
    const lacksColumn = findings.results.some(
      ({ name, status, partition }) => name === 'exists' && status === 'fail' && partition === null,
    );
    this.withholdsAll = withholds && (wired.plan.by.length === 0 ? !findings.success : lacksColumn);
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
    const [valid, failures] = [[] as number[], new Map<number, readonly string[]>()];
    for (let index = 0; index < length; index++) {
      const rules = broken.size === 0 ? undefined : broken.get(index);
      if (malformed?.has(index)) failures.set(index, MALFORMED);
      else if (rules !== undefined) failures.set(index, this.labelsOf(rules, groups![index]!));
      else if (this.withholds && this.isWithheld(groups![index]!)) failures.set(index, WITHHELD);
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
    const { plan, partitions } = this.outcome.wired;
    if (this.withholdsAll || plan.by.length === 0) return this.withholdsAll;
    return entry(this.withheld, group, () => {
      const key = plan.keys[group] ?? this.states.unlisted[group - plan.keys.length]!;
      return this.failedKeys.has(JSON.stringify(showKey(partitions!.by, key)));
    });
  }

  /** A folded rule stands for a different check in each partition. */
  private labelsOf(rules: readonly number[], group: number): readonly string[] {
    const { base, slots, plan } = this.outcome.wired;
    const slot = Math.min(group, plan.keys.length);
    return entry(this.labels, `${slot} ${rules.join()}`, () => {
      const wirings = [...base, ...(slots[slot] ?? [])].filter(
        ({ rule }) => rule !== undefined && rules.includes(rule),
      );
      return [...new Set(wirings.map(labelOf))];
    });
  }
}
