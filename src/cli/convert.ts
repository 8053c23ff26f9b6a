import { writeFile } from 'node:fs/promises';
import { Option, type Command } from 'commander';
import { FugatoError, messageOf } from '../core/errors.js';
import { exportSchema } from '../interop/convert/export-schema.js';
import { formatsThat, type ExportFormat } from '../interop/convert/formats.js';
import { collectPair, limitsOf, type InputFlags } from './inputs.js';
import { addSchemaFlags, conversionOf, readSchema, type SchemaFlags } from './schema-flags.js';

interface ConvertFlags extends SchemaFlags, Pick<InputFlags, 'limit'> {
  readonly to: ExportFormat;
  readonly output?: string;
}

async function convert(path: string, flags: ConvertFlags): Promise<void> {
  const schema = await readSchema(path, flags, limitsOf(flags));
  const text = await exportSchema(schema, flags.to, { checksModule: flags.checks, ...conversionOf(flags) });
  if (flags.output === undefined) return void process.stdout.write(text);
  await writeFile(flags.output, text).catch((cause: unknown) => {
    throw new FugatoError('UNWRITABLE_OUTPUT', `${flags.output} cannot be written: ${messageOf(cause)}`, { cause });
  });
}

export function convertCommand(command: Command): void {
  const formats = [...formatsThat('write').keys()];
  command
    .description("Write a schema, ours or another tool's, in another format.")
    .argument('<file>', 'the schema')
    .addOption(new Option('--to <format>', 'yaml and json are our own').choices(formats).makeOptionMandatory())
    .option('-o, --output <file>', 'in place of standard output');
  addSchemaFlags(command)
    .option('--limit <name=number>', 'raise a limit (schemaBytes, schemaAliases); may be repeated', collectPair)
    .addHelpText('after', '\nExample:\n  fugato convert pandera.yaml --to yaml --output prices.yaml')
    .action(convert);
}
