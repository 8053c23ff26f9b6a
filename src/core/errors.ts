export type ErrorCode =
  | 'INVALID_SCHEMA'
  | 'UNSUPPORTED_RULE'
  | 'INVALID_OPTION'
  | 'UNREADABLE_DATA'
  | 'AMBIGUOUS_DATA'
  | 'LIMIT_EXCEEDED'
  | 'UNWRITABLE_OUTPUT'
  | 'MISSING_PACKAGE'
  | 'ENGINE_FAILED'
  | 'CHECK_THREW'
  | 'INVALID_PIPELINE'
  | 'TRANSFORM_THREW'
  | 'INVALID_TRANSFORM_OUTPUT'
  | 'STORE_FAILED'
  | 'VALIDATION_FAILED';

/** Every error of this package. `code` tells the kinds apart; the message names the cause and the way out. */
export class FugatoError extends Error {
  override readonly name: string = 'FugatoError';
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

export function schemaError(message: string): FugatoError {
  return new FugatoError('INVALID_SCHEMA', message);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
