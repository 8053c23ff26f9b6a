// The flags that keep a run, which `validate` and `run` share.
import { Option, type Command } from 'commander';
import type { Recorded, RecordOptions } from '../api/recording.js';
import { printableLines } from '../render/terminal.js';
import { addAlertFlags, readAlertFlags, type AlertFlags } from './alert-flags.js';
import { EXIT } from './exit.js';
import { collectPair } from './inputs.js';

export interface RecordFlags extends AlertFlags {
  readonly store?: string;
  readonly runId?: string;
  readonly pipeline?: string;
  readonly partitionId?: string;
  readonly partitionTime?: string;
  readonly tag?: Readonly<Record<string, string>>;
  readonly keepStates?: boolean;
  readonly marker?: string;
}

export const storeOption = (): Option =>
  new Option('--store <url>', 'the history: a folder, mongodb://… or iceberg://…').env('FUGATO_STORE');

export function addRecordFlags(command: Command): Command {
  return addAlertFlags(command)
    .optionsGroup('History:')
    .addOption(storeOption())
    .option('--pipeline <name>', "what the run is kept under (default: the pipeline's or the schema's name)")
    .option('--run-id <id>', 'a retry with the same id adds nothing (default: a random one)')
    .option('--partition-id <id>', 'which slice of the data this is, such as 2025-01-31')
    .option('--partition-time <instant>', 'the time that the data is of, which places a backfill')
    .option('--tag <name=value>', 'kept with the run; may be repeated', collectPair)
    .option('--keep-states', 'keep mergeable states too, for "fugato history measure"')
    .option('--marker <path>', 'removed first, and written when the data has passed and all outputs are complete');
}

export function warnOf(problem: string): void {
  process.stderr.write(`fugato: ${printableLines(problem)}\n`);
}

/** It removes a stale marker, so it comes before all else that can fail. */
export async function readRecordFlags(flags: RecordFlags): Promise<RecordOptions> {
  const { marker, runId: id, pipeline, partitionId, partitionTime, tag: tags } = flags;
  if (marker !== undefined) await (await import('../history/marker.js')).removeMarker(marker);
  const run = { id, pipeline, partitionId, partitionTime, tags };
  return {
    store: flags.store ? (await import('../history/store.js')).store(flags.store, { onDamage: warnOf }) : undefined,
    run: Object.values(run).some((value) => value !== undefined) ? run : undefined,
    keepStates: flags.keepStates,
    marker,
    alerts: await readAlertFlags(flags),
  };
}

/** After the result is printed. A run that was not saved is an error, whatever its verdict. */
export function tellRecorded({ saved, problems = [] }: Recorded): void {
  problems.forEach(warnOf);
  if (saved === false) process.exitCode = EXIT.error;
}
