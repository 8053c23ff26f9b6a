// The flags that say what to validate and how to read it, which commands share.
import { InvalidArgumentError, type Command } from 'commander';
import { loadSchema } from '../api/load-schema.js';
import type { ValidateOptions } from '../api/options.js';
import type { Schema } from '../api/schema.js';
import type { Data } from '../sources/open.js';
import { interruption } from './exit.js';

export interface InputFlags {
  readonly schema: string;
  readonly engine?: string;
}

export function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}

export function addInputFlags(command: Command): Command {
  return command
    .requiredOption(
      '-s, --schema <file>',
      'a YAML or JSON schema, or a JavaScript or TypeScript module that exports one',
    )
    .option('-e, --engine <name>', 'local, parallel or duckdb (default: FUGATO_ENGINE, else duckdb)');
}

export async function readInputs(
  paths: readonly string[],
  flags: InputFlags,
): Promise<{ schema: Schema; data: Data; options: ValidateOptions }> {
  return {
    schema: await loadSchema(flags.schema),
    data: paths,
    options: { engine: flags.engine, signal: interruption() },
  };
}
