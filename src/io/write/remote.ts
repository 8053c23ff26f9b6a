// Outputs that an engine writes where its own data is.
import type { RunContext } from '../../core/engine.js';
import type { Frame } from '../../core/frame.js';
import type { Plan } from '../../core/plan.js';
import type { Value } from '../../core/values/value.js';
import type { Shape } from './piece.js';
import type { OutputColumn } from './selection.js';
import type { Sink } from '../../core/sink.js';
import type { IfExists, RemoteTarget } from './target.js';

export type RuleLabel = readonly [rule: number, label: string];

/** What decides a row's output and its `_failures`, as plain data. */
export interface Sorting {
  readonly plan: Plan;
  /** Of the invalidating rules of the whole frame, in order. */
  readonly labels: readonly RuleLabel[];
  /** Those that follow them: for each listed key, and last for all others. */
  readonly slotLabels: readonly (readonly RuleLabel[])[];
  /** The keys whose rows are all invalid. */
  readonly withheld: 'all' | readonly (readonly Value[])[];
  readonly withheldLabel: string;
}

export interface SortRequest {
  readonly frame: Frame;
  readonly shape: Shape;
  readonly sorting: Sorting;
  readonly columns: readonly [valid: readonly OutputColumn[], invalid: readonly OutputColumn[]];
}

export interface RemoteOutputs {
  /** One for each target. */
  readonly sinks: readonly (Sink | undefined)[];
  /** Why the rows must come here to be sorted, if they must. */
  obstacle(request: SortRequest): Promise<string | undefined>;
  /** Readies the sinks to be published, with no row coming here. */
  sort(request: SortRequest): Promise<void>;
  close(): Promise<void>;
}

export interface OutputRequest {
  readonly targets: readonly [valid: RemoteTarget | undefined, invalid: RemoteTarget | undefined];
  readonly ifExists: IfExists;
  /** What the user passed as data, and the frames that were made of it. No output may touch these. */
  readonly inputs: readonly unknown[];
  readonly frames: readonly Frame[];
}

/** What an engine adds when it can write. */
export interface Writer {
  /** Refuses a target that cannot be written, and changes nothing. */
  openOutputs(request: OutputRequest, context: RunContext): Promise<RemoteOutputs>;
}
