import { Option, type Command } from 'commander';
import { FugatoError } from '../core/errors.js';
import { infer, type SchemaFormat } from '../interop/infer.js';
import { printable } from '../render/terminal.js';
import { interruption } from './exit.js';
import { addReadingFlags, dataOf, limitsOf, readOf, type InputFlags } from './inputs.js';
import { ProgressBar } from './progress-bar.js';

const FORMATS: readonly SchemaFormat[] = ['yaml', 'json', 'typescript'];

interface Flags extends Omit<InputFlags, 'schema'> {
  readonly by?: string[];
  readonly format: SchemaFormat;
}

async function run(paths: string[], flags: Flags): Promise<void> {
  if (paths.length === 0 && flags.table === undefined)
    throw new FugatoError('INVALID_OPTION', 'Name the data: files, - for standard input, or --table.');
  const { by, engine, format } = flags;
  const bar = new ProgressBar();
  const options = { by, engine, read: readOf(flags), limits: limitsOf(flags), signal: interruption() };
  const inferred = await infer(dataOf(paths, flags), { ...options, onProgress: bar.listener }).finally(() =>
    bar.clear(),
  );
  process.stdout.write(inferred.print(format));
  const { wordRemark } = await import('../interop/print-inferred.js');
  // JSON has no place for comments.
  const suspects = format === 'json' ? inferred.comments.filter(({ suspect }) => suspect) : [];
  const told = suspects.map((one) => `${one.place.join('.') || 'data'}: ${wordRemark(one, JSON.stringify).join(' ')}`);
  for (const line of [...inferred.run.notes.map((note) => `note: ${note}`), ...told])
    process.stderr.write(`${printable(line)}\n`);
}

export function inferCommand(command: Command): void {
  command
    .description('Print a schema to start from, with a comment on each suspect in the data.')
    .argument('[data...]', 'files, folders, globs or URLs that a cluster reads, or - for standard input')
    .option(
      '--by <column>',
      'give each value of this key its own ranges, where they differ; may be repeated',
      (name, names: string[] = []) => [...names, name],
    )
    .addOption(new Option('-f, --format <format>', 'of the schema').choices(FORMATS).default('yaml'))
    .option('-e, --engine <name>', 'local, parallel, duckdb or sc://host:port (default: FUGATO_ENGINE, else duckdb)')
    .option('--table <name>', 'a table of the Spark cluster, in place of files');
  addReadingFlags(command)
    .addHelpText(
      'after',
      '\nExample:\n  fugato infer prices.csv --by state > prices.yaml\n  fugato infer prices.parquet --format typescript > prices.ts',
    )
    .action(run);
}
