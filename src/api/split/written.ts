// `split` into files, or into tables and paths on a cluster.
import type { Engine } from '../../core/engine.js';
import { FugatoError } from '../../core/errors.js';
import { refuseOverwrites } from '../../io/write/destination.js';
import { fileSink } from '../../io/write/file-sink.js';
import { outputFormat } from '../../io/write/files.js';
import type { RemoteOutputs, Sorting, SortRequest } from '../../io/write/remote.js';
import type { Sink } from '../../core/sink.js';
import { targetOf, type RemoteTarget, type Target } from '../../io/write/target.js';
import { planFor, type Outcome } from '../../validators/passes.js';
import { plural } from '../../validators/wording.js';
import { shapeOf } from '../give-back.js';
import { readBackHint } from '../../validation/read-back.js';
import { expectedCounts, plainSorting, sortingOf } from '../../validation/routing.js';
import { columnsOf, pour, type Pair, type SplitOptions, type SplitOutputs, type WrittenSplit } from './split.js';
import type { Validation } from '../validation.js';

type Options = SplitOptions & SplitOutputs;
type Sinks = readonly (Sink | undefined)[];
type Sorted = readonly [outcome: Outcome, counts: readonly number[]];

const NOUNS = ['valid row', 'invalid row'];

export function cannotWrite({ name }: Engine, { label }: RemoteTarget): FugatoError {
  return new FugatoError(
    'INVALID_OPTION',
    `The ${name} engine cannot write to ${label}. ` +
      'Name a Spark cluster as the engine, such as sc://localhost:15002, or write to a file.',
  );
}

async function openRemote(
  { engine, frame, context }: Validation,
  data: unknown,
  targets: Pair<Target | undefined>,
  { ifExists = 'error', frames = {} }: Options,
): Promise<RemoteOutputs | undefined> {
  const remote = (target?: Target): RemoteTarget | undefined => (target?.kind === 'file' ? undefined : target);
  const [valid, invalid] = targets.map(remote);
  const first = valid ?? invalid;
  if (first === undefined) return undefined;
  if (engine.openOutputs === undefined) throw cannotWrite(engine, first);
  const inputs = [data, ...Object.values(frames)].flatMap((input) =>
    Array.isArray(input) && (typeof input[0] === 'string' || input[0] instanceof URL) ? (input as unknown[]) : [input],
  );
  return engine.openOutputs(
    { targets: [valid, invalid], ifExists, inputs, frames: [frame, ...context.frames.values()] },
    context,
  );
}

/** Leaves the rows where they are. Gives the reason if it cannot. */
async function sortThere(validation: Validation, remote: RemoteOutputs, withholds: boolean): Promise<Sorted | string> {
  const request = (sorting: Sorting): SortRequest => ({
    frame: validation.frame,
    shape: shapeOf(validation),
    columns: columnsOf(validation, false),
    sorting,
  });
  const foreseen = await remote.obstacle(
    request(plainSorting(planFor(validation.rulebook, validation.frame.columns).main)),
  );
  if (foreseen !== undefined) return foreseen;
  const outcome = await validation.run({ rowsStay: true });
  if (outcome.states.malformed.count > 0) return 'some rows are malformed';
  const settled = request(sortingOf(outcome, withholds));
  const found = await remote.obstacle(settled);
  if (found !== undefined) return found;
  await remote.sort(settled);
  return [outcome, expectedCounts(outcome, withholds)];
}

async function sortHere(validation: Validation, sinks: Sinks, withholds: boolean): Promise<Sorted> {
  const outcome = await validation.run();
  const outputs = [];
  for (const [i, columns] of columnsOf(validation, outcome.states.malformed.count > 0).entries())
    outputs.push(await sinks[i]?.open(columns, shapeOf(validation)));
  const counts = await pour(validation, outcome, outputs, withholds);
  for (const output of outputs) await output?.finish();
  return [outcome, counts];
}

/** The valid rows go last, since their arrival is what sets the next program going. */
async function publish({ frame, context, read }: Validation, sinks: Sinks, counts: readonly number[]): Promise<void> {
  context.signal?.throwIfAborted();
  for (const i of [1, 0]) {
    const written = await sinks[i]?.publish();
    if (written === undefined || written === counts[i]) continue;
    throw new FugatoError(
      'UNREADABLE_DATA',
      `${frame.label} changed while it was being read: it had ${plural(counts[i]!, NOUNS[i]!)} when it was validated, ` +
        `and ${plural(written, NOUNS[i]!)} went to ${sinks[i]!.label}.` +
        `${i === 1 && sinks[0] ? ` Nothing was written to ${sinks[0].label}.` : ''} Split a copy that holds still.`,
    );
  }
  for (const [i, sink] of sinks.entries())
    if (sink)
      context.note(
        `Wrote ${plural(counts[i]!, NOUNS[i]!)} to ${sink.label}.${readBackHint(sink.label, read, i === 0)}`,
      );
}

export async function splitWritten(validation: Validation, data: unknown, options: Options): Promise<WrittenSplit> {
  const { withholdPartitions: withholds = false, ifExists = 'replace' } = options;
  const hasCluster = validation.engine.openOutputs !== undefined;
  const targets = [
    options.valid === undefined ? undefined : await targetOf(options.valid, hasCluster),
    options.invalid === undefined ? undefined : await targetOf(options.invalid, hasCluster),
  ] as const;
  for (const target of targets) if (target && target.kind !== 'table') outputFormat(target.label);
  const files = targets.flatMap((target) => (target?.kind === 'file' ? [target.label] : []));
  await refuseOverwrites(files, validation.inputPaths);
  // A place that cannot be written is found before the work, and not after it.
  const remote = await openRemote(validation, data, targets, options);
  const sinks: (Sink | undefined)[] = [];
  try {
    for (const [i, target] of targets.entries())
      sinks.push(target?.kind === 'file' ? await fileSink(target.label, ifExists, options.signal) : remote?.sinks[i]);
    let sorted =
      remote && (files.length > 0 ? 'an output is a file here' : await sortThere(validation, remote, withholds));
    if (typeof sorted === 'string' && validation.frame.holdStill)
      validation.context.note(`The rows were sorted in the calling thread: ${sorted}.`);
    if (typeof sorted !== 'object') sorted = await sortHere(validation, sinks, withholds);
    const [outcome, counts] = sorted;
    await publish(validation, sinks, counts);
    return { validRowCount: counts[0]!, invalidRowCount: counts[1]!, report: validation.report(outcome) };
  } finally {
    for (const sink of sinks) await sink?.discard();
    await remote?.close();
  }
}
