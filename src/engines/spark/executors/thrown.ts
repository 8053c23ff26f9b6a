// An error on its way back from an executor. It goes as a row that the query raises: Spark keeps just the end of a
// script's error output, and may report the broken pipe in its place.
import { FugatoError, messageOf, type ErrorCode } from '../../../core/errors.js';

/** The last part of a line that holds a row. Any other is raised. */
export const SOUND = 'ok';
export const THROWN_MARK = 'FUGATO_THROWN:';
const MOST_CHARS = 8000;

interface Thrown {
  readonly code: ErrorCode;
  readonly message: string;
  readonly cause?: Pick<Error, 'name' | 'message' | 'stack'>;
}

/** A whole line of a script's output. */
export function thrownLine({ code, message, cause }: FugatoError): string {
  const { name, stack } = cause instanceof Error ? cause : { name: 'Error', stack: undefined };
  const thrown: Thrown = {
    code,
    message: message.slice(0, MOST_CHARS),
    cause:
      cause === undefined
        ? undefined
        : { name, message: messageOf(cause).slice(0, MOST_CHARS), stack: stack?.slice(0, MOST_CHARS) },
  };
  return `{}\t{}\t${Buffer.from(JSON.stringify(thrown)).toString('base64')};`;
}

/** The error that a message of Spark's carries, if it carries one. */
export function thrownIn(sparkMessage: string): FugatoError | undefined {
  const [, encoded] = new RegExp(`${THROWN_MARK}([A-Za-z0-9+/=]+);`).exec(sparkMessage) ?? [];
  if (encoded === undefined) return undefined;
  const { code, message, cause } = JSON.parse(Buffer.from(encoded, 'base64').toString()) as Thrown;
  return new FugatoError(code, message, cause && { cause: Object.assign(new Error(cause.message), cause) });
}
