/** Where a function is exported, which is all that another thread or machine needs to load it. */
export interface Origin {
  readonly url: string;
  readonly name: string;
}

const origins = new WeakMap<object, Origin>();

export function rememberExports(url: string, module: object): void {
  for (const [name, value] of Object.entries(module) as [string, unknown][])
    if (typeof value === 'function') origins.set(value, { url, name });
}

/** Undefined for a closure. */
export function originOf(fn: object): Origin | undefined {
  return origins.get(fn);
}
