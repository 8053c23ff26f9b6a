import * as z from 'zod';
import { DEFAULT_LIMITS, type Limits } from '../core/limits.js';
import type { DefinedCheck } from './builder/define-check.js';
import { limitOptions, overlay, parseOptions } from './options.js';
import { Schema } from './schema.js';

export interface LoadOptions {
  /** Checks from `defineCheck` that the file may name. */
  readonly checks?: readonly DefinedCheck[];
  readonly limits?: Partial<Limits>;
}

const loadOptions = z.strictObject({
  checks: z
    .array(
      z.custom((check) => typeof check === 'function' && 'definition' in check, 'expected a check from defineCheck'),
    )
    .optional(),
  limits: limitOptions.optional(),
});

/**
 * Reads a schema from a YAML or JSON file, from a JavaScript or TypeScript module whose default export is one, or from
 * the object that `toJSON` gives. Only a module runs code.
 *
 * @example const Prices = await fg.loadSchema('prices.yaml');
 */
export async function loadSchema(source: string | URL | object, options: LoadOptions = {}): Promise<Schema> {
  parseOptions(loadOptions, options);
  const definitions = options.checks?.map(({ definition }) => definition) ?? [];
  const make = (written: unknown): Schema =>
    written instanceof Schema ? (written as Schema) : new Schema(written, definitions);
  if (typeof source !== 'string' && !(source instanceof URL)) return make(source);
  const { readSchemaFile } = await import('./schema-file.js');
  return readSchemaFile(source, overlay(DEFAULT_LIMITS, options.limits), make);
}
