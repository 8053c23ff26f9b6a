import { FugatoError } from './errors.js';
import type { PartitionKey } from './report.js';

export type TransformErrorCode = 'TRANSFORM_THREW' | 'INVALID_TRANSFORM_OUTPUT';

/** A transform's function threw, or returned what its schema does not allow. What it threw is the `cause`. */
export class TransformError extends FugatoError {
  override readonly name = 'TransformError';
  /** Null for a transform with no `by`. */
  readonly key: PartitionKey | null;
  /** The column that does not fit, if one is at fault. */
  readonly column: string | null;

  /** @internal */
  constructor(
    code: TransformErrorCode,
    message: string,
    { key, column = null, cause }: { key: PartitionKey | null; column?: string | null; cause?: unknown },
  ) {
    super(code, message, cause === undefined ? undefined : { cause });
    this.key = key;
    this.column = column;
    // Loggers that print just the stack would otherwise show none of the function's own lines.
    if (cause instanceof Error && cause.stack) this.stack = `${this.name}: ${message}\nCaused by: ${cause.stack}`;
  }
}
