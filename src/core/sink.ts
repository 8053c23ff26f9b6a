import type { Output } from '../io/write/collectors.js';
import type { Shape } from '../io/write/piece.js';
import type { OutputColumn } from '../io/write/selection.js';

/** An output that outlives the call. Nothing shows at its place before `publish`. */
export interface Sink {
  readonly label: string;
  /** Its `finish` leaves only `publish` to do. */
  open(columns: readonly OutputColumn[], shape: Shape): Promise<Output<Promise<void>>>;
  /** In place of `open`: takes a Parquet file that holds just its rows. Tells whether it could. */
  copyParquet?(path: string): Promise<boolean>;
  /** Gives the count of rows, where it is taken anew. */
  publish(): Promise<number | undefined>;
  /** Frees what it holds, whether or not it was published. */
  discard(): Promise<void>;
}
