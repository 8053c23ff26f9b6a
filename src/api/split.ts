import * as z from 'zod';
import { changedMeanwhile } from '../core/frame.js';
import type { Report } from '../core/report.js';
import { collectorFor, type Output } from '../sources/output/collectors.js';
import { readPieces } from '../sources/output/piece.js';
import { invalidColumns, validColumns, type OutputColumn } from '../sources/output/selection.js';
import type { Outcome } from '../validators/passes.js';
import { plural } from '../validators/wording.js';
import { shapeOf } from './give-back.js';
import { validateOptions, type ValidateOptions } from './options.js';
import { Sorter } from './sorter.js';
import type { Validation } from './validation.js';

export interface SplitOptions extends ValidateOptions {
  /** Sends every row of a partition that failed to the invalid output, so that the others can be published without it. */
  readonly withholdPartitions?: boolean;
}

/** Paths of files to stream the rows to: Parquet, CSV or JSON Lines, by their ending. */
export type SplitPaths =
  { readonly valid: string; readonly invalid?: string } | { readonly valid?: string; readonly invalid: string };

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

/** A row as it was given, with its number and the checks that it broke. One that was no row at all is in `_raw`. */
export type InvalidRow = Record<string, unknown> & { _row: number; _failures: readonly string[]; _raw?: unknown };

const path = z.string('expected the path of a file').min(1).optional();
export const splitOptions = validateOptions.extend({
  withholdPartitions: z.boolean().optional(),
  valid: path,
  invalid: path,
});

type Pair<T> = readonly [valid: T, invalid: T];

function columnsOf(validation: Validation, { states }: Outcome): Pair<OutputColumn[]> {
  const { valid, given } = shapeOf(validation);
  return [validColumns(valid), invalidColumns(given, states.malformed.count > 0)];
}

/** Reads the frame once more, and gives each row to one of the outputs. */
async function pour(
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
    columnsOf(validation, outcome).map((columns) => collectorFor(data, columns, shapeOf(validation))),
  );
  await pour(validation, outcome, outputs, withholdPartitions);
  return { valid: outputs[0]!.finish(), invalid: outputs[1]!.finish(), report: validation.report(outcome) };
}

export async function splitToFiles(validation: Validation, options: SplitOptions & SplitPaths): Promise<WrittenSplit> {
  const [{ Destination, refuseOverwrites }, { fileOutput, outputFormat }] = await Promise.all([
    import('../sources/output/destination.js'),
    import('../sources/output/files.js'),
  ]);
  const paths = [options.valid, options.invalid];
  const named = paths.filter((one) => one !== undefined);
  named.forEach(outputFormat);
  await refuseOverwrites(named, validation.inputPaths);
  const destinations: (Awaited<ReturnType<typeof Destination.open>> | undefined)[] = [];
  const outputs: (Awaited<ReturnType<typeof fileOutput>> | undefined)[] = [];
  try {
    // A place that cannot be written is found before the work, and not after it.
    for (const one of paths) destinations.push(one === undefined ? undefined : await Destination.open(one));
    const outcome = await validation.run();
    for (const [i, columns] of columnsOf(validation, outcome).entries())
      outputs.push(destinations[i] && (await fileOutput(destinations[i], columns, shapeOf(validation))));
    const counts = await pour(validation, outcome, outputs, options.withholdPartitions ?? false);
    for (const output of outputs) await output?.finish();
    for (const destination of destinations) await destination?.seal();
    validation.context.signal?.throwIfAborted();
    // The valid rows go last, since their arrival is what sets the next program going.
    for (const destination of destinations.toReversed()) await destination?.publish();
    paths.forEach(
      (one, i) =>
        one && validation.context.note(`Wrote ${plural(counts[i]!, i === 0 ? 'valid row' : 'invalid row')} to ${one}.`),
    );
    return { validRowCount: counts[0]!, invalidRowCount: counts[1]!, report: validation.report(outcome) };
  } finally {
    for (const output of outputs) output?.close?.();
    for (const destination of destinations) await destination?.discard();
  }
}
