import { FugatoError } from './errors.js';
import { entry } from './memo.js';

const loaded = new Map<string, unknown>();

/** Loads a dependency when a check first needs it, so that importing Fugato stays light and `validateSync` still works. */
export function loadPackage<T>(name: string, purpose: string): T {
  return entry(loaded, name, () => {
    const module = (globalThis as { process?: Partial<NodeJS.Process> }).process?.getBuiltinModule?.('node:module');
    if (module === undefined)
      throw new FugatoError('MISSING_PACKAGE', `${purpose} needs Node 20.16 or later, to load ${name}.`);
    return module.createRequire(import.meta.url)(name) as unknown;
  }) as T;
}
