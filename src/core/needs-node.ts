import { FugatoError } from './errors.js';

/** For what a browser cannot do. scripts/build/browser-bundle.mjs puts it in place of the modules that need Node. */
export function needsNode(subject: string): FugatoError {
  return new FugatoError(
    'MISSING_PACKAGE',
    `${subject} needs Node. In a browser, Fugato takes rows, columns and Arrow tables in memory, on the local engine.`,
  );
}
