import { entry } from './memo.js';
import { needsNode } from './needs-node.js';

const loaded = new Map<string, unknown>();

/** Loads a dependency when a check first needs it, so that importing Fugato stays light and `validateSync` still works. */
export function loadPackage<T>(name: string, purpose: string): T {
  return entry(loaded, name, () => {
    const module = (globalThis as { process?: Partial<NodeJS.Process> }).process?.getBuiltinModule?.('node:module');
    if (module === undefined) throw needsNode(purpose);
    return module.createRequire(import.meta.url)(name) as unknown;
  }) as T;
}
