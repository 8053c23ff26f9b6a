import { Option, type Command } from 'commander';
import { loadSchema } from '../api/load-schema.js';
import { profile } from '../api/profile/profile.js';
import type { Profile } from '../api/profile/result.js';
import { FugatoError } from '../core/errors.js';
import { printableLines } from '../render/terminal.js';
import { interruption } from './exit.js';
import { addReadingFlags, dataOf, limitsOf, readOf, wholeNumber, type InputFlags } from './inputs.js';
import { isTerminal, ProgressBar } from './progress-bar.js';

const FORMATS = ['text', 'json', 'html'] as const;

interface Flags extends Omit<InputFlags, 'schema'> {
  readonly schema?: string;
  readonly by?: string[];
  readonly top?: number;
  readonly all?: boolean;
  readonly format: (typeof FORMATS)[number];
}

async function formatted(found: Profile, title: string, { format, all }: Flags): Promise<string> {
  if (format === 'json') return printableLines(JSON.stringify(found, null, 2));
  if (format === 'html') return (await import('../render/profile/page.js')).profilePage(found, title);
  const terminal = isTerminal(process.stdout);
  return (await import('../render/profile/text.js')).profileText(found, {
    title,
    all,
    color: terminal && !process.env.NO_COLOR,
    width: terminal ? process.stdout.columns : undefined,
  });
}

async function run(paths: string[], flags: Flags): Promise<void> {
  if (paths.length === 0 && flags.table === undefined)
    throw new FugatoError('INVALID_OPTION', 'Name the data: files, - for standard input, or --table.');
  const { by, top, engine } = flags;
  const limits = limitsOf(flags);
  const schema = flags.schema === undefined ? undefined : await loadSchema(flags.schema, { limits });
  const bar = new ProgressBar();
  const options = { by, top, engine, schema, limits, read: readOf(flags), signal: interruption() };
  const found = await profile(dataOf(paths, flags), { ...options, onProgress: bar.listener }).finally(() =>
    bar.clear(),
  );
  const source = flags.table ?? (paths.length > 2 ? `${paths[0]} and ${paths.length - 1} more` : paths.join(', '));
  process.stdout.write(`${await formatted(found, source === '-' ? 'standard input' : source, flags)}\n`);
}

export function profileCommand(command: Command): void {
  command
    .description('Describe each column: type, missing share, distinct count, range, quantiles and common values.')
    .argument('[data...]', 'files, folders, globs or URLs that a cluster reads, or - for standard input')
    .option('--by <column>', 'profile each value of this key too; may be repeated', (name, names: string[] = []) => [
      ...names,
      name,
    ])
    .addOption(new Option('-f, --format <format>', 'of the profile').choices(FORMATS).default('text'))
    .option('--top <count>', 'most common values to list (default: 10)', wholeNumber)
    .option('--all', 'show every partition, however long the text gets')
    .option('-s, --schema <file>', 'a schema that gives types, and whose sensitive columns are hidden')
    .option('-e, --engine <name>', 'local, parallel, duckdb or sc://host:port (default: FUGATO_ENGINE, else duckdb)')
    .option('--table <name>', 'a table of the Spark cluster, in place of files');
  addReadingFlags(command)
    .addHelpText(
      'after',
      '\nExample:\n  fugato profile prices.csv --by state\n  fugato profile prices.parquet --format html > prices.html',
    )
    .action(run);
}
