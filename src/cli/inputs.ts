// The flags that say what to validate and how to read it, which commands share.
import { InvalidArgumentError, type Command } from 'commander';
import type { DefinedCheck } from '../api/builder/define-check.js';
import { loadSchema } from '../api/load-schema.js';
import type { ValidateOptions } from '../api/options.js';
import { importDefault } from '../api/schema-file.js';
import type { Schema } from '../api/schema.js';
import type { Data } from '../sources/open.js';
import { interruption } from './exit.js';

export interface InputFlags {
  readonly schema: string;
  readonly engine?: string;
  readonly ref?: Readonly<Record<string, string>>;
  readonly now?: string;
  readonly checks?: string;
}

export function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}

function collectPair(text: string, earlier: Readonly<Record<string, string>> = {}): Record<string, string> {
  const [, name, value] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError('Write it as NAME=VALUE.');
  return { ...earlier, [name]: value! };
}

export function addInputFlags(command: Command): Command {
  return command
    .requiredOption(
      '-s, --schema <file>',
      'a YAML or JSON schema, or a JavaScript or TypeScript module that exports one',
    )
    .option('-e, --engine <name>', 'local, parallel or duckdb (default: FUGATO_ENGINE, else duckdb)')
    .option('--ref <name=path>', 'another table that the schema names; may be repeated', collectPair)
    .option('--now <instant>', 'what checks of time compare with, in ISO 8601')
    .option('--checks <module>', 'a module whose default export is a list of checks from defineCheck');
}

export async function readInputs(
  paths: readonly string[],
  flags: InputFlags,
): Promise<{ schema: Schema; data: Data; options: ValidateOptions }> {
  const checks =
    flags.checks === undefined ? undefined : ([await importDefault(flags.checks)].flat() as DefinedCheck[]);
  const schema = await loadSchema(flags.schema, { checks });
  return {
    schema,
    data: paths,
    options: { engine: flags.engine, frames: flags.ref, now: flags.now, signal: interruption() },
  };
}
