import { FugatoError } from '../core/errors.js';

export const EXIT = { passed: 0, failed: 1, error: 2 } as const;

/** Aborts on Ctrl-C or a request to terminate, so that engines stop and unfinished files are removed. A second one kills. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.once(name, () =>
      controller.abort(new FugatoError('ENGINE_FAILED', `Stopped by ${name} before there was a result.`)),
    );
  }
  return controller.signal;
}
