import * as z from 'zod';
import { changedMeanwhile } from '../../core/frame.js';
import type { Report } from '../../core/report.js';
import { DatabaseTable } from '../../sources/database-table.js';
import { collectorFor, type Output } from '../../io/write/collectors.js';
import { readPieces } from '../../io/write/piece.js';
import { invalidColumns, validColumns, type OutputColumn } from '../../io/write/selection.js';
import { IF_EXISTS, type IfExists, type OutputPlace } from '../../io/write/target.js';
import type { Outcome } from '../../validators/passes.js';
import { shapeOf } from '../give-back.js';
import { validateOptions, type ValidateOptions } from '../options.js';
import { Sorter } from '../../engines/local/router.js';
import type { Validation } from '../validation.js';

export interface SplitOptions extends ValidateOptions {
  /** Sends every row of a partition that failed to the invalid output, so that the others can be published without it. */
  readonly withholdPartitions?: boolean;
}

/**
 * Where to write the rows. A path or a URL gives Parquet, CSV or JSON Lines, by its ending. URLs and tables are those
 * of the Spark cluster that `engine` names.
 */
export type SplitOutputs = (
  | { readonly valid: OutputPlace; readonly invalid?: OutputPlace }
  | { readonly valid?: OutputPlace; readonly invalid: OutputPlace }
) & {
  /** By default an output on a cluster is an error if it exists, and a file is replaced. A file takes no `append`. */
  readonly ifExists?: IfExists;
};

export interface Split<Valid, Invalid = Valid> {
  readonly valid: Valid;
  readonly invalid: Invalid;
  readonly report: Report;
}

export interface WrittenSplit {
  readonly validRowCount: number;
  readonly invalidRowCount: number;
  readonly report: Report;
}

/**
 * A row as it was given, with its number and the checks that it broke. The rows of a cluster's table have no numbers.
 * One that was no row at all is in `_raw`.
 */
export type InvalidRow = Record<string, unknown> & {
  _row: number | null;
  _failures: readonly string[];
  _raw?: unknown;
};

export const placeOption = z.custom<OutputPlace>(
  (one) => (typeof one === 'string' && one !== '') || one instanceof URL || one instanceof DatabaseTable,
  'expected the path of a file, a URL or fg.table(name)',
);
export const splitOptions = validateOptions.extend({
  withholdPartitions: z.boolean().optional(),
  valid: placeOption.optional(),
  invalid: placeOption.optional(),
  ifExists: z.enum(IF_EXISTS).optional(),
});

export type Pair<T> = readonly [valid: T, invalid: T];

export function columnsOf(validation: Validation, hasMalformed: boolean): Pair<OutputColumn[]> {
  const { valid, given } = shapeOf(validation);
  return [validColumns(valid), invalidColumns(given, hasMalformed)];
}

/** Reads the frame once more, and gives each row to one of the outputs. */
export async function pour(
  validation: Validation,
  outcome: Outcome,
  outputs: readonly (Output | undefined)[],
  withholds: boolean,
): Promise<number[]> {
  const { frame, context } = validation;
  const sorter = new Sorter(outcome, withholds, context.limits);
  const counts = [0, 0];
  for await (const piece of readPieces(frame, shapeOf(validation), context.signal)) {
    for (const [i, selection] of sorter.sort(piece).entries()) {
      counts[i]! += selection.indices.length;
      if (selection.indices.length > 0) await outputs[i]?.add(selection);
    }
    const rows = counts[0]! + counts[1]!;
    context.onProgress?.({ rows, fraction: rows / outcome.states.rowCount });
  }
  if (counts[0]! + counts[1]! !== outcome.states.rowCount) throw changedMeanwhile(frame.label);
  await frame.checkUnchanged?.();
  return counts;
}

export async function splitInMemory(
  validation: Validation,
  data: unknown,
  { withholdPartitions = false }: SplitOptions,
): Promise<Split<unknown>> {
  const outcome = await validation.run();
  const outputs = await Promise.all(
    columnsOf(validation, outcome.states.malformed.count > 0).map((columns) =>
      collectorFor(data, columns, shapeOf(validation)),
    ),
  );
  await pour(validation, outcome, outputs, withholdPartitions);
  return { valid: outputs[0]!.finish(), invalid: outputs[1]!.finish(), report: validation.report(outcome) };
}
