import { FugatoError } from './errors.js';

/** The one place where generated text becomes code. */
export function compileFunction<T>(parameters: readonly string[], body: string): (...values: unknown[]) => T {
  try {
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- this file's job
    return new Function(...parameters, body) as (...values: unknown[]) => T;
  } catch (cause) {
    if (!(cause instanceof EvalError)) throw cause;
    throw new FugatoError(
      'ENGINE_FAILED',
      'Fugato generates its loops with new Function, which is forbidden here. In a page, add ' +
        "'unsafe-eval' to script-src in the Content-Security-Policy, or validate in a worker whose policy has it. " +
        'In Node, leave out --disallow-code-generation-from-strings.',
      { cause },
    );
  }
}
