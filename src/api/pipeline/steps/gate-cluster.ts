// Sorts a gate's rows where they are.
import type { GateRequest, Gates, Held } from '../../../engines/relational/workspace.js';
import { Unsupported } from '../../../engines/sql/dialect.js';
import type { Sink } from '../../../core/sink.js';
import { planFor, type Outcome } from '../../../validators/passes.js';
import { shapeOf } from '../../give-back.js';
import { plainSorting, sortingOf } from '../../../validation/routing.js';
import { columnsOf } from '../../split/split.js';
import { settled } from '../../transform/schema-columns.js';
import type { Validation } from '../../validation.js';
import type { GateResult } from '../run-result.js';
import type { GateColumns } from './gate-columns.js';
import { wentMissing, type Passage } from './gate-rows.js';

/** What a validation means for a gate. */
export interface Ruling extends Omit<Passage, 'quarantine'> {
  readonly outcome: Outcome;
  readonly verdict: GateResult['outcome'];
  readonly validRowCount: number;
  readonly invalidRowCount: number;
  /** The gate's input, if that goes on as it is. */
  readonly unchanged?: Held;
}

interface Way {
  readonly sink: Sink | undefined;
  readonly holdsBack: boolean;
  readonly rule: (outcome: Outcome) => Ruling;
}

/** Gives the reason if it cannot. */
export async function sortOnCluster(
  gates: Gates,
  validation: Validation,
  { header, declared }: GateColumns,
  { sink, holdsBack, rule }: Way,
): Promise<readonly [Ruling, Held | undefined] | string> {
  const { context } = validation;
  const request = (sorting: GateRequest['sorting'], passes: Ruling['passes']): GateRequest => ({
    frame: validation.frame,
    shape: shapeOf(validation),
    sorting,
    passes,
    header,
    kept: header.map(settled),
    judged: declared,
    quarantine: sink && columnsOf(validation, false)[1],
  });
  const plain = plainSorting(planFor(validation.rulebook, validation.frame.columns).main);
  const foreseen = await gates.obstacle(request(plain, holdsBack ? 'valid' : 'all'), context);
  if (foreseen !== undefined) return foreseen;
  const ruling = rule(await validation.run({ rowsStay: true }));
  const { outcome, withholds, validRowCount, invalidRowCount, unchanged } = ruling;
  const { rowCount, malformed } = outcome.states;
  if (malformed.count > 0 && (sink !== undefined || withholds)) return 'some rows are malformed';
  // Rows that are all valid need not be judged again.
  const passes = unchanged
    ? 'none'
    : ruling.passes === 'valid' && invalidRowCount === 0 && !validation.frame.unordered
      ? 'all'
      : ruling.passes;
  const counts = { passed: passes === 'all' ? rowCount - malformed.count : validRowCount, invalid: invalidRowCount };
  try {
    const held = await gates.sort({ ...request(sortingOf(outcome, withholds), passes), counts }, sink, context);
    for (const { name, column, failed } of passes === 'all' ? outcome.findings.results : [])
      if (name === 'type' && failed && declared.has(column!)) context.note(wentMissing(column!));
    return [ruling, unchanged ?? held];
  } catch (error) {
    if (error instanceof Unsupported) return error.message;
    throw error;
  }
}
