const waiting = new WeakMap<AbortSignal, Set<() => void>>();

/** Returns the way to stop listening. One listener serves all the calls of a run, as Node warns of more than ten. */
export function onAbort(signal: AbortSignal | undefined, listener: () => void): () => void {
  if (signal === undefined) return () => {};
  const listeners = waiting.get(signal) ?? new Set();
  if (!waiting.has(signal)) {
    waiting.set(signal, listeners);
    signal.addEventListener('abort', () => [...listeners].forEach((each) => each()), { once: true });
  }
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

/** Stops waiting, and leaves the work to go on for others who wait for it. */
export function unlessAborted<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal?.reason as Error);
    if (signal?.aborted) abort();
    const forget = onAbort(signal, abort);
    void work.then(resolve, reject).finally(forget);
  });
}
