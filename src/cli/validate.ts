import { Option, type Command } from 'commander';
import { printableLines } from '../render/terminal.js';
import { toText } from '../render/text.js';
import { EXIT } from './exit.js';
import { addInputFlags, readInputs, wholeNumber, type InputFlags } from './inputs.js';
import { isTerminal, ProgressBar } from './progress-bar.js';

interface Flags extends InputFlags {
  readonly format: 'text' | 'json';
  readonly samples?: number;
  readonly all?: boolean;
}

async function validate(paths: string[], flags: Flags): Promise<void> {
  const { schema, data, options } = await readInputs(paths, flags);
  const bar = new ProgressBar();
  const report = await schema
    .validate(data, { ...options, samples: flags.samples, onProgress: bar.listener })
    .finally(() => bar.clear());
  const terminal = isTerminal(process.stdout);
  const source = paths.length > 2 ? `${paths[0]} and ${paths.length - 1} more` : paths.join(', ');
  const text =
    flags.format === 'json'
      ? printableLines(JSON.stringify(report, null, 2))
      : toText(report, {
          title: schema.name === undefined ? source : `${schema.name}: ${source}`,
          color: terminal && !process.env.NO_COLOR,
          width: terminal ? Math.min(process.stdout.columns, 140) : undefined,
          all: flags.all,
        });
  process.exitCode = report.success ? EXIT.passed : EXIT.failed;
  process.stdout.write(`${text}\n`);
}

export function validateCommand(command: Command): void {
  command.description('Validate files against a schema.').argument('<data...>', 'files, folders or globs');
  command
    .addOption(new Option('-f, --format <format>', 'of the report').choices(['text', 'json']).default('text'))
    .option('--samples <count>', 'failing rows to keep for each result (default: 20)', wholeNumber)
    .option('--all', 'show every failure, however long the text gets');
  addInputFlags(command)
    .addHelpText('after', '\nExample:\n  fugato validate prices.csv --schema prices.yaml')
    .action(validate);
}
