import { createRequire } from 'node:module';
import { entry } from './memo.js';

const loaded = new Map<string, unknown>();

/**
 * Loads a dependency when a check first needs it, so that importing Fugato stays light and `validateSync` still works.
 * A browser's build has an error in its place, which names the purpose.
 */
export const loadPackage: <T>(name: string, purpose: string) => T = <T>(name: string) =>
  entry(loaded, name, () => createRequire(import.meta.url)(name) as unknown) as T;
